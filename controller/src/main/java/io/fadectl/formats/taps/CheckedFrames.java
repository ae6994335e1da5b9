package io.fadectl.formats.taps;

import io.fadectl.InputException;
import io.fadectl.device.FrameShape;
import io.fadectl.formats.arrays.ArrayFile;
import io.fadectl.formats.samples.Datatype;
import io.fadectl.formats.samples.SampleFile;
import io.fadectl.frames.FrameSource;
import io.fadectl.notation.FileErrors;
import io.fadectl.text.FileClaims;
import io.fadectl.text.FileStamp;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.zip.CRC32C;

/**
 * Reads the frames of a taps file, and throws if they change between readings. To notice that, each
 * block of frames gets a checksum when it is first read. Thread-safe.
 *
 * <p>The file is not mapped: if a mapped file is cut short, Java gives wrong numbers and, some time
 * later, an Error. Nor is it a channel, which one reader's interrupt would close for all.
 */
final class CheckedFrames implements AutoCloseable {
  private static final int MOST_BLOCK_FRAMES = 64;
  private static final int MOST_BLOCK_FLOATS = 1 << 18;

  private final ArrayFile file;
  private final FileStamp stamp;
  private final RandomAccessFile in;

  /** By the number of the array's bytes that come before each. */
  private final TreeMap<Long, SampleFile.Span> spans = new TreeMap<>();

  private final long frames;
  private final int links;
  private final int columns;
  private final int frameFloats;
  private final int blockFrames;
  private final int[] checksums;
  private int knownBlocks;
  private ByteBuffer stored = ByteBuffer.allocate(0);

  /** Opens a complex array that has three axes. */
  CheckedFrames(ArrayFile file) {
    this.file = file;
    frames = file.shape().get(0);
    links = file.shape().get(1).intValue();
    columns = file.shape().get(2).intValue();
    frameFloats = new FrameShape(links, columns).floats();
    blockFrames = Math.max(1, Math.min(MOST_BLOCK_FRAMES, MOST_BLOCK_FLOATS / frameFloats));
    checksums = new int[Math.toIntExact((frames - 1) / blockFrames + 1)];
    long before = 0;
    for (SampleFile.Span span : file.spans()) {
      spans.put(before, span);
      before += span.bytes();
    }
    try {
      stamp = new FileStamp(file.path());
      in = new RandomAccessFile(FileClaims.input(file.path()).toFile(), "r");
    } catch (IOException e) {
      throw FileErrors.unreadable(file.path(), e);
    }
  }

  /** A source for one thread. The first must read all frames in order, before another is used. */
  FrameSource open() {
    return new Source();
  }

  /** Throws if the file has been written to since it was opened. */
  void requireUnchanged() {
    try {
      if (stamp.hasChanged()) {
        throw new InputException(file.path() + " has changed while it was read");
      }
    } catch (IOException e) {
      throw FileErrors.unreadable(file.path(), e);
    }
  }

  /** Waits for a read that is under way. Later ones throw. */
  @Override
  public synchronized void close() {
    try {
      in.close();
    } catch (IOException nothingWasWritten) {
      // So nothing is lost.
    }
  }

  /** Writes count frames to the start of out, as [frame][link][column][real, imaginary]. */
  private synchronized void read(long first, int count, float[] out) {
    int width = links * columns;
    try {
      if (file.columnMajor()) {
        for (int i = 0; i < width; i++) {
          readElements(
              first + frames * (i / columns + (long) links * (i % columns)), count, out, i, width);
        }
      } else {
        readElements(first * width, count * width, out, 0, 1);
      }
    } catch (EOFException e) {
      throw new InputException(
          file.path() + " has changed while it was read: it is shorter now", e);
    } catch (IOException e) {
      throw FileErrors.unreadable(file.path(), e);
    }
  }

  /** Puts elements that adjoin in the array at every stride-th element of out, from the first. */
  private void readElements(long index, int count, float[] out, int first, int stride)
      throws IOException {
    Datatype type = file.type();
    int length = count * type.sampleBytes();
    if (stored.capacity() < length) {
      stored = ByteBuffer.allocate(length).order(type.order());
    }
    for (int done = 0; done < length; ) {
      long position = index * type.sampleBytes() + done;
      Map.Entry<Long, SampleFile.Span> span = Objects.requireNonNull(spans.floorEntry(position));
      long within = position - span.getKey();
      int part = (int) Math.min(length - done, span.getValue().bytes() - within);
      in.seek(span.getValue().offset() + within);
      in.readFully(stored.array(), done, part);
      done += part;
    }
    for (int from = 0, at = 2 * first;
        from < length;
        from += type.sampleBytes(), at += 2 * stride) {
      out[at] = (float) type.scale(type.number(stored, from));
      out[at + 1] = (float) type.scale(type.number(stored, from + type.bytes()));
    }
  }

  private synchronized void check(int block, int checksum) {
    if (block == knownBlocks) {
      checksums[knownBlocks++] = checksum;
    } else if (checksums[block] != checksum) {
      throw new InputException(
          file.path() + " has changed while it was read, near frame " + (long) block * blockFrames);
    }
  }

  private final class Source implements FrameSource {
    private final float[] values = new float[blockFrames * frameFloats];
    private final ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * values.length);
    private final CRC32C checksum = new CRC32C();
    private int loadedBlock = -1;

    @Override
    public void render(long firstFrame, int count, float[] out) {
      for (int i = 0; i < count; i++) {
        long frame = firstFrame + i;
        if (frame / blockFrames != loadedBlock) {
          load((int) (frame / blockFrames));
        }
        int at = (int) (frame % blockFrames) * frameFloats;
        System.arraycopy(values, at, out, i * frameFloats, frameFloats);
      }
    }

    private void load(int block) {
      long first = (long) block * blockFrames;
      int count = (int) Math.min(blockFrames, frames - first);
      loadedBlock = -1;
      read(first, count, values);
      bytes.asFloatBuffer().put(values);
      checksum.reset();
      checksum.update(bytes.array(), 0, Float.BYTES * count * frameFloats);
      check(block, (int) checksum.getValue());
      loadedBlock = block;
    }
  }
}
