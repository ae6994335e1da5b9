package io.fadectl.formats.measurements;

import io.fadectl.InputException;
import io.fadectl.formats.rays.RayFile;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Numbers;
import io.fadectl.text.CsvCells;
import io.fadectl.text.CsvTable;
import io.fadectl.text.TextFile;
import io.fadectl.text.Timestamps;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.util.ResizableDoubleArray;
import org.jspecify.annotations.Nullable;

/** One column of a text table, in memory. A bad cell is an error only if its column is used. */
final class TableColumn {
  /** What the cells hold. Clock times are kept as seconds, and text as an index of its labels. */
  enum Kind {
    REAL,
    COMPLEX,
    CLOCK,
    TEXT
  }

  /** More labels than this are no links' names but free text, which is not kept. */
  private static final int MAX_LABELS = 1 << 17;

  private final int index;
  private final Heading heading;
  private final Kind kind;
  private final String cellUnit;
  private final ResizableDoubleArray real = new ResizableDoubleArray();
  private final ResizableDoubleArray imaginary = new ResizableDoubleArray(1);
  private final Map<String, Integer> labelIndices = new HashMap<>();
  private final List<String> labels = new ArrayList<>();
  private @Nullable InputException fault;

  private TableColumn(int index, String title, List<String> samples) {
    this.index = index;
    cellUnit =
        samples.stream().map(CellText::unit).filter(unit -> !unit.isEmpty()).findFirst().orElse("");
    heading = Heading.of(title + " " + cellUnit);
    boolean numeric =
        TableLayout.isNumeric(samples) || samples.stream().allMatch(CellText::isMissing);
    if (heading.name().equals("link")) {
      kind = Kind.TEXT;
    } else if (numeric) {
      kind = samples.stream().anyMatch(CellText::isComplex) ? Kind.COMPLEX : Kind.REAL;
    } else {
      kind = Double.isNaN(Timestamps.seconds(samples.get(0))) ? Kind.TEXT : Kind.CLOCK;
    }
  }

  /** Reads a whole table. Without a header, the columns are named column_1, column_2 and so on. */
  static List<TableColumn> read(Path path, Consumer<String> warnings) {
    try (BufferedReader text = TextFile.stream(path, warnings)) {
      List<String> start =
          text.lines().limit(TableLayout.LINES).map(line -> line.replace("\uFEFF", "")).toList();
      if (start.stream().anyMatch(line -> line.indexOf(0) >= 0)) {
        throw new InputException(
            path
                + " is binary, and not NumPy, MATLAB or HDF5; give raw IQ samples an extension such"
                + " as .cf32 or .cs16");
      }
      if (start.stream()
          .filter(line -> !line.isBlank())
          .limit(1)
          .anyMatch(line -> line.matches("\\s*(\\{\\s*(\".*)?|\\[\\s*([\\[{].*)?)"))) {
        throw new InputException(
            path
                + (RayFile.isQd(path)
                    ? " is a Q-D ray trace, and not a measurement; replay, export and emulate play"
                        + " it"
                    : " is JSON; save the measured values as CSV or .npy"));
      }
      TableLayout layout = TableLayout.of(path, start);
      List<TableColumn> columns = new ArrayList<>();
      for (int i = 0; i < layout.samples().size(); i++) {
        columns.add(
            new TableColumn(
                i,
                i < layout.headings().size() ? layout.headings().get(i) : "column_" + (i + 1),
                layout.samples().get(i)));
      }
      boolean blanks = layout.delimiter() == ' ';
      Stream<String> lines =
          Stream.concat(start.stream().skip(layout.linesAbove()), text.lines())
              .map(
                  line ->
                      line.startsWith("%")
                          ? ""
                          : blanks ? TableLayout.withTabs(line) : line.replace("\u001a", ""));
      CsvTable.below(
              path.toString(),
              blanks ? '\t' : layout.delimiter(),
              columns.stream().map(TableColumn::name).toList(),
              layout.linesAbove(),
              new BufferedReader(new LineReader(lines.iterator())))
          .forEachRow(row -> columns.forEach(column -> column.add(row)));
      return columns;
    } catch (IOException | UncheckedIOException e) {
      throw FileErrors.unreadable(path, e);
    }
  }

  Heading heading() {
    return heading;
  }

  /** Its heading, or its number if it has none. */
  String name() {
    return heading.name().isEmpty() ? "column_" + (index + 1) : heading.name();
  }

  Kind kind() {
    return kind;
  }

  int rows() {
    return real.getNumElements();
  }

  double real(int row) {
    return real.getElement(row);
  }

  double imaginary(int row) {
    return kind == Kind.COMPLEX ? imaginary.getElement(row) : 0;
  }

  /** The cell as a name. */
  String label(int row) {
    return kind == Kind.TEXT && !Double.isNaN(real(row))
        ? labels.get((int) real(row))
        : Numbers.format(real(row), 12);
  }

  /** Throws the error of the first bad cell, if there is one. */
  void requireSound() {
    if (fault != null) {
      throw fault;
    }
  }

  long distinctValues() {
    return Arrays.stream(real.getElements()).distinct().count();
  }

  /**
   * Whether it hardly ever falls, as with a time, a counter that wraps, a constant or no values.
   */
  boolean countsUp() {
    long falls = IntStream.range(1, rows()).filter(row -> real(row) < real(row - 1)).count();
    long rises = IntStream.range(1, rows()).filter(row -> real(row) > real(row - 1)).count();
    return rows() > 2 && falls * 15 <= rises;
  }

  private void add(CsvTable.Row row) {
    try {
      Complex value = parse(row);
      real.addElement(value.getReal());
      if (kind == Kind.COMPLEX) {
        imaginary.addElement(value.getImaginary());
      }
    } catch (InputException e) {
      fault = fault == null ? e : fault;
      real.addElement(Double.NaN);
      imaginary.addElement(Double.NaN);
    }
  }

  private Complex parse(CsvTable.Row row) {
    if (kind == Kind.TEXT) {
      return labels.size() < MAX_LABELS
          ? new Complex(
              labelIndices.computeIfAbsent(CsvCells.plain(row.name(index)), this::addLabel))
          : Complex.NaN;
    }
    if (kind == Kind.CLOCK) {
      return new Complex(Timestamps.seconds(row.text(index)));
    }
    if (kind == Kind.REAL && cellUnit.isEmpty()) {
      return new Complex(row.measured(index));
    }
    try {
      String text = row.text(index);
      return CellText.parse(
          text.endsWith(cellUnit)
              ? text.substring(0, text.length() - cellUnit.length()).strip()
              : text);
    } catch (InputException e) {
      throw row.error(name() + ": " + e.getMessage());
    }
  }

  private int addLabel(String label) {
    labels.add(label);
    return labels.size() - 1;
  }

  /** Joins lines into text again. */
  private static final class LineReader extends Reader {
    private final Iterator<String> lines;
    private CharBuffer line = CharBuffer.allocate(0);

    LineReader(Iterator<String> lines) {
      this.lines = lines;
    }

    @Override
    public int read(char[] to, int offset, int length) {
      if (!line.hasRemaining()) {
        if (!lines.hasNext()) {
          return -1;
        }
        line = CharBuffer.wrap(lines.next() + "\n");
      }
      int count = Math.min(length, line.remaining());
      line.get(to, offset, count);
      return count;
    }

    @Override
    public void close() {}
  }
}
