package io.fadectl.text.table;

import io.fadectl.notation.Numbers;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.math3.complex.Complex;

/** The forms of a number in a table's cell that go beyond a plain decimal. */
final class CellText {
  private static final String UNSIGNED =
      "(?:(?:\\d++[.,]?+\\d*+|[.,]\\d++)(?:e[+-]?\\d{1,3})?|nan|inf)";
  private static final Pattern REAL =
      Pattern.compile("(?i)([+-]?" + UNSIGNED + ") ?(dB[a-z]{0,2}|[munµμ]?[WVs])?");
  private static final Pattern COMPLEX =
      Pattern.compile(
          "(?i)\\(?([+-]?"
              + UNSIGNED
              + "(?=[ +-]))?? ?(\\+?-?) ?("
              + UNSIGNED
              + ")\\*?(?:[ij]|im)\\)?");

  private static final Pattern ITEM_SEPARATOR = Pattern.compile("[\\s,;]+");

  private CellText() {}

  static boolean isNumber(String text) {
    return (REAL.matcher(text).matches() && !isMissing(text)) || isComplex(text) || isList(text);
  }

  /** Whether it has several numbers in brackets, such as "[4 31 -2 16]". */
  static boolean isList(String text) {
    return text.startsWith("[")
        && text.endsWith("]")
        && items(text).size() > 1
        && items(text).stream()
            .allMatch(item -> !item.startsWith("[") && (isNumber(item) || isMissing(item)));
  }

  /** What a list has between its brackets. */
  static List<String> items(String list) {
    return ITEM_SEPARATOR
        .splitAsStream(list.substring(1, list.length() - 1))
        .filter(item -> !item.isEmpty())
        .toList();
  }

  static boolean isMissing(String text) {
    return text.matches("(?i)|[+-]?(nan|inf(inity)?)|#?n/?a");
  }

  static boolean isComplex(String text) {
    return COMPLEX.matcher(text).matches();
  }

  /** The "dBm" of "-81 dBm"; empty if there is none. */
  static String unit(String text) {
    Matcher real = REAL.matcher(text);
    return real.matches() && real.group(2) != null ? real.group(2) : "";
  }

  /** Reads a real number, or a complex one as MATLAB, NumPy or Julia print it. */
  static Complex parse(String text) {
    Matcher parts = COMPLEX.matcher(text);
    if (!parts.matches()) {
      return new Complex(number(text));
    }
    return new Complex(
        parts.group(1) == null ? 0 : number(parts.group(1)),
        (parts.group(2).endsWith("-") ? -1 : 1) * number(parts.group(3)));
  }

  private static double number(String text) {
    return Numbers.measured(text.replace(',', '.'));
  }
}
