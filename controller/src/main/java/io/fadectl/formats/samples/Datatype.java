package io.fadectl.formats.samples;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import io.jhdf.object.datatype.FloatingPoint;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a sample, or an element of an array, is stored.
 *
 * @param bytes of one real number; a complex sample has two, the real part first
 */
public record Datatype(Kind kind, int bytes, boolean complex, ByteOrder order) {
  public static final Datatype CF32 = new Datatype(Kind.FLOAT, 4, true, LITTLE_ENDIAN);
  public static final Datatype CS16 = new Datatype(Kind.SIGNED, 2, true, LITTLE_ENDIAN);

  private static final Pattern NAME = Pattern.compile("([cr])([fiu])(8|16|32|64)(_le|_be)?");

  /** What GNU Radio, UHD, SoapySDR and rtl_sdr call the datatypes of SigMF. */
  private static final Map<String, String> OTHER_NAMES =
      Map.of(
          "fc32",
          "cf32",
          "cfile",
          "cf32",
          "complex64",
          "cf32",
          "fc64",
          "cf64",
          "cs32",
          "ci32",
          "cs16",
          "ci16",
          "sc16",
          "ci16",
          "cs8",
          "ci8",
          "sc8",
          "ci8");

  /** What the bits of a number mean. */
  public enum Kind {
    FLOAT,
    SIGNED,
    /** Zero lies midway between the two middle codes: at 127.5 for 8 bits, as in an RTL-SDR. */
    UNSIGNED,
    /** Zero is the upper of the two middle codes, as in an 8-bit WAV file. */
    OFFSET_BINARY
  }

  /** The datatype with SigMF's name or another common one. It is little-endian unless it says. */
  public static Optional<Datatype> named(String name) {
    String word = Words.lower(name.strip());
    Matcher parts = NAME.matcher(OTHER_NAMES.getOrDefault(word, word));
    if (!parts.matches()) {
      return Optional.empty();
    }
    int bytes = Integer.parseInt(parts.group(3)) / Byte.SIZE;
    ByteOrder order = bytes > 1 && "_be".equals(parts.group(4)) ? BIG_ENDIAN : LITTLE_ENDIAN;
    return of(parts.group(2).charAt(0), bytes, parts.group(1).equals("c"), order);
  }

  /**
   * Empty unless it has 1, 2, 4 or 8 bytes, of which a float needs at least 2.
   *
   * @param letter f, i or u: floating, signed or unsigned
   */
  public static Optional<Datatype> of(char letter, int bytes, boolean complex, ByteOrder order) {
    Kind kind = letter == 'f' ? Kind.FLOAT : letter == 'i' ? Kind.SIGNED : Kind.UNSIGNED;
    boolean known = bytes == 2 || bytes == 4 || bytes == 8 || (bytes == 1 && kind != Kind.FLOAT);
    return known ? Optional.of(new Datatype(kind, bytes, complex, order)) : Optional.empty();
  }

  /** A complex datatype that a user has typed. */
  public static Datatype parse(String text) {
    return named(text)
        .filter(Datatype::isWritableIq)
        .orElseThrow(
            () ->
                new InputException(
                    Words.quote(text)
                        + " is not a format of IQ samples; use cf32, cs16, cs8, cu8 or another"
                        + " complex datatype of SigMF"));
  }

  /** The complex datatype that a file's extension names, as in "tone.cu8". */
  public static Optional<Datatype> ofExtension(Path file) {
    String name = file.toString();
    int dot = name.lastIndexOf('.');
    return dot < 0
        ? Optional.empty()
        : named(name.substring(dot + 1)).filter(Datatype::isWritableIq);
  }

  public int sampleBytes() {
    return complex ? 2 * bytes : bytes;
  }

  /** The real number at a position in a buffer that has this datatype's byte order, as stored. */
  public double number(ByteBuffer from, int at) {
    if (kind == Kind.FLOAT) {
      return switch (bytes) {
        case 2 -> FloatingPoint.toFloat(from.getShort(at));
        case 4 -> from.getFloat(at);
        default -> from.getDouble(at);
      };
    }
    double signed =
        switch (bytes) {
          case 1 -> from.get(at);
          case 2 -> from.getShort(at);
          case 3 -> from.get(at + 2) << 16 | from.getChar(at); // only WAV has it: little-endian
          case 4 -> from.getInt(at);
          default -> (double) from.getLong(at);
        };
    return kind != Kind.SIGNED && signed < 0 ? signed + 2 * fullScale() : signed;
  }

  /**
   * What a stored number means as a sample. Integers stand for values from -1 to 1, so that a
   * signal has the same level in every datatype.
   */
  public double scale(double number) {
    return kind == Kind.FLOAT ? number : (number - zeroCode()) / fullScale();
  }

  /** Converts count real numbers from the buffer's position on, and moves past them. */
  void decode(ByteBuffer from, float[] into, int count) {
    int start = from.position();
    if (kind == Kind.FLOAT && bytes == Float.BYTES) {
      from.asFloatBuffer().get(into, 0, count);
    } else {
      for (int i = 0; i < count; i++) {
        into[i] = (float) scale(number(from, start + i * bytes));
      }
    }
    from.position(start + count * bytes);
  }

  /** Appends a real number, rounded, and says whether it had to be clipped. */
  boolean encode(float value, ByteBuffer into) {
    if (kind == Kind.FLOAT) {
      if (bytes == Float.BYTES) {
        into.putFloat(value);
      } else {
        into.putDouble(value);
      }
      return false;
    }
    double lowest = kind == Kind.SIGNED ? -fullScale() : 0;
    double wanted = Math.rint((double) value * fullScale() + zeroCode());
    long code = (long) Math.max(lowest, Math.min(lowest + 2 * fullScale() - 1, wanted));
    switch (bytes) {
      case 1 -> into.put((byte) code);
      case 2 -> into.putShort((short) code);
      default -> into.putInt((int) code);
    }
    return (double) code != wanted;
  }

  /** The power of a complex sample's rounding error, relative to full scale; 0 for floats. */
  public double roundingPower() {
    return kind == Kind.FLOAT ? 0 : 1.0 / 6 / fullScale() / fullScale();
  }

  /** SigMF's name, such as "ci16_le". */
  @Override
  public String toString() {
    String letter = kind == Kind.FLOAT ? "f" : kind == Kind.SIGNED ? "i" : "u";
    String ending = bytes == 1 ? "" : order.equals(BIG_ENDIAN) ? "_be" : "_le";
    return (complex ? "c" : "r") + letter + Byte.SIZE * bytes + ending;
  }

  /** Half floats and 64-bit integers are no part of SigMF, and are only read. */
  private boolean isWritableIq() {
    return complex && bytes != (kind == Kind.FLOAT ? 2 : 8);
  }

  private double fullScale() {
    return 2.0 * (1L << (Byte.SIZE * bytes - 2));
  }

  private double zeroCode() {
    return kind == Kind.SIGNED ? 0 : fullScale() - (kind == Kind.UNSIGNED ? 0.5 : 0);
  }
}
