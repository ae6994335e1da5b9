package io.fadectl.text;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import java.util.regex.Pattern;

/** The column of a table that has each row's time: in ISO 8601, or as a number in a known unit. */
public final class TimeColumn {
  /** The year 5138 in seconds. */
  private static final double LATEST_S = 1e11;

  private static final Pattern DATE = Pattern.compile("\\d{4}[-/]\\d\\d[-/].*");

  private final int index;
  private final String heading;
  private double secondsPerUnit;

  /** The table has a heading that {@link Timestamps#isHeading} accepts. Of several, "time" wins. */
  public TimeColumn(CsvTable table) {
    index =
        table.columns().contains("time")
            ? table.column("time")
            : table.column("the time", Timestamps::isHeading);
    heading = table.columns().get(index);
  }

  public int index() {
    return index;
  }

  /** A date counts from 1970. A number is in seconds, unless its heading or size says otherwise. */
  public double seconds(CsvTable.Row row) {
    String text = row.text(index);
    boolean isDate = DATE.matcher(text).matches();
    if (isDate || text.contains(":")) {
      double datedS = isDate ? Timestamps.seconds(text) : Double.NaN;
      if (Double.isNaN(datedS)) {
        throw error(row, "is not a time in ISO 8601, such as 2026-03-01T14:05:09.250Z");
      }
      return datedS;
    }
    double value = row.measured(index);
    double timeS = value * secondsPerUnit(value);
    if (!(Math.abs(timeS) < LATEST_S)) {
      throw error(
          row,
          "is not in seconds"
              + (Double.isNaN(timeS)
                  ? ""
                  : "; if it counts smaller units, name the column time_ms, time_us or time_ns"));
    }
    return timeS;
  }

  /** The first row decides the unit for all, so that a counter cannot change it as it grows. */
  private double secondsPerUnit(double value) {
    if (secondsPerUnit == 0) {
      secondsPerUnit = Timestamps.secondsPerUnit(heading, value).orElse(1.0);
    }
    return secondsPerUnit;
  }

  private InputException error(CsvTable.Row row, String cause) {
    return row.error(heading + ": " + Words.quote(row.text(index)) + " " + cause);
  }
}
