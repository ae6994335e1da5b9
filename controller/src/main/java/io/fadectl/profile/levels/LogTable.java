package io.fadectl.profile.levels;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import io.fadectl.text.TextFile;
import io.fadectl.text.table.Heading;
import io.fadectl.text.table.LeftOutColumn;
import io.fadectl.text.table.MeasuredTable;
import io.fadectl.text.table.Placeholders;
import io.fadectl.text.table.Unit;
import io.fadectl.text.table.ValueColumn;
import java.io.BufferedReader;
import java.io.StringReader;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A table with times and one column of levels in dB, perhaps of several links. */
final class LogTable {
  /** As long as a profile may be. */
  private static final double LONGEST_S = 3.6e8;

  private final String file;
  private final MeasuredTable table;
  private final ValueColumn values;
  private final MeasuredTable.Time time;
  private final Unit unit;
  private final boolean mayMixLinks;
  private final double startS;
  private final Map<String, List<Integer>> rowsByLink;

  /** The lists are the user's choice of columns, or empty. */
  LogTable(TextFile text, List<String> column, List<String> groupBy) {
    file = text.name();
    table =
        MeasuredTable.read(
            file,
            new BufferedReader(new StringReader(text.text())),
            new MeasuredTable.Choice("'column'", column),
            new MeasuredTable.Choice("'group_by'", groupBy),
            true);
    mayMixLinks = groupBy.isEmpty();
    values = table.values().get(0);
    if (table.values().size() > 1 || values.isComplex() || table.tone().isPresent()) {
      throw new InputException(
          "%s has the values %s, and a log needs one level in each row; name it with 'column'"
              .formatted(
                  file,
                  MeasuredTable.list(
                      table.values().stream().map(ValueColumn::name).distinct().toList())));
    }
    Heading heading = values.first().heading();
    if (column.isEmpty() && heading.evidence() != Heading.Evidence.LEVEL) {
      throw new InputException(
          "%s has no heading such as rssi_dbm; if %s has the level in dBm, add 'column: %s'"
              .formatted(file, column(), column()));
    }
    unit =
        heading
            .unit(
                IntStream.range(0, table.rows())
                    .mapToDouble(values::real)
                    .filter(Double::isFinite)
                    .toArray())
            .filter(found -> found == Unit.DB || found == Unit.LOSS_DB)
            .orElseThrow(
                () ->
                    new InputException(
                        "%s: %s must have levels in dBm, as under rssi_dbm, or losses in dB, as under path_loss_db"
                            .formatted(file, column())));
    time =
        table
            .time()
            .orElseThrow(
                () ->
                    new InputException(
                        file
                            + " has no column of dates such as 2026-03-01 12:00:00, nor of times"
                            + " under a heading with a unit, such as time_s or time_ms"));
    time.requireSound();
    DoubleSummaryStatistics timesS =
        IntStream.range(0, table.rows())
            .mapToDouble(time::seconds)
            .filter(Double::isFinite)
            .summaryStatistics();
    startS = timesS.getMin();
    if (timesS.getMax() - startS > LONGEST_S) {
      throw new InputException(
          file + ": its times span over 100,000 h; was the clock set meanwhile?");
    }
    rowsByLink =
        IntStream.range(0, table.rows())
            .boxed()
            .collect(Collectors.groupingBy(table::link, LinkedHashMap::new, Collectors.toList()));
  }

  String column() {
    return values.name();
  }

  /** Whether the values are losses, and not received levels. */
  boolean hasLosses() {
    return unit == Unit.LOSS_DB;
  }

  /** The times count from the table's first, so that its links stay in step. */
  LevelSeries levels(Optional<String> link, Consumer<String> warnings) {
    List<Integer> all = rows(link);
    Set<Double> placeholders =
        hasLosses()
            ? Set.of()
            : Placeholders.among(all.stream().mapToDouble(values::real).toArray());
    placeholders.forEach(level -> warnings.accept(Placeholders.warning(level)));
    int[] rows =
        all.stream()
            .mapToInt(row -> row)
            .filter(
                row ->
                    Double.isFinite(values.real(row) + time.seconds(row))
                        && !placeholders.contains(values.real(row)))
            .toArray();
    long empty =
        all.stream().filter(row -> !Double.isFinite(values.real(row) + time.seconds(row))).count();
    if (empty > 0) {
      warnings.accept("left out " + Words.count(empty, "row") + " without a time or a level");
    }
    double[] levelsDb = IntStream.of(rows).mapToDouble(values::real).toArray();
    for (LeftOutColumn column : mayMixLinks ? table.possibleKeys() : List.<LeftOutColumn>of()) {
      if (column.only(rows).explainsQuickChanges(levelsDb)) {
        throw column.only(rows).refusal(levelsDb, "group_by:").at(file);
      }
    }
    try {
      return LevelSeries.of(
          IntStream.of(rows).mapToDouble(row -> time.seconds(row) - startS).toArray(), levelsDb);
    } catch (InputException e) {
      throw e.at(file);
    }
  }

  private List<Integer> rows(Optional<String> link) {
    String names = MeasuredTable.list(List.copyOf(rowsByLink.keySet()));
    if (link.isEmpty() && rowsByLink.size() > 1) {
      throw new InputException("%s has the links %s; name one with 'link'".formatted(file, names));
    }
    if (link.isPresent() && table.keys().isEmpty()) {
      throw new InputException(
          "no column of "
              + file
              + " is known to name links; name it with 'group_by', or use 'column' for a column of"
              + " levels");
    }
    // A column of numbers names its links without leading zeros.
    return link.map(
            name ->
                Optional.ofNullable(
                        rowsByLink.getOrDefault(
                            name, rowsByLink.get(name.replaceFirst("^0+(?=\\d+$)", ""))))
                    .orElseThrow(
                        () ->
                            new InputException(
                                "%s has no link %s; it has %s"
                                    .formatted(file, Words.quote(name), names))))
        .orElseGet(() -> rowsByLink.values().iterator().next());
  }
}
