package io.fadectl.formats.arrays;

import io.fadectl.InputException;
import io.fadectl.formats.samples.SampleFile;
import io.fadectl.text.FileClaims;
import io.fadectl.text.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Finds the one array of a .npy file, which is read in place, or those of a .npz archive. */
final class NumpyFile {
  private NumpyFile() {}

  static ArrayFile npy(Path path) throws IOException {
    try (FileChannel file = FileChannel.open(FileClaims.input(path))) {
      NpyHeader header = NpyHeader.read(Channels.newInputStream(file));
      requireWhole(header, file.size());
      var span = new SampleFile.Span(header.bytes(), (long) header.dataBytes());
      return new ArrayFile(
          path,
          header.type(),
          List.of(span),
          header.shape(),
          header.fortranOrder(),
          false,
          Json.object());
    }
  }

  /** A pickled array is listed, so that whoever asks for it is told why it is refused. */
  static List<Variable> npz(Path path) throws IOException {
    List<Variable> variables = new ArrayList<>();
    try (var zip = new ZipFile(FileClaims.input(path).toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        String name = entry.getName();
        if (name.endsWith(".npy")) {
          try (InputStream in = zip.getInputStream(entry)) {
            NpyHeader header = NpyHeader.read(in);
            if (header.holdsNumbers() || header.isPickled()) {
              variables.add(
                  new Variable(
                      name.replaceFirst("\\.npy$", ""),
                      header.shape(),
                      header.isComplex(),
                      () -> unpack(path, name)));
            }
          }
        }
      }
    }
    return variables;
  }

  private static NumericArray unpack(Path path, String name) {
    try (var zip = new ZipFile(FileClaims.input(path).toFile())) {
      ZipEntry entry = zip.getEntry(name);
      var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
      NpyHeader header = NpyHeader.read(in);
      int bytes = UnpackLimit.check(header.dataBytes());
      requireWhole(header, entry.getSize());
      PackedNumbers numbers = PackedNumbers.read(in, bytes, header.type());
      if (in.getChecksum().getValue() != entry.getCrc()) {
        throw new InputException("it is damaged: its checksum is wrong");
      }
      return numbers.shaped(header.shape(), header.fortranOrder(), false);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void requireWhole(NpyHeader header, long fileBytes) {
    if (header.dataBytes() > (double) (fileBytes - header.bytes())) {
      throw new InputException(
          "the file is truncated: its header promises the shape %s, and it holds %s bytes"
              .formatted(header.shape(), fileBytes - header.bytes()));
    }
  }
}
