package io.fadectl.profile.tracks;

import io.fadectl.InputException;
import io.fadectl.model.motion.Track;
import io.fadectl.text.CsvTable;
import io.fadectl.text.TextFile;
import io.fadectl.text.TimeColumn;
import io.fadectl.text.Timestamps;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Reads a table with a time, x, y, and perhaps z and a node's name. */
final class PositionCsv {
  private static final Map<String, Double> METRES_PER_UNIT =
      Map.of("", 1.0, "m", 1.0, "mm", 1e-3, "cm", 1e-2, "km", 1e3, "ft", 0.3048);

  /** The column is -1 if the table has none. */
  private record Axis(int column, double metresPerUnit) {
    double metres(CsvTable.Row row) {
      return column < 0 ? 0 : metresPerUnit * row.number(column, -1e15, 1e15);
    }
  }

  private PositionCsv() {}

  /** The positions of each node. Without a column of names there is one, whose name is empty. */
  static Map<String, List<TimedPosition>> read(TextFile file, Consumer<String> warnings) {
    CsvTable table =
        CsvTable.open(
            file,
            names ->
                names.stream().anyMatch(Timestamps::isHeading)
                    && names.stream().anyMatch(isAxis("x"))
                    && names.stream().anyMatch(isAxis("y")),
            "the columns time, x and y, unless it is GPX or the movements of ns-2");
    var time = new TimeColumn(table);
    Axis x = axis(file, table, "x");
    Axis y = axis(file, table, "y");
    Axis z = axis(file, table, "z");
    int node = table.column("the node", name -> name.matches("node|name|id|node_(id|name)"));
    List<Integer> used = List.of(time.index(), x.column(), y.column(), z.column(), node);
    List<String> unused =
        IntStream.range(0, table.columns().size())
            .filter(column -> !used.contains(column))
            .mapToObj(table.columns()::get)
            .filter(name -> !name.isEmpty())
            .toList();
    if (!unused.isEmpty()) {
      warnings.accept(
          "%s: it is read without %s; a height is named z, a track's name node, and a unit goes in the heading, as in x_cm"
              .formatted(file.name(), String.join(", ", unused)));
    }
    Map<String, List<TimedPosition>> nodes = new LinkedHashMap<>();
    table.forEachRow(
        row ->
            nodes
                .computeIfAbsent(row.name(node), name -> new ArrayList<>())
                .add(
                    new TimedPosition(
                        time.seconds(row),
                        new Track.Point(x.metres(row), y.metres(row), z.metres(row)),
                        row.line())));
    return nodes;
  }

  private static Predicate<String> isAxis(String axis) {
    return name -> name.equals(axis) || name.startsWith(axis + "_");
  }

  private static Axis axis(TextFile file, CsvTable table, String axis) {
    int column = table.column(axis, isAxis(axis));
    String name = column < 0 ? axis : table.columns().get(column);
    Double metresPerUnit = METRES_PER_UNIT.get(name.replaceFirst("._?", ""));
    if (metresPerUnit == null) {
      throw new InputException(
              "the column %s has an unknown unit; use m, mm, cm, km or ft, as in %s_m"
                  .formatted(name, axis))
          .at(file.name());
    }
    return new Axis(column, metresPerUnit);
  }
}
