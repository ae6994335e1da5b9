package io.fadectl.wire;

import io.fadectl.device.Quantiser;
import io.fadectl.proto.SampleFormat;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.stream.Stream;

/** The layouts of a frame on the wire. emulator.proto defines them. */
public enum WireFormat {
  FLOAT32(SampleFormat.SAMPLE_FORMAT_FLOAT32),
  /** Each link has an exponent of its own, so a weak link keeps as many bits as a strong one. */
  BLOCK16(SampleFormat.SAMPLE_FORMAT_BLOCK16);

  private static final Quantiser BLOCK_QUANTISER =
      new Quantiser() {
        @Override
        public String name() {
          return "16-bit integers with an exponent per link";
        }

        @Override
        public int quantise(float[] values, int from, int to) {
          double rounder = rounder(exponent(values, from, to));
          for (int i = from; i != to; i += 2) {
            float imaginary = (float) ((values[i + 1] + rounder) - rounder);
            values[i] = (float) ((values[i] + rounder) - rounder);
            values[i + 1] = imaginary;
          }
          return 0;
        }
      };

  private final SampleFormat code;

  WireFormat(SampleFormat code) {
    this.code = code;
  }

  public static Optional<WireFormat> of(SampleFormat code) {
    return Stream.of(values()).filter(format -> format.code == code).findFirst();
  }

  public SampleFormat code() {
    return code;
  }

  public long frameBytes(int links, int taps) {
    return links * (this == FLOAT32 ? 8L * taps : 1 + 4L * taps);
  }

  /** Rounds as {@link #encode} does, so that encoding its result loses nothing more. */
  public Quantiser quantiser() {
    return this == FLOAT32 ? Quantiser.EXACT : BLOCK_QUANTISER;
  }

  /** Puts the first floats of the array, which are whole links, into a little-endian buffer. */
  public void encode(float[] values, int floats, int taps, ByteBuffer out) {
    if (this == FLOAT32) {
      out.asFloatBuffer().put(values, 0, floats);
      out.position(out.position() + 4 * floats);
      return;
    }
    int at = out.position();
    for (int from = 0; from < floats; from += 2 * taps) {
      int exponent = exponent(values, from, from + 2 * taps);
      double rounder = rounder(exponent);
      out.put(at++, (byte) exponent);
      for (int i = from; i != from + 2 * taps; i += 2, at += 4) {
        int imaginary = (int) Double.doubleToRawLongBits(values[i + 1] + rounder);
        int real = (int) Double.doubleToRawLongBits(values[i] + rounder);
        out.putInt(at, imaginary << 16 | (real & 0xffff));
      }
    }
    out.position(at);
  }

  /** Reads one frame, and writes it as FLOAT32. Both buffers are little-endian. */
  public void decode(ByteBuffer in, int links, int taps, ByteBuffer out) {
    if (this == FLOAT32) {
      int length = (int) frameBytes(links, taps);
      out.put(out.position(), in, in.position(), length).position(out.position() + length);
      in.position(in.position() + length);
      return;
    }
    for (int link = 0; link < links; link++) {
      double unit = powerOfTwo(in.get());
      for (int i = 0; i != 2 * taps; i++) {
        out.putFloat((float) (in.getShort() * unit));
      }
    }
  }

  /** The least exponent with which the largest value still rounds to an int16. */
  private static int exponent(float[] values, int from, int to) {
    // The bits of magnitudes are in the order of their values.
    int largest = 0;
    for (int i = from; i != to; i += 2) {
      int imaginary = Float.floatToRawIntBits(values[i + 1]) & Integer.MAX_VALUE;
      int real = Float.floatToRawIntBits(values[i]) & Integer.MAX_VALUE;
      largest = Math.max(largest, Math.max(real, imaginary));
    }
    // Rounding the 24 significant bits to 15 may carry into the exponent.
    int rounded = ((largest + (1 << 8)) >>> 23) - Float.MAX_EXPONENT;
    return Math.max(Byte.MIN_VALUE, rounded - 14);
  }

  /**
   * A double whose last bit is worth 2^exponent. Adding it to a value rounds that to the nearest
   * mantissa, ties to even, and leaves the mantissa in the sum's last bits.
   */
  private static double rounder(int exponent) {
    return 1.5 * powerOfTwo(exponent + 52);
  }

  private static double powerOfTwo(int exponent) {
    return Double.longBitsToDouble((long) (exponent + Double.MAX_EXPONENT) << 52);
  }
}
