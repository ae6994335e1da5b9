package io.fadectl.text.table;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import io.fadectl.text.CsvTable;
import io.fadectl.text.Timestamps;
import java.io.BufferedReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What each column of a measurement's table is for.
 *
 * @param values the channel; never empty
 * @param keys the columns that say which link a row is of
 * @param tone the one that says which tone or tap
 * @param leftOut the others, but for the time
 */
public record MeasuredTable(
    int rows,
    List<ValueColumn> values,
    List<TableColumn> keys,
    Optional<TableColumn> tone,
    Optional<Time> time,
    List<TableColumn> leftOut) {
  private static final Pattern DATE = Pattern.compile("\\d{1,4}[-/.]\\w{1,3}[-/.]\\d{1,4}");
  private static final int SECONDS_PER_DAY = 86_400;

  /**
   * Columns that the user has named, by heading or by number from 1. With none, the table decides.
   *
   * @param option what the user writes to name them
   */
  public record Choice(String option, List<String> columns) {
    private List<TableColumn> among(String file, List<TableColumn> table) {
      List<String> names = names(table);
      List<TableColumn> found = new ArrayList<>();
      for (String text : columns) {
        int index = names.indexOf(CsvTable.columnName(text));
        index = index < 0 && text.matches("\\d{1,9}") ? Integer.parseInt(text) - 1 : index;
        if (index < 0 || index >= table.size()) {
          throw new InputException(
              "%s: %s has no column %s; it has %s"
                  .formatted(option, file, Words.quote(text), list(names)));
        }
        found.add(table.get(index));
      }
      return found;
    }
  }

  /**
   * A column of times in a known unit.
   *
   * @param dates a column beside times of day, if its date changes
   */
  public record Time(TableColumn column, double secondsPerUnit, Optional<TableColumn> dates) {
    /** NaN if the cell has no time. */
    public double seconds(int row) {
      return column.real(row) * secondsPerUnit
          + dates.map(each -> midnightS(each, row)).orElse(0.0);
    }

    /** Throws the error of the first cell that is neither a time nor empty, if there is one. */
    public void requireSound() {
      column.requireSound();
    }

    private static double midnightS(TableColumn dates, int row) {
      return Timestamps.seconds(dates.label(row) + " 00:00:00");
    }

    /** Other forms than ISO 8601's could be read in two ways. */
    private Time withDates(String file, List<TableColumn> others) {
      if (column.kind() != TableColumn.Kind.CLOCK || column.real(0) > SECONDS_PER_DAY) {
        return this;
      }
      Optional<TableColumn> found =
          others.stream()
              .filter(
                  other ->
                      other.kind() == TableColumn.Kind.TEXT
                          && DATE.matcher(other.label(0)).matches()
                          && other.distinctValues() > 1)
              .findFirst();
      if (found.isPresent() && Double.isNaN(midnightS(found.get(), 0))) {
        throw new InputException(
            "%s: the column %s has %s; write its dates as in 2026-12-31"
                .formatted(file, found.get().name(), Words.quote(found.get().label(0))));
      }
      return new Time(column, secondsPerUnit, found);
    }

    private static Optional<Time> of(TableColumn column) {
      double first =
          IntStream.range(0, column.rows())
              .mapToDouble(column::real)
              .filter(Double::isFinite)
              .findFirst()
              .orElse(Double.NaN);
      boolean changes =
          IntStream.range(0, column.rows()).anyMatch(row -> Math.abs(column.real(row) - first) > 0);
      if (column.kind() == TableColumn.Kind.CLOCK && changes) {
        return Optional.of(new Time(column, 1, Optional.empty()));
      }
      return column.kind() == TableColumn.Kind.REAL && column.heading().isTime() && changes
          ? Timestamps.secondsPerUnit(column.heading().name(), first)
              .map(unit -> new Time(column, unit, Optional.empty()))
          : Optional.empty();
    }
  }

  /**
   * Reads a whole table into memory.
   *
   * @param groupBy may be "none"
   * @param isReal whether the user has said that the values are real
   */
  public static MeasuredTable read(
      String file, BufferedReader text, Choice columns, Choice groupBy, boolean isReal) {
    List<TableColumn> table = TableReader.read(file, text);
    if (table.get(0).rows() == 0) {
      throw new InputException(file + ": there are no values");
    }
    List<TableColumn> chosen = columns.among(file, table);
    List<TableColumn> rest = new ArrayList<>(table);
    rest.removeAll(new HashSet<>(chosen));
    Optional<TableColumn> tone = rest.stream().filter(MeasuredTable::tellsTonesApart).findFirst();
    tone.ifPresent(rest::remove);
    List<TableColumn> keys =
        groupBy.columns().isEmpty()
            ? rest.stream().filter(MeasuredTable::tellsLinksApart).toList()
            : groupBy.columns().equals(List.of("none")) ? List.of() : groupBy.among(file, table);
    rest.removeAll(keys);
    List<ValueColumn> values =
        ValueColumn.among(file, chosen.isEmpty() ? rest : chosen, columns, isReal);
    if (values.isEmpty()) {
      throw new InputException(
          "%s: none of its columns looks like a channel: %s; name one with %s"
              .formatted(file, list(names(table)), columns.option()));
    }
    List<TableColumn> used = values.stream().flatMap(value -> value.parts().stream()).toList();
    Stream.concat(used.stream(), tone.stream()).forEach(TableColumn::requireSound);
    keys.forEach(TableColumn::requireLabels);
    Set<TableColumn> taken = new HashSet<>(used);
    rest.removeIf(
        column -> taken.contains(column) || column.items().stream().anyMatch(taken::contains));
    Optional<Time> time =
        rest.stream()
            .flatMap(column -> Time.of(column).stream())
            .findFirst()
            .map(found -> found.withDates(file, rest));
    time.flatMap(Time::dates).ifPresent(rest::remove);
    time.ifPresent(found -> rest.remove(found.column()));
    return new MeasuredTable(table.get(0).rows(), values, keys, tone, time, rest);
  }

  /** What the keys call a row's link; empty without keys. */
  public String link(int row) {
    return keys.stream().map(key -> key.label(row)).collect(Collectors.joining(":"));
  }

  /** The columns that were left out and might name links, as their headings say nothing else. */
  public List<LeftOutColumn> possibleKeys() {
    return leftOut.stream()
        .filter(
            column ->
                column.kind() == TableColumn.Kind.TEXT
                    || (column.kind() == TableColumn.Kind.REAL
                        && !column.heading().isQuantity()
                        && mayBeNames(column)))
        .map(
            column ->
                new LeftOutColumn(column.name(), column.hasNumbers(), row -> column.key((int) row)))
        .toList();
  }

  public static List<String> names(List<TableColumn> columns) {
    return columns.stream().map(TableColumn::name).toList();
  }

  /** Names for a message: all of a few, or the ends of many. */
  public static String list(List<String> names) {
    return Words.printable(
        names.size() <= 8
            ? String.join(", ", names)
            : "%s, %s, ... %s (%s in all)"
                .formatted(names.get(0), names.get(1), names.get(names.size() - 1), names.size()));
  }

  /** A frequency that hops from packet to packet is not a tone of one response. */
  private static boolean tellsTonesApart(TableColumn column) {
    int rows = column.rows();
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

  /** Under a heading such as rx or antenna, numbers are names only if few, whole and positive. */
  private static boolean tellsLinksApart(TableColumn column) {
    int rows = column.rows();
    Heading heading = column.heading();
    if (heading.name().equals("link")) {
      return true;
    }
    boolean names =
        heading.isFrequency()
            || ((heading.namesLinks() || heading.name().equals("id")) && mayBeNames(column));
    // Names repeat: ten times in a long table, and twice in a short one.
    int mostNames = Math.max(rows / 10, heading.isFrequency() ? 0 : Math.min(10, rows / 2));
    return names && column.distinctValues() > 1 && column.distinctValues() <= mostNames;
  }

  private static boolean mayBeNames(TableColumn column) {
    return IntStream.range(0, column.rows())
        .allMatch(row -> column.key(row) >= 0 && column.key(row) % 1 == 0);
  }
}
