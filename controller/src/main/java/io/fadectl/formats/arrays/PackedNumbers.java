package io.fadectl.formats.arrays;

import io.fadectl.formats.samples.Datatype;
import io.fadectl.formats.samples.SampleFile;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongToDoubleFunction;

/** Numbers of one type that follow one another, in memory or in a mapped file of any length. */
final class PackedNumbers {
  private static final long SEGMENT_NUMBERS = 1 << 27;

  private final Datatype type;
  private final ByteBuffer[] segments;

  /** The index of each segment's first number. */
  private final long[] firsts;

  private PackedNumbers(Datatype type, List<ByteBuffer> parts) {
    this.type = type;
    segments = parts.stream().map(part -> part.order(type.order())).toArray(ByteBuffer[]::new);
    firsts = new long[segments.length];
    for (int i = 1; i < firsts.length; i++) {
      firsts[i] = firsts[i - 1] + segments[i - 1].capacity() / type.bytes();
    }
  }

  static PackedNumbers map(FileChannel file, List<SampleFile.Span> spans, Datatype type)
      throws IOException {
    long mostBytes = SEGMENT_NUMBERS * type.bytes();
    List<ByteBuffer> parts = new ArrayList<>();
    for (SampleFile.Span span : spans) {
      for (long from = 0; from < span.bytes(); from += mostBytes) {
        long length = Math.min(mostBytes, span.bytes() - from);
        parts.add(file.map(FileChannel.MapMode.READ_ONLY, span.offset() + from, length));
      }
    }
    return new PackedNumbers(type, parts);
  }

  static PackedNumbers read(InputStream in, int bytes, Datatype type) throws IOException {
    byte[] all = new byte[bytes];
    new DataInputStream(in).readFully(all);
    return new PackedNumbers(type, List.of(ByteBuffer.wrap(all)));
  }

  /**
   * The numbers as an array. In a complex one, real and imaginary parts alternate.
   *
   * @param scaled whether integers stand for values from -1 to 1
   */
  NumericArray shaped(List<Long> shape, boolean columnMajor, boolean scaled) {
    LongToDoubleFunction number = scaled ? index -> type.scale(get(index)) : this::get;
    return type.complex()
        ? new NumericArray(
            shape,
            columnMajor,
            at -> number.applyAsDouble(2 * at),
            at -> number.applyAsDouble(2 * at + 1))
        : new NumericArray(shape, columnMajor, number, null);
  }

  private double get(long index) {
    int found = Arrays.binarySearch(firsts, index);
    int segment = found >= 0 ? found : -found - 2;
    return type.number(segments[segment], (int) (index - firsts[segment]) * type.bytes());
  }
}
