package io.fadectl.text.table;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.text.CsvCells;
import io.fadectl.text.CsvTable;
import io.fadectl.text.Timestamps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.util.ResizableDoubleArray;
import org.jspecify.annotations.Nullable;

/** One column of a text table, in memory. A bad cell is an error only if its column is used. */
public final class TableColumn {
  /** What the cells hold. Clock times are kept as seconds, and text as an index of its labels. */
  enum Kind {
    REAL,
    COMPLEX,
    LIST,
    CLOCK,
    TEXT
  }

  /** More labels than this are no links' names but free text, which is not kept. */
  private static final int MAX_LABELS = 1 << 17;

  /** Numbers may be names too, so the text of this many different ones is kept. */
  private static final int MAX_NUMBER_LABELS = 1 << 10;

  private final int index;
  private final Heading heading;
  private final Kind kind;
  private final String cellUnit;
  private final ResizableDoubleArray real = new ResizableDoubleArray();
  private final ResizableDoubleArray imaginary = new ResizableDoubleArray(1);
  private final Map<String, Integer> labelIndices = new HashMap<>();
  private final List<String> labels = new ArrayList<>();

  /** Of a column of numbers, each row's label, for as long as there are few. */
  private @Nullable ResizableDoubleArray rowLabels = new ResizableDoubleArray(1);

  /** Of a list, a column for each of its places. */
  private final List<TableColumn> items = new ArrayList<>();

  private boolean hasLongNumber;
  private @Nullable InputException fault;

  /** The samples are some of its cells. */
  TableColumn(int index, String title, List<String> samples) {
    this.index = index;
    cellUnit =
        samples.stream().map(CellText::unit).filter(unit -> !unit.isEmpty()).findFirst().orElse("");
    heading = Heading.of(title + " " + cellUnit);
    boolean numeric =
        TableLayout.isNumeric(samples) || samples.stream().allMatch(CellText::isMissing);
    if (heading.name().equals("link")) {
      kind = Kind.TEXT;
    } else if (numeric && samples.stream().anyMatch(CellText::isList)) {
      kind = Kind.LIST;
      List<String> first =
          CellText.items(samples.stream().filter(CellText::isList).findFirst().orElseThrow());
      first.forEach(
          any ->
              items.add(
                  new TableColumn(
                      index, title, first.stream().filter(CellText::isNumber).limit(2).toList())));
    } else if (numeric) {
      kind = samples.stream().anyMatch(CellText::isComplex) ? Kind.COMPLEX : Kind.REAL;
    } else {
      kind = Double.isNaN(Timestamps.seconds(samples.get(0))) ? Kind.TEXT : Kind.CLOCK;
    }
  }

  public Heading heading() {
    return heading;
  }

  /** Its heading, or its number if it has none. */
  public String name() {
    return heading.name().isEmpty() ? "column_" + (index + 1) : heading.name();
  }

  Kind kind() {
    return kind;
  }

  int rows() {
    return real.getNumElements();
  }

  public double real(int row) {
    return real.getElement(row);
  }

  double imaginary(int row) {
    return kind == Kind.COMPLEX ? imaginary.getElement(row) : 0;
  }

  /** The columns into which a list divides; none for another kind. */
  List<TableColumn> items() {
    return items;
  }

  /**
   * The same number for rows with the same label. It is the cell's value, where that tells labels
   * apart.
   */
  double key(int row) {
    return hasOwnLabels() ? requireNonNull(rowLabels).getElement(row) : real(row);
  }

  /** Whether its {@link #key keys} are its values. */
  public boolean hasNumbers() {
    return kind == Kind.REAL && !hasOwnLabels();
  }

  /** The cell as a name. */
  String label(int row) {
    return (kind == Kind.TEXT || hasOwnLabels()) && !Double.isNaN(key(row))
        ? labels.get((int) key(row))
        : Numbers.format(real(row), 12);
  }

  /**
   * Whether it was read as numbers, but is better read as names: not all are numbers, or they are
   * too long.
   */
  private boolean hasOwnLabels() {
    return kind == Kind.REAL && rowLabels != null && (fault != null || hasLongNumber);
  }

  /** Throws the error of the first cell that gives no name, if there is one. */
  void requireLabels() {
    if (!hasOwnLabels()) {
      requireSound();
    }
  }

  /** Throws the error of the first bad cell, if there is one. */
  void requireSound() {
    if (fault != null) {
      throw fault;
    }
  }

  long distinctValues() {
    return IntStream.range(0, rows()).mapToDouble(this::key).distinct().count();
  }

  /**
   * Whether it hardly ever falls, as with a time, a counter that wraps, a constant or no values.
   */
  boolean countsUp() {
    long falls = IntStream.range(1, rows()).filter(row -> real(row) < real(row - 1)).count();
    long rises = IntStream.range(1, rows()).filter(row -> real(row) > real(row - 1)).count();
    return rows() > 2 && falls * 15 <= rises;
  }

  void add(CsvTable.Row row) {
    try {
      append(parse(row));
    } catch (InputException e) {
      fault = fault == null ? e : fault;
      append(Complex.NaN);
    }
    if (kind == Kind.REAL && rowLabels != null) {
      String text = row.text(index);
      hasLongNumber |= text.length() > 12 && text.chars().allMatch(Character::isDigit);
      rowLabels.addElement(labelIndices.computeIfAbsent(text, this::addLabel));
      rowLabels = labels.size() > MAX_NUMBER_LABELS ? null : rowLabels;
    }
  }

  private void append(Complex value) {
    real.addElement(value.getReal());
    if (kind == Kind.COMPLEX) {
      imaginary.addElement(value.getImaginary());
    }
  }

  private void addItems(CsvTable.Row row) {
    String text = row.text(index);
    if (!text.startsWith("[") || !text.endsWith("]")) {
      throw row.error(name() + ": " + Words.quote(text) + " is not a whole list in brackets");
    }
    List<String> cells = CellText.items(text);
    if (cells.size() != items.size()) {
      throw row.error(
          "%s: this list has %s numbers, and another has %s; keep the rows of one kind of packet"
              .formatted(name(), cells.size(), items.size()));
    }
    for (int i = 0; i < cells.size(); i++) {
      try {
        items.get(i).append(CellText.parse(cells.get(i)));
      } catch (InputException e) {
        throw row.error(name() + ": " + e.getMessage());
      }
    }
  }

  private Complex parse(CsvTable.Row row) {
    if (kind == Kind.TEXT) {
      return labels.size() < MAX_LABELS
          ? new Complex(
              labelIndices.computeIfAbsent(CsvCells.plain(row.name(index)), this::addLabel))
          : Complex.NaN;
    }
    if (kind == Kind.LIST) {
      addItems(row);
      return Complex.NaN;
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
}
