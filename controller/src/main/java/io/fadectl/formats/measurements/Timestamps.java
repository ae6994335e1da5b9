package io.fadectl.formats.measurements;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the ways in which logs write times. */
public final class Timestamps {
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(?:(?<date>\\d{4}[-/]\\d\\d[-/]\\d\\d)[T ] *)?(?<hour>\\d\\d?):(?<minute>[0-5]\\d)"
              + "(?::(?<second>(?:[0-5]\\d|60)(?:[.,]\\d{0,9})?))?"
              + " *(?:Z|UTC|(?<zone>[+-]\\d\\d(?::?\\d\\d){0,2}))?(?:\\[.+])?");

  /** From 2001 to 2065. A time since 1970 lies here in one unit only. */
  private static final double EARLIEST_S = 1e9;

  private static final double LATEST_S = 3e9;

  private Timestamps() {}

  /**
   * A date and time as in ISO 8601, in seconds since 1970; or hours, minutes and seconds alone, in
   * seconds since midnight; or else NaN. A time without a zone is read as UTC.
   */
  public static double seconds(String text) {
    Matcher time = CLOCK.matcher(text);
    if (!time.matches()) {
      return Double.NaN;
    }
    String date = time.group("date");
    String second = time.group("second");
    int hour = Integer.parseInt(time.group("hour"));
    if (date == null ? second == null : hour > 24) {
      return Double.NaN;
    }
    try {
      long day = date == null ? 0 : LocalDate.parse(date.replace('/', '-')).toEpochDay();
      long minute = (day * 24 + hour) * 60 + Integer.parseInt(time.group("minute"));
      int zoneS = ZoneOffset.of(requireNonNullElse(time.group("zone"), "Z")).getTotalSeconds();
      return (60 * minute - zoneS)
          + (second == null ? 0 : Double.parseDouble(second.replace(',', '.')));
    } catch (DateTimeException noSuchTime) {
      return Double.NaN;
    }
  }

  /** The mean step of some times, if their heading or their size gives their unit. */
  static OptionalDouble intervalS(Heading heading, double first, double last, long count) {
    return heading
        .secondsPerUnit()
        .or(
            () ->
                Stream.of(1.0, 1e-3, 1e-6, 1e-9)
                    .filter(unit -> first * unit > EARLIEST_S && first * unit < LATEST_S)
                    .findFirst())
        .stream()
        .mapToDouble(unit -> (last - first) * unit / (double) (count - 1))
        .filter(step -> step > 0 && Double.isFinite(step))
        .findFirst();
  }
}
