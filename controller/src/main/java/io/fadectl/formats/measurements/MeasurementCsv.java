package io.fadectl.formats.measurements;

import io.fadectl.InputException;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.notation.Words;
import io.fadectl.text.CsvTable;
import io.fadectl.text.Timestamps;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads a measurement from a table. Links and tones may each have their own columns, or their own
 * rows, which a column such as link or tone then tells apart.
 */
final class MeasurementCsv {
  private static final Pattern NUMBERED = Pattern.compile("(.*?)_?(\\d+)");
  private static final Pattern LINK_PREFIX =
      Pattern.compile("(.*_)?(link|ant|antenna|rx|tx|node|ch|channel|column)");
  private static final Pattern TONE_PREFIX =
      Pattern.compile("(.*_)?(tone|sc|sub|subcarrier|bin|csi|tap|cir)");

  private final Path path;
  private final List<TableColumn> table;
  private final ReadOptions options;
  private final int rows;

  /** The values of one tone or tap of one link: a column, at some of its rows. */
  @SuppressWarnings("ArrayRecordComponent") // never compared, and a list would box every row
  private record Cells(ValueColumn column, int[] rows) {}

  private MeasurementCsv(Path path, List<TableColumn> table, ReadOptions options) {
    this.path = path;
    this.table = table;
    this.options = options;
    rows = table.get(0).rows();
  }

  static MeasuredArray read(Path path, ReadOptions options, Consumer<String> warnings) {
    return new MeasurementCsv(path, TableColumn.read(path, warnings), options).read();
  }

  private MeasuredArray read() {
    if (rows == 0) {
      throw new InputException(path + ": there are no values");
    }
    List<TableColumn> chosen = named("--columns", options.columns());
    List<TableColumn> rest = new ArrayList<>(table);
    rest.removeAll(chosen);
    Optional<TableColumn> tone = rest.stream().filter(this::tellsTonesApart).findFirst();
    tone.ifPresent(rest::remove);
    List<TableColumn> keys = linkKeys(rest);
    rest.removeAll(keys);
    List<ValueColumn> values =
        ValueColumn.among(path, chosen.isEmpty() ? rest : chosen, !chosen.isEmpty());
    if (values.isEmpty()) {
      throw new InputException(
          "%s: none of its columns looks like a channel: %s; name one with --columns"
              .formatted(path, MeasuredArray.list(names(table))));
    }
    List<TableColumn> used = values.stream().flatMap(value -> value.parts().stream()).toList();
    Stream.of(used, keys, tone.stream().toList())
        .flatMap(List::stream)
        .forEach(TableColumn::requireSound);
    rest.removeAll(new HashSet<>(used));

    MeasuredArray array;
    int[] timeRows = IntStream.range(0, rows).toArray();
    if (keys.isEmpty()
        && tone.isEmpty()
        && (!options.axes().isEmpty() || rows == 1 || isBareMatrix(values))) {
      array = matrix(values);
    } else {
      ReadOptions.refuse(options.axes(), "--axes", path, "a table that names its links or tones");
      Map<String, List<Cells>> links = group(values, keys, tone);
      array =
          assemble(
              links, tone.map(column -> column.heading().isTap() ? ArrayAxis.TAP : ArrayAxis.TONE));
      timeRows =
          links.values().stream()
              .map(link -> link.get(0).rows())
              .sorted(Comparator.comparingInt(each -> each.length))
              .toList()
              .get(links.size() / 2);
    }
    for (TableColumn column : rest) {
      OptionalDouble intervalS = intervalS(column, timeRows);
      if (intervalS.isPresent()) {
        rest.remove(column);
        array = array.withInterval(intervalS).noting(List.of(column.name()), "the time");
        break;
      }
    }
    return array.noting(names(keys), "the link of each row").noting(names(rest), "left out");
  }

  /** A frequency that hops from packet to packet is not a tone of one response. */
  private boolean tellsTonesApart(TableColumn column) {
    if (column.heading().isTone() || column.heading().isTap()) {
      return true;
    }
    int tones = column.heading().isFrequency() ? (int) column.distinctValues() : 0;
    return tones > 1
        && rows % tones == 0
        && rows > tones
        && (column.countsUp()
            || IntStream.range(tones, rows)
                .allMatch(row -> column.real(row) == column.real(row - tones)));
  }

  private List<TableColumn> linkKeys(List<TableColumn> columns) {
    if (!options.groupBy().isEmpty()) {
      return options.groupBy().equals(List.of("none"))
          ? List.of()
          : named("--group-by", options.groupBy());
    }
    return columns.stream().filter(this::tellsLinksApart).toList();
  }

  /** Under a heading such as rx or antenna, numbers are names only if few, whole and positive. */
  private boolean tellsLinksApart(TableColumn column) {
    Heading heading = column.heading();
    if (heading.name().equals("link")) {
      return true;
    }
    boolean names =
        heading.isFrequency()
            || ((heading.namesLinks() || heading.name().equals("id"))
                && IntStream.range(0, rows)
                    .allMatch(row -> column.real(row) >= 0 && column.real(row) % 1 == 0));
    return names && column.distinctValues() > 1 && column.distinctValues() <= rows / 10;
  }

  private static boolean isBareMatrix(List<ValueColumn> values) {
    return values.size() > ArrayLayout.MOST_USUAL_LINKS
        && values.stream()
            .allMatch(value -> value.second() == null && value.name().matches("(column_)?\\d+"));
  }

