package io.fadectl.text.table;

import io.fadectl.InputException;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.text.CsvTable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * How a text table is laid out, as its first lines show. It may have a title, a header, which may
 * be a comment, and a row of units, or none of these.
 *
 * @param delimiter a space stands for any run of blanks
 * @param headings as written, with the unit if that has a row of its own; empty without a header
 * @param samples some of each column's cells
 * @param linesAbove how many lines come before the first row of values
 */
record TableLayout(
    char delimiter, List<String> headings, List<List<String>> samples, int linesAbove) {
  /** Enough for a long title to be the lesser half. */
  static final int LINES = 240;

  private static final Pattern UNIT =
      Pattern.compile(
          "|db[a-z]{0,2}|[munp]?[wvs]|secs?|seconds|[kmg]?hz|deg|rad|m|lin|linear|a_u|ms|us|count");
  private static final Pattern ADDRESS = Pattern.compile("\\p{XDigit}{4,}");
  private static final Pattern BLANKS = Pattern.compile("\\s+");
  private static final Pattern SPACED_SIGN = Pattern.compile("(?<=\\d) ([+-]) (?=[\\d.])");
  private static final Pattern SPACED_UNIT =
      Pattern.compile("(?i) (?=[(\\[][a-zµμ]{1,5}[)\\]]|dbm?\\b)");

  static TableLayout of(String file, List<String> lines) {
    List<String> filled =
        lines.stream()
            .filter(line -> !isComment(line) && line.chars().anyMatch(Character::isLetterOrDigit))
            .toList();
    List<String> body = filled.subList(filled.size() / 2, filled.size());
    char delimiter = delimiter(body);
    if (delimiter == ','
        && !body.isEmpty()
        && body.stream().allMatch(line -> line.strip().matches("-?\\d+,\\d+([eE][-+]?\\d+)?"))) {
      delimiter = commaOrDecimalMark(file, filled);
    }
    List<List<String>> rows = new ArrayList<>();
    for (String line : body) {
      rows.add(cells(line, delimiter));
    }
    int width =
        rows.isEmpty() ? 0 : rows.stream().mapToInt(List::size).sorted().toArray()[rows.size() / 2];
    int[] numeric =
        IntStream.range(0, width).filter(column -> isNumeric(column(rows, column))).toArray();
    if (numeric.length == 0) {
      throw new InputException(file + ": found no columns of numbers in this text");
    }
    int first = firstRow(lines, delimiter, numeric);
    List<String> headings = List.of();
    int above = first;
    for (int at = first - 1; at >= 0; at--) {
      String line = lines.get(at);
      List<String> cells = cells(line.replaceFirst("^\\s*[#%]+ ?", ""), delimiter);
      if (width == 1 && delimiter != ',') {
        cells = List.of(String.join(" ", cells));
      }
      boolean fits =
          isComment(line) ? cells.size() == width : cells.size() > numeric[numeric.length - 1];
      boolean wanted = headings.isEmpty() || (isUnits(headings) && !isComment(line));
      if (fits && wanted && cells.stream().anyMatch(cell -> cell.matches(".*[\\p{L}\\d].*"))) {
        if (headings.isEmpty()
            && (!isHeader(cells, numeric) || isBadRow(lines, at, delimiter, numeric))) {
          above = at; // A row with a bad cell, which must be reported and not taken for a title.
        } else if (!isComment(line) || !hasHeaderAbove(lines, at, delimiter, numeric)) {
          headings = withUnits(cells, headings);
        }
      }
    }
    return new TableLayout(
        delimiter,
        headings,
        IntStream.range(0, Math.max(width, headings.size()))
            .mapToObj(column -> column(rows, column))
            .toList(),
        above);
  }

  /**
   * Whether most of the cells that are not missing are numbers, and not by chance, as addresses may
   * be.
   */
  static boolean isNumeric(List<String> cells) {
    boolean addresses =
        cells.stream()
                .allMatch(
                    cell ->
                        ADDRESS.matcher(cell).matches() && cell.length() == cells.get(0).length())
            && !cells.stream().allMatch(CellText::isNumber);
    return !addresses
        && 2 * cells.stream().filter(CellText::isNumber).count()
            > cells.stream().filter(cell -> !CellText.isMissing(cell)).count();
  }

  /** A line whose cells are separated by blanks, with a tab between them instead. */
  static String withTabs(String line) {
    String single = BLANKS.matcher(line.strip()).replaceAll(" ");
    return SPACED_UNIT
        .matcher(SPACED_SIGN.matcher(single).replaceAll("$1"))
        .replaceAll("")
        .replace(' ', '\t');
  }

  static boolean isComment(String line) {
    return line.stripLeading().startsWith("#") || line.stripLeading().startsWith("%");
  }

  /** The first that splits most lines into cells with a number among them. */
  private static char delimiter(List<String> body) {
    for (char delimiter : new char[] {';', '\t', '|', ',', ' '}) {
      long split =
          body.stream()
              .map(line -> cells(line, delimiter))
              .filter(cells -> cells.size() > 1 && cells.stream().anyMatch(CellText::isNumber))
              .count();
      if (2 * split > body.size()) {
        return delimiter;
      }
    }
    return ';';
  }

  /** Lines such as "0,881" are one number or two, and only a header can say which. */
  private static char commaOrDecimalMark(String file, List<String> lines) {
    List<String> header =
        lines.stream()
            .takeWhile(line -> !line.strip().matches("-?\\d+,\\d.*"))
            .reduce((above, below) -> below)
            .map(line -> cells(line, ','))
            .orElseThrow(
                () ->
                    new InputException(
                        "%s: %s may be one number or two; add a header row"
                            .formatted(file, Words.quote(lines.get(0)))));
    return header.size() > 1 ? ',' : ';';
  }

  /** The first line that has values where the body has them, as the line after it does. */
  private static int firstRow(List<String> lines, char delimiter, int[] numeric) {
    int first = -1;
    int run = 0;
    for (int at = 0; at < lines.size() && run < 3; at++) {
      String line = lines.get(at);
      if (!isComment(line) && line.chars().anyMatch(Character::isLetterOrDigit)) {
        List<String> cells = cells(line, delimiter);
        boolean isRow =
            !isHeader(cells, numeric)
                && IntStream.of(numeric)
                    .allMatch(
                        i ->
                            i < cells.size()
                                && (CellText.isNumber(cells.get(i))
                                    || CellText.isMissing(cells.get(i))));
        run = isRow ? run + 1 : 0;
        first = run == 1 ? at : first;
      }
    }
    return first < 0 ? lines.size() : first;
  }

  /** Numbers can be headings too: 0, 1, 2 as pandas writes them, or anything beside "time". */
  private static boolean isHeader(List<String> cells, int[] numeric) {
    List<String> above =
        IntStream.of(numeric).filter(i -> i < cells.size()).mapToObj(cells::get).toList();
    List<String> numbers = above.stream().filter(CellText::isNumber).toList();
    if (numbers.isEmpty()) {
      return !above.stream().allMatch(CellText::isMissing)
          || cells.stream().anyMatch(cell -> Heading.of(cell).isTime());
    }
    boolean counts =
        IntStream.range(0, numbers.size())
            .allMatch(i -> numbers.get(i).equals(Integer.toString(i)));
    return (counts && (numbers.size() > 2 || cells.get(0).isEmpty()))
        || cells.stream().anyMatch(cell -> !CellText.isNumber(cell) && Heading.of(cell).isTime());
  }

  /** Whether a line means nothing as a header, and lies among the rows below one that does. */
  private static boolean isBadRow(List<String> lines, int at, char delimiter, int[] numeric) {
    List<String> cells = cells(lines.get(at), delimiter);
    if (isComment(lines.get(at))
        || isUnits(cells)
        || cells.stream()
            .map(Heading::of)
            .anyMatch(each -> each.evidence() != Heading.Evidence.NONE)) {
      return false;
    }
    for (int above = at - 1; above >= 0; above--) {
      List<String> other = cells(lines.get(above), delimiter);
      if (other.size() != cells.size() || isComment(lines.get(above))) {
        return false;
      }
      if (isHeader(other, numeric)) {
        // Right above, a title is as likely, unless it is a single word such as rssi_dbm.
        return (above < at - 1 || other.stream().noneMatch(cell -> cell.contains(" ")))
            && other.stream()
                .map(Heading::of)
                .anyMatch(each -> each.evidence() == Heading.Evidence.LEVEL);
      }
    }
    return false;
  }

  private static boolean hasHeaderAbove(List<String> lines, int at, char delimiter, int[] numeric) {
    return lines.subList(0, at).stream()
        .filter(line -> !isComment(line))
        .map(line -> cells(line, delimiter))
        .anyMatch(cells -> cells.size() > numeric[numeric.length - 1] && isHeader(cells, numeric));
  }

  private static boolean isUnits(List<String> cells) {
    return cells.stream().allMatch(cell -> UNIT.matcher(CsvTable.columnName(cell)).matches());
  }

  private static List<String> withUnits(List<String> names, List<String> units) {
    return IntStream.range(0, Math.max(names.size(), units.size()))
        .mapToObj(i -> (cell(names, i) + " " + cell(units, i)).strip())
        .toList();
  }

  private static List<String> column(List<List<String>> rows, int column) {
    return rows.stream().map(row -> cell(row, column)).toList();
  }

  private static String cell(List<String> row, int column) {
    return column < row.size() ? row.get(column) : "";
  }

  private static List<String> cells(String line, char delimiter) {
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(delimiter == ' ' ? '\t' : delimiter)
            .setIgnoreSurroundingSpaces(true)
            .get();
    try (CSVParser parser = CSVParser.parse(delimiter == ' ' ? withTabs(line) : line, format)) {
      return parser.stream().limit(1).flatMap(CSVRecord::stream).map(Numbers::plain).toList();
    } catch (IOException | UncheckedIOException unbalancedQuotes) {
      return List.of(line);
    }
  }
}
