package io.fadectl.notation;

import io.fadectl.InputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The kinds of value that carry a unit. Each is read into, and written from, one base unit. */
public enum Quantity {
  /** In nanoseconds. */
  TIME("ns 1, us 1e3, ms 1e6, s 1e9", "min 6e10, h 3.6e12, ps 1e-3, sec 1e9"),
  /** In hertz. */
  FREQUENCY("Hz 1, kHz 1e3, MHz 1e6, GHz 1e9", "S/s 1, kS/s 1e3, MS/s 1e6"),
  /** In metres per second. */
  SPEED("m/s 1", "km/h 1/3.6, cm/s 0.01, mph 0.44704"),
  /** In metres. */
  DISTANCE("m 1", "cm 0.01, km 1e3"),
  /** In decibels. */
  LEVEL("dB 1", ""),
  /** In dBm. */
  POWER("dBm 1", ""),
  /** In degrees. */
  ANGLE("deg 1", "rad 57.29577951308232"),
  /** In bytes. */
  SIZE("kB 1e3, MB 1e6, GB 1e9, TB 1e12", "MiB 1048576, GiB 1073741824"),
  /** In parts per million. */
  DRIFT("ppm 1", "");

  private static final Pattern NUMBER_AND_UNIT = Pattern.compile("(.*[\\d.])\\s*(\\D*)");

  private record Unit(String symbol, BigDecimal size) {}

  @SuppressWarnings("ImmutableEnumChecker") // made by List.of and Stream.toList
  private final List<Unit> written, accepted;

  Quantity(String written, String alsoAccepted) {
    this.written = units(written);
    accepted = Stream.concat(this.written.stream(), units(alsoAccepted).stream()).toList();
  }

  /**
   * The value in the base unit. The unit may be left out only for a zero, and never for a level.
   */
  public double parse(String text, double least, double most) {
    return inRange(text, least, most).doubleValue();
  }

  /** A time as a whole number of nanoseconds, exact even where a double would not be. */
  public static long parseNs(String text, long leastNs, long mostNs) {
    return TIME.inRange(text, (double) leastNs, (double) mostNs)
        .setScale(0, RoundingMode.HALF_EVEN)
        .longValueExact();
  }

  /** The value in the largest unit in which it is at least 1. */
  public String format(double value) {
    return format(value, 6);
  }

  public String format(double value, int digits) {
    Unit best = written.get(this == TIME && value == 0 ? written.size() - 1 : 0);
    for (Unit unit : written) {
      if (Math.abs(value) >= unit.size().doubleValue()) {
        best = unit;
      }
    }
    return Numbers.format(value / best.size().doubleValue(), digits) + " " + best.symbol();
  }

  /** Puts "dB" after a bare number, for the options whose levels may leave it out. */
  public static String withDecibels(String level) {
    return level.matches(".*\\d") ? level + "dB" : level;
  }

  /** A time, for people. */
  public static String formatNs(long timeNs) {
    return TIME.format((double) timeNs);
  }

  /** To the nanosecond, as a flag takes it: "0.25s". */
  public static String exactSeconds(long timeNs) {
    return BigDecimal.valueOf(timeNs, 9).stripTrailingZeros().toPlainString() + "s";
  }

  private BigDecimal inRange(String text, double least, double most) {
    BigDecimal value = parse(text);
    if (value.doubleValue() < least || value.doubleValue() > most) {
      throw Numbers.outOfRange(text, format(least), format(most));
    }
    return value;
  }

  private BigDecimal parse(String text) {
    Matcher parts = NUMBER_AND_UNIT.matcher(Numbers.plain(text));
    if (!parts.matches()) {
      throw new InputException(Words.quote(text) + " is not a number with a unit; " + choices());
    }
    BigDecimal number = Numbers.parse(parts.group(1));
    String symbol =
        parts.group(2).replace('μ', 'u').replace('Μ', 'u').replace("°", "deg").replace(" ", "");
    if (symbol.isEmpty()) {
      if (number.signum() == 0 && this != LEVEL && this != POWER) {
        return number;
      }
      throw new InputException(Words.quote(text) + " has no unit; " + choices());
    }
    if (symbol.equals("mHz")) {
      throw new InputException(Words.quote(text) + " is ambiguous; write it in Hz or MHz");
    }
    return accepted.stream()
        .filter(unit -> unit.symbol().equalsIgnoreCase(symbol))
        .findFirst()
        .map(unit -> number.multiply(unit.size()))
        .orElseThrow(
            () -> new InputException(Words.quote(text) + " has the wrong unit; " + choices()));
  }

  private String choices() {
    return "use " + Words.either(accepted.stream().map(Unit::symbol).limit(6).toList());
  }

  private static List<Unit> units(String table) {
    List<Unit> units = new ArrayList<>();
    Matcher entry = Pattern.compile("([\\w/]+) ([\\w.-]+)(?:/([\\d.]+))?").matcher(table);
    while (entry.find()) {
      var divisor = new BigDecimal(Objects.requireNonNullElse(entry.group(3), "1"));
      var size = new BigDecimal(entry.group(2)).divide(divisor, MathContext.DECIMAL128);
      units.add(new Unit(entry.group(1), size));
    }
    return List.copyOf(units);
  }
}
