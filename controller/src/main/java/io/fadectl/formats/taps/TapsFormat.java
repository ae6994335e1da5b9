package io.fadectl.formats.taps;

import io.fadectl.InputException;
import io.fadectl.device.FrameShape;
import io.fadectl.formats.arrays.NpyWriter;
import io.fadectl.formats.samples.Sigmf;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSequence.BlockConsumer;
import io.fadectl.notation.Words;
import io.fadectl.text.OutputFile;
import java.nio.file.Path;
import java.util.function.Consumer;

/** The file formats for a channel's taps. docs/files.md describes them. */
public enum TapsFormat {
  NPY,
  SIGMF,
  CSV;

  /** The format that a name's extension points to; npy for a pipe or device. */
  public static TapsFormat of(Path path) {
    String name = Words.lower(path.toString());
    if (name.endsWith(".csv")) {
      return CSV;
    }
    if (Sigmf.isNamed(path)) {
      return SIGMF;
    }
    if (name.endsWith(".npy") || OutputFile.isStream(path)) {
      return NPY;
    }
    throw new InputException(
        path
            + ": the name does not tell the format; end it in .npy, .sigmf-data or .csv, or give"
            + " --format");
  }

  /**
   * Writes the frames. A failure leaves no file behind.
   *
   * @param reader hands all of them over in order, as {@link FrameSequence#forEachBlock} does
   */
  public void write(FrameSequence frames, Consumer<BlockConsumer> reader, Path path) {
    switch (this) {
      case NPY -> writeNpy(frames, reader, path);
      case SIGMF -> SigmfTapsWriter.write(frames, reader, path);
      case CSV -> CsvTapsWriter.write(frames, reader, path);
    }
  }

  private static void writeNpy(FrameSequence frames, Consumer<BlockConsumer> reader, Path path) {
    FrameShape shape = frames.shape();
    try (var file = new NpyWriter(path, frames.times().count(), shape.rows(), shape.taps())) {
      reader.accept((first, count, values) -> file.write(values, count * shape.floats()));
      file.commit();
    }
  }
}
