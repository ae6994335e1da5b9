package io.fadectl.formats.measurements;

import io.fadectl.InputException;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.formats.rays.RayFile;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.text.TextFile;
import io.fadectl.text.table.Heading;
import io.fadectl.text.table.LeftOutColumn;
import io.fadectl.text.table.MeasuredTable;
import io.fadectl.text.table.TableColumn;
import io.fadectl.text.table.ValueColumn;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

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
  private final MeasuredTable table;
  private final int rows;

  /** The values of one tone or tap of one link: a column, at some of its rows. */
  @SuppressWarnings("ArrayRecordComponent") // never compared, and a list would box every row
  private record Cells(ValueColumn column, int[] rows) {}

  private MeasurementCsv(Path path, MeasuredTable table) {
    this.path = path;
    this.table = table;
    rows = table.rows();
  }

  static MeasuredArray read(Path path, ReadOptions options, Consumer<String> warnings) {
    if (Files.isRegularFile(path) && RayFile.isQd(path)) {
      throw new InputException(
          path + " is a Q-D ray trace, and not a measurement; replay, export and emulate play it");
    }
    try (BufferedReader text = TextFile.stream(path, warnings)) {
      var columns = new MeasuredTable.Choice("--columns", options.columns());
      var groupBy = new MeasuredTable.Choice("--group-by", options.groupBy());
      return new MeasurementCsv(
              path,
              MeasuredTable.read(
                  path.toString(), text, columns, groupBy, options.unit().isPresent()))
          .arrange(options.axes(), warnings);
    } catch (IOException e) {
      throw FileErrors.unreadable(path, e);
    }
  }

  private MeasuredArray arrange(List<ArrayAxis> axes, Consumer<String> warnings) {
    List<ValueColumn> values = table.values();
    MeasuredArray array;
    if (table.keys().isEmpty()
        && table.tone().isEmpty()
        && (!axes.isEmpty() || rows == 1 || isBareMatrix(values))) {
      array = matrix(values, axes);
      if (table.time().isPresent() && array.rows() == rows) {
        array = array.withTimes(row -> table.time().get().seconds((int) row));
      }
    } else {
      ReadOptions.refuse(axes, "--axes", path, "a table that names its links or tones");
      array =
          assemble(
              group(values),
              table
                  .tone()
                  .map(column -> column.heading().isTap() ? ArrayAxis.TAP : ArrayAxis.TONE));
      if (table.tone().isPresent()) {
        TableColumn tone = table.tone().get();
        array =
            array.withFrequencies(
                tone.heading(),
                IntStream.range(0, rows).mapToDouble(tone::real).distinct().toArray());
      }
    }
    List<String> pairedLists =
        values.stream()
            .filter(value -> value.isListed() && value.second() != null)
            .map(ValueColumn::name)
            .distinct()
            .toList();
    if (array.links() == 1 && array.rows() == rows && array.columns() > 1 && array.isComplex()) {
      warnOfGainControl(array, warnings);
    }
    return array
        .noting(pairedLists, "taken for the two parts of each tone in turn (if not, give --unit)")
        .noting(table.time().stream().map(time -> time.column().name()).toList(), "the time")
        .noting(MeasuredTable.names(table.keys()), "the link of each row")
        .noting(MeasuredTable.names(table.leftOut()), "left out");
  }

  /** Many radios scale each packet's tones to their converter's range, and log the level apart. */
  private void warnOfGainControl(MeasuredArray tones, Consumer<String> warnings) {
    double ofTonesDb =
        scatter(
            row ->
                Decibels.ofPowerRatio(
                    IntStream.range(0, tones.columns())
                        .mapToDouble(
                            at ->
                                Math.pow(tones.real(row, 0, at), 2)
                                    + Math.pow(tones.imaginary(row, 0, at), 2))
                        .sum()));
    for (TableColumn column : table.leftOut()) {
      if (column.hasNumbers()
          && column.heading().evidence() == Heading.Evidence.LEVEL
          && scatter(column::real) > Math.max(1, 2 * ofTonesDb)) {
        warnings.accept(
            "%s varies by %s dB, and the tones' power by only %s dB: a gain control may have taken out the fading that all tones share, which makes b too high. Scale each row by %1$s first"
                .formatted(
                    column.name(),
                    Numbers.fixed(scatter(column::real), 1),
                    Numbers.fixed(ofTonesDb, 1)));
      }
    }
  }

  private double scatter(IntToDoubleFunction ofRow) {
    return Math.sqrt(
        StatUtils.variance(
            IntStream.range(0, rows).mapToDouble(ofRow).filter(Double::isFinite).toArray()));
  }

  private static boolean isBareMatrix(List<ValueColumn> values) {
    return values.size() > ArrayLayout.MOST_USUAL_LINKS
        && values.stream()
            .allMatch(
                value ->
                    value.second() == null
                        && !value.isListed()
                        && value.name().matches("(column_)?\\d+"));
  }

  private MeasuredArray matrix(List<ValueColumn> values, List<ArrayAxis> axes) {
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
        MeasuredTable.list(values.stream().map(ValueColumn::name).toList()),
        array,
        axes,
        false);
  }

  /** The tones of each link, by its name. */
  private Map<String, List<Cells>> group(List<ValueColumn> values) {
    Optional<TableColumn> tone = table.tone();
    Map<String, Map<Double, IntStream.Builder>> groups = new LinkedHashMap<>();
    for (int row = 0; row < rows; row++) {
      groups
          .computeIfAbsent(table.link(row), name -> new LinkedHashMap<>())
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
                table.keys().isEmpty()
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
    Set<String> taken = new HashSet<>();
    for (ValueColumn value : values) {
      if (value.isListed()) {
        names.add(value.name());
        continue;
      }
      Matcher numbered = NUMBERED.matcher(value.name());
      boolean isTone =
          numbered.matches()
              && (value.isComplex()
                  ? !LINK_PREFIX.matcher(numbered.group(1)).matches()
                  : TONE_PREFIX.matcher(numbered.group(1)).matches());
      String name = isTone ? numbered.group(1) : value.name();
      name = name.isEmpty() || name.matches("magnitude|mag|abs|amplitude") ? "0" : name;
      names.add(!taken.add(name) && !isTone ? name + "_" + (names.size() + 1) : name);
    }
    return names;
  }

  /** Links may have different numbers of taps, and the missing ones are 0. */
  private MeasuredArray assemble(Map<String, List<Cells>> links, Optional<ArrayAxis> columnAxis) {
    int columns = links.values().stream().mapToInt(List::size).max().orElseThrow();
    List<LeftOutColumn> possibleKeys = table.possibleKeys();
    List<MeasuredArray.Series> series = new ArrayList<>();
    links.forEach(
        (name, tones) -> {
          int[] own = tones.get(0).rows();
          int times = own.length;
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
                      .distinct()
                      .collect(Collectors.joining(" and ")),
                  times,
                  (row, at) ->
                      at < tones.size()
                          ? tones.get(at).column().real(tones.get(at).rows()[(int) row])
                          : 0,
                  (row, at) ->
                      at < tones.size()
                          ? tones.get(at).column().imaginary(tones.get(at).rows()[(int) row])
                          : 0,
                  table.time().map(time -> row -> time.seconds(own[(int) row])),
                  possibleKeys.stream().map(key -> key.only(own)).toList()));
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
}
