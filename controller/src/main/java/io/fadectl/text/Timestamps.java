package io.fadectl.text;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the ways in which logs write times, and writes the present one. */
public final class Timestamps {
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(?:(?<date>\\d{4}[-/]\\d\\d[-/]\\d\\d)[T ] *)?(?<hour>\\d\\d?):(?<minute>[0-5]\\d)"
              + "(?::(?<second>(?:[0-5]\\d|60)(?:[.,]\\d{0,9})?))?"
              + " *(?:Z|UTC|(?<zone>[+-]\\d\\d(?::?\\d\\d){0,2}))?(?:\\[.+])?");

  /** From 2001 to 2065. A time since 1970 lies here in one unit only. */
  private static final double EARLIEST_S = 1e9;

  private static final double LATEST_S = 3e9;

  private static final Pattern HEADING =
      Pattern.compile(
          "(t|ts|sec|secs|seconds|ms|millis|micros)(_(s|secs?|ms|us|ns))?|(.*_)?(time|times|[a-z]*timestamps?|datetime|date|epoch|utc|elapsed|uptime)(_.*|[mun]?s)?");

  private static final List<Map.Entry<Pattern, Double>> SECONDS_PER_UNIT =
      List.of(
          Map.entry(Pattern.compile("(time|timestamp)?ms|msecs?|millis(econds)?"), 1e-3),
          Map.entry(Pattern.compile("(time|timestamp)?us|usecs?|micros(econds)?"), 1e-6),
          Map.entry(Pattern.compile("(time|timestamp)?ns|nsecs?|nanos(econds)?"), 1e-9),
          Map.entry(Pattern.compile("s|secs?|seconds"), 1.0),
          Map.entry(Pattern.compile("min|minutes"), 60.0));

  private Timestamps() {}

  /** The host's time in ISO 8601, to the second. */
  public static String now() {
    return Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
  }

  /** Whether a heading, in the form of {@link CsvTable#columns}, names a time. */
  public static boolean isHeading(String heading) {
    return HEADING.matcher(heading).matches();
  }

  /** The unit that the heading states, or else the one in which the value is a time since 1970. */
  public static Optional<Double> secondsPerUnit(String heading, double value) {
    List<String> words = List.of(heading.split("[^a-z]+", -1));
    return SECONDS_PER_UNIT.stream()
        .filter(unit -> words.stream().anyMatch(unit.getKey().asMatchPredicate()))
        .map(Map.Entry::getValue)
        .findFirst()
        .or(
            () ->
                Stream.of(1.0, 1e-3, 1e-6, 1e-9)
                    .filter(unit -> value * unit > EARLIEST_S && value * unit < LATEST_S)
                    .findFirst());
  }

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
}
