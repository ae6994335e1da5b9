package io.fadectl.formats.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fadectl.InputException;
import io.fadectl.formats.samples.Datatype;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The start of a .npy file.
 *
 * @param bytes the header's own length, which is where the numbers start
 * @param descr NumPy's name of the element type, such as &lt;c8
 */
record NpyHeader(int bytes, String descr, List<Long> shape, boolean fortranOrder) {
  private static final int MAX_BYTES = 1 << 16;
  private static final int MAX_AXES = 64;
  private static final Pattern DESCR = Pattern.compile("['\"]descr['\"]: *['\"]([^'\"]*)['\"]");
  private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]: *\\(([\\dL, ]*)\\)");
  private static final Pattern NUMBERS = Pattern.compile("([<>|=])([cfiu])(\\d{1,2})");

  /** Leaves the stream at the first number. */
  static NpyHeader read(InputStream in) throws IOException {
    byte[] magic = in.readNBytes(8);
    if (magic.length < 8 || !new String(magic, ISO_8859_1).startsWith("\u0093NUMPY")) {
      throw new InputException("this is not a NumPy file; write it with numpy.save");
    }
    int lengthBytes = magic[6] == 1 ? 2 : 4;
    int length =
        ByteBuffer.wrap(Arrays.copyOf(in.readNBytes(lengthBytes), 4))
            .order(ByteOrder.LITTLE_ENDIAN)
            .getInt();
    String text = new String(in.readNBytes(Math.max(0, Math.min(length, MAX_BYTES))), ISO_8859_1);
    if (length <= 0 || text.length() < length) {
      throw new InputException("the file is truncated within its header");
    }
    Matcher descr = DESCR.matcher(text);
    Matcher shape = SHAPE.matcher(text);
    if (!shape.find()) {
      throw new InputException("its header is damaged: it gives no shape");
    }
    return new NpyHeader(
        magic.length + lengthBytes + length,
        descr.find() ? descr.group(1) : "",
        Pattern.compile("\\d{1,18}")
            .matcher(shape.group(1))
            .results()
            .limit(MAX_AXES)
            .map(size -> Long.parseLong(size.group()))
            .toList(),
        Pattern.compile("fortran_order['\"]: *True").matcher(text).find());
  }

  boolean isComplex() {
    return descr.startsWith("c", 1);
  }

  boolean isPickled() {
    return descr.startsWith("O", 1);
  }

  boolean holdsNumbers() {
    return parsedType().isPresent();
  }

  /** Anything but plain numbers is refused. */
  Datatype type() {
    String fault =
        isPickled()
            ? "it is a pickled array, which can run code when it is loaded"
            : "it does not hold plain numbers";
    return parsedType()
        .orElseThrow(
            () ->
                new InputException(
                    fault + "; save it as complex64, complex128, float32 or float64"));
  }

  /** The size of the numbers that follow. */
  double dataBytes() {
    return (double) NumericArray.count(shape) * type().sampleBytes();
  }

  private Optional<Datatype> parsedType() {
    Matcher parts = NUMBERS.matcher(descr);
    if (!parts.matches()) {
      return Optional.empty();
    }
    return Datatype.of(
        isComplex() ? 'f' : parts.group(2).charAt(0),
        Integer.parseInt(parts.group(3)) / (isComplex() ? 2 : 1),
        isComplex(),
        parts.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
  }
}
