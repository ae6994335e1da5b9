package io.fadectl.text;

import static java.util.Objects.requireNonNullElse;

import io.fadectl.InputException;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/**
 * A table as a spreadsheet saves it: commas, semicolons or tabs between cells, perhaps a title or
 * comments above the header, and blank rows anywhere.
 */
public final class CsvTable {
  public static final int MAX_HEADING_CHARS = 1000;

  /** In a line: as columns, or in a bracketed list. */
  private static final int MAX_VALUES = 100_000;

  private static final int MAX_TITLE_LINES = 100;

  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile("(?m)^([A-Z/0]+[!?]|N/A|NV)[,;\\t|]");
  private static final Pattern GROUPED = Pattern.compile("\\s*[-+−]?[1-9]\\d{0,2}\\.\\d{3}\\s*");

  private final String file;
  private final char delimiter;
  private final List<String> columns;
  private final int headerLine;
  private final BufferedReader rest;
  private boolean hasDecimalComma;

  /** The first number whose point could be a thousands separator. */
  private @Nullable String grouped;

  private CsvTable(
      String file, char delimiter, List<String> columns, int headerLine, BufferedReader rest) {
    this.file = file;
    this.delimiter = delimiter;
    this.columns = columns;
    this.headerLine = headerLine;
    this.rest = rest;
  }

  /**
   * Reads up to the header.
   *
   * @param isHeader is given a line's cells in the form of {@link #columns}
   * @param expected describes the header, for a file without one
   */
  public static CsvTable open(
      String file, BufferedReader text, Predicate<List<String>> isHeader, String expected) {
    try {
      for (int number = 1; number <= MAX_TITLE_LINES; number++) {
        String line = text.readLine();
        if (line == null) {
          break;
        }
        requireFewValues(file, number, line);
        for (char delimiter : new char[] {',', ';', '\t', '|'}) {
          List<String> columns =
              Pattern.compile(Pattern.quote("" + delimiter))
                  .splitAsStream(line)
                  .map(CsvTable::columnName)
                  .toList();
          if (!isComment(line) && isHeader.test(columns)) {
            return new CsvTable(file, delimiter, columns, number, text);
          }
        }
      }
    } catch (IOException e) {
      throw FileErrors.unreadable(file, e);
    }
    throw new InputException(file + ":1: found no header row; it needs " + expected);
  }

  public static CsvTable open(TextFile file, Predicate<List<String>> isHeader, String expected) {
    return open(file.name(), new BufferedReader(new StringReader(file.text())), isHeader, expected);
  }

  /**
   * A table whose header the caller has already found, or which has none.
   *
   * @param linesRead how many lines of the file come before the rest
   */
  public static CsvTable below(
      String file, char delimiter, List<String> columns, int linesRead, BufferedReader rest) {
    return new CsvTable(file, delimiter, List.copyOf(columns), linesRead, rest);
  }

  /** Refuses a line that would take long to cut in each way that its table may be laid out. */
  public static void requireFewValues(String file, int lineNumber, String line) {
    int marks = 0;
    int words = 0;
    for (int i = 0; i < line.length(); i++) {
      marks += ",;\t|".indexOf(line.charAt(i)) >= 0 ? 1 : 0;
      words += line.charAt(i) != ' ' && (i == 0 || line.charAt(i - 1) == ' ') ? 1 : 0;
    }
    if (Math.max(marks + 1, words) > MAX_VALUES && !isComment(line)) {
      throw new InputException(
              "the line has more than the limit of 100,000 values; save an array as .npy")
          .at(file + ":" + lineNumber);
    }
  }

  /** The column names in lower case, with "Delay (µs)" written as "delay_us". */
  public List<String> columns() {
    return columns;
  }

  /** The index of the one column with that name, or -1. */
  public int column(String name) {
    if (columns.indexOf(name) != columns.lastIndexOf(name)) {
      throw new InputException(file + ":" + headerLine + ": two columns are named " + name);
    }
    return columns.indexOf(name);
  }

  /** The index of the one column whose name fits, or -1. The error for two calls them "what". */
  public int column(String what, Predicate<String> fits) {
    List<String> names = columns.stream().filter(fits).toList();
    if (names.size() > 1) {
      throw new InputException(
              "both %s and %s could be %s; keep one, and rename the other"
                  .formatted(names.get(0), names.get(1), what))
          .at(file + ":" + headerLine);
    }
    return names.isEmpty() ? -1 : columns.indexOf(names.get(0));
  }