  private MeasuredArray matrix(List<ValueColumn> values) {
    var array =
        new NumericArray(
            List.of((long) rows, (long) values.size()),
            true,
            at -> values.get((int) (at / rows)).real((int) (at % rows)),
            values.get(0).isComplex()
                ? at -> values.get((int) (at / rows)).imaginary((int) (at % rows))
                : null);
    return ArrayLayout.arrange(
        path,
        MeasuredArray.list(values.stream().map(ValueColumn::name).toList()),
        array,
        options.axes(),
        false);
  }

  /** The tones of each link, by its name. */
  private Map<String, List<Cells>> group(
      List<ValueColumn> values, List<TableColumn> keys, Optional<TableColumn> tone) {
    Map<String, Map<Double, IntStream.Builder>> groups = new LinkedHashMap<>();
    for (int row = 0; row < rows; row++) {
      int at = row;
      groups
          .computeIfAbsent(
              keys.stream().map(key -> key.label(at)).collect(Collectors.joining(":")),
              name -> new LinkedHashMap<>())
          .computeIfAbsent(tone.isPresent() ? tone.get().real(row) : 0, key -> IntStream.builder())
          .add(row);
    }
    List<String> linkNames = linkNames(values);
    boolean oneLink = linkNames.stream().distinct().count() == 1;
    Map<String, List<Cells>> links = new LinkedHashMap<>();
    groups.forEach(
        (group, tones) -> {
          List<int[]> toneRows =
              tones.values().stream().map(each -> each.build().toArray()).toList();
          for (int i = 0; i < values.size(); i++) {
            String name =
                keys.isEmpty()
                    ? linkNames.get(i)
                    : oneLink ? group : group + "/" + linkNames.get(i);
            for (int[] each : toneRows) {
              links
                  .computeIfAbsent(name, key -> new ArrayList<>())
                  .add(new Cells(values.get(i), each));
            }
          }
        });
    return links;
  }

  /** Columns such as a0_re and a1_re, or tone_0 and tone_1, are tones of one link. */
  private static List<String> linkNames(List<ValueColumn> values) {
    List<String> names = new ArrayList<>();
    for (ValueColumn value : values) {
      Matcher numbered = NUMBERED.matcher(value.name());
      boolean isTone =
          numbered.matches()
              && (value.isComplex()
                  ? !LINK_PREFIX.matcher(numbered.group(1)).matches()
                  : TONE_PREFIX.matcher(numbered.group(1)).matches());
      String name = isTone ? numbered.group(1) : value.name();
      name = name.isEmpty() || name.matches("magnitude|mag|abs|amplitude") ? "0" : name;
      names.add(!isTone && names.contains(name) ? name + "_" + (names.size() + 1) : name);
    }
    return names;
  }

  /** Links may have different numbers of taps, and the missing ones are 0. */
  private MeasuredArray assemble(Map<String, List<Cells>> links, Optional<ArrayAxis> columnAxis) {
    int columns = links.values().stream().mapToInt(List::size).max().orElseThrow();
    List<MeasuredArray.Series> series = new ArrayList<>();
    links.forEach(
        (name, tones) -> {
          int times = tones.get(0).rows().length;
          if (tones.stream().anyMatch(cells -> cells.rows().length != times)
              || (tones.size() != columns && !columnAxis.equals(Optional.of(ArrayAxis.TAP)))) {
            throw new InputException(
                "%s: link %s does not have all %s tones or taps at every time; is the data truncated?"
                    .formatted(path, Words.printable(name), columns));
          }
          series.add(
              new MeasuredArray.Series(
                  name,
                  tones.get(0).column().parts().stream()
                      .map(TableColumn::name)
                      .collect(Collectors.joining(" and ")),
                  times,
                  (row, at) ->
                      at < tones.size()
                          ? tones.get(at).column().real(tones.get(at).rows()[(int) row])
                          : 0,
                  (row, at) ->
                      at < tones.size()
                          ? tones.get(at).column().imaginary(tones.get(at).rows()[(int) row])
                          : 0));
        });
    String layout =
        Words.count(rows, "row")
            + " of "
            + Words.count(series.size(), "link")
            + (columns > 1
                ? " by " + Words.count(columns, Words.label(columnAxis.orElse(ArrayAxis.TONE)))
                : "");
    return new MeasuredArray(
        path,
        series,
        columns,
        links.values().iterator().next().get(0).column().isComplex(),
        columnAxis,
        layout);
  }

  private static OptionalDouble intervalS(TableColumn column, int[] rows) {
    boolean clock = column.kind() == TableColumn.Kind.CLOCK;
    return clock || (column.kind() == TableColumn.Kind.REAL && column.heading().isTime())
        ? Timestamps.intervalS(
            clock ? "s" : column.heading().name(),
            column.real(rows[0]),
            column.real(rows[rows.length - 1]),
            rows.length)
        : OptionalDouble.empty();
  }

  private List<TableColumn> named(String option, List<String> wanted) {
    List<String> names = names(table);
    List<TableColumn> found = new ArrayList<>();
    for (String text : wanted) {
      int index = names.indexOf(CsvTable.columnName(text));
      index = index < 0 && text.matches("\\d{1,9}") ? Integer.parseInt(text) - 1 : index;
      if (index < 0 || index >= table.size()) {
        throw new InputException(
            "%s: %s has no column %s; it has %s"
                .formatted(option, path, Words.quote(text), MeasuredArray.list(names)));
      }
      found.add(table.get(index));
    }
    return found;
  }

  private static List<String> names(List<TableColumn> columns) {
    return columns.stream().map(TableColumn::name).toList();
  }
}
