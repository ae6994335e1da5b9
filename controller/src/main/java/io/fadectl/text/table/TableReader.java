package io.fadectl.text.table;

import io.fadectl.InputException;
import io.fadectl.notation.FileErrors;
import io.fadectl.text.CsvTable;
import java.io.BufferedReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** Reads a text table into its columns. */
final class TableReader {
  private TableReader() {}

  /** Without a header, the columns are named column_1, column_2 and so on. */
  static List<TableColumn> read(String file, BufferedReader text) {
    try {
      List<String> start =
          text.lines().limit(TableLayout.LINES).map(line -> line.replace("\uFEFF", "")).toList();
      refuseOtherFormats(file, start);
      for (int i = 0; i < start.size(); i++) {
        CsvTable.requireFewValues(file, i + 1, start.get(i));
      }
      TableLayout layout = TableLayout.of(file, start);
      List<TableColumn> columns = new ArrayList<>();
      for (int i = 0; i < layout.samples().size(); i++) {
        String title =
            i < layout.headings().size() ? layout.headings().get(i) : "column_" + (i + 1);
        if (title.length() > CsvTable.MAX_HEADING_CHARS) {
          throw new InputException(
              "%s: the heading of column %s is longer than the limit of 1,000 characters"
                  .formatted(file, i + 1));
        }
        columns.add(new TableColumn(i, title, layout.samples().get(i)));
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
              file,
              blanks ? '\t' : layout.delimiter(),
              columns.stream().map(TableColumn::name).toList(),
              layout.linesAbove(),
              new BufferedReader(new LineReader(lines.iterator())))
          .forEachRow(row -> columns.forEach(column -> column.add(row)));
      return columns;
    } catch (UncheckedIOException e) {
      throw FileErrors.unreadable(file, e);
    }
  }

  private static void refuseOtherFormats(String file, List<String> start) {
    if (start.stream().anyMatch(line -> line.indexOf(0) >= 0)) {
      throw new InputException(
          file
              + " is binary, and not NumPy, MATLAB or HDF5; give raw IQ samples an extension such"
              + " as .cf32 or .cs16");
    }
    if (start.stream()
        .filter(line -> !line.isBlank())
        .limit(1)
        .anyMatch(line -> line.matches("\\s*(\\{\\s*(\".*)?|\\[\\s*([\\[{].*)?)"))) {
      throw new InputException(file + " is JSON; save the measured values as CSV or .npy");
    }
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