  /** Streams the rows below the header. It can be called once. */
  public void forEachRow(Consumer<Row> action) {
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(delimiter)
            .setIgnoreSurroundingSpaces(true)
            .setCommentMarker('#')
            .get();
    try (CSVParser parser = format.parse(rest)) {
      for (CSVRecord record : parser) {
        checkComments(record.getComment(), parser);
        if (!record.stream().allMatch(cell -> Numbers.plain(cell).isEmpty())) {
          action.accept(new Row(record, headerLine + parser.getCurrentLineNumber()));
        }
      }
      checkComments(parser.getTrailerComment(), parser);
    } catch (IOException | UncheckedIOException e) {
      throw new InputException(
          file + ": not a valid table below the header: " + Words.reason(e), e);
    }
  }

  /**
   * A spreadsheet error such as #N/A in the first column looks like a comment. It is refused, so
   * that its row is not skipped in silence.
   */
  private void checkComments(@Nullable String comments, CSVParser parser) {
    Matcher error = SPREADSHEET_ERROR.matcher(requireNonNullElse(comments, ""));
    if (error.find()) {
      throw new InputException(
              "a row above this line begins with the spreadsheet error #"
                  + error.group(1)
                  + "; put a number there")
          .at(file + ":" + (headerLine + parser.getCurrentLineNumber()));
    }
  }

  /** Where commas do not separate the cells, a comma in a number is its decimal mark. */
  private String withDecimalPoint(String number) {
    if (delimiter == ',') {
      return number;
    }
    hasDecimalComma |= number.indexOf(',') >= 0;
    if (grouped == null && number.indexOf('.') >= 0 && GROUPED.matcher(number).matches()) {
      grouped = number;
    }
    if (hasDecimalComma && grouped != null) {
      throw new InputException(
          "the table has decimal commas, so "
              + Words.quote(grouped)
              + " is ambiguous; save it without thousands separators");
    }
    return number.replace(',', '.');
  }

  /** One row, whose errors name its line. */
  public final class Row {
    private final CSVRecord cells;
    private final long line;

    private Row(CSVRecord cells, long line) {
      this.cells = cells;
      this.line = line;
      if (cells.stream().skip(columns.size()).anyMatch(cell -> !cell.isBlank())) {
        throw error("more cells than the header has; with decimal commas, separate cells by ';'");
      }
    }

    /** The cell's text; empty if the row or the table lacks the column. */
    public String text(int column) {
      return Numbers.plain(cell(column));
    }

    /**
     * The cell's text, normalised only as much as node names in a profile are, so that the two
     * match.
     */
    public String name(int column) {
      return YamlParser.withPlainSpaces(Normalizer.normalize(cell(column), Normalizer.Form.NFC))
          .strip();
    }

    private String cell(int column) {
      return column >= 0 && column < cells.size() ? cells.get(column) : "";
    }

    /** A measured value, which is NaN if the cell says so or is empty. */
    public double measured(int column) {
      if (column >= cells.size()) {
        throw error(
            "the row ends before the column " + columns.get(column) + "; is the file truncated?");
      }
      try {
        return Numbers.measured(withDecimalPoint(cells.get(column)));
      } catch (InputException e) {
        throw error(columns.get(column) + ": " + e.getMessage());
      }
    }

    public double number(int column, double least, double most) {
      try {
        return Numbers.parse(withDecimalPoint(text(column)), least, most);
      } catch (InputException e) {
        throw error(columns.get(column) + ": " + e.getMessage());
      }
    }

    public InputException error(String cause) {
      return new InputException(cause).at(file + ":" + line);
    }

    public long line() {
      return line;
    }
  }

  private static boolean isComment(String line) {
    return line.stripLeading().startsWith("#");
  }

  /** A heading in the form of {@link #columns}. Only its first {@link #MAX_HEADING_CHARS} count. */
  public static String columnName(String cell) {
    return Words.lower(Numbers.plain(cell.substring(0, Math.min(cell.length(), MAX_HEADING_CHARS))))
        .replace('μ', 'u')
        .replaceAll("[^\\p{L}\\d]+", " ")
        .strip()
        .replace(' ', '_');
  }
}
