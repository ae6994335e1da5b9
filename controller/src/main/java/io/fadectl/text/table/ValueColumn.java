package io.fadectl.text.table;

import io.fadectl.InputException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a table has the channel's values: in one column, or in a real and an imaginary one.
 *
 * @param name without the word for the real part
 * @param isListed whether it is one place of a list, and so a tone of the list's link
 */
public record ValueColumn(
    String name, TableColumn first, @Nullable TableColumn second, boolean isListed) {
  private ValueColumn(String name, TableColumn first, @Nullable TableColumn second) {
    this(name, first, second, false);
  }

  /**
   * Picks the columns that are surest to hold the channel: lists, or else complex values, or else
   * levels, or else signal-to-noise ratios, or else any numbers that are no times, counters or
   * other quantities.
   *
   * @param choice if it names columns, these are they, and all are to be used
   * @param isReal whether the user has said that the values are real
   */
  static List<ValueColumn> among(
      String path, List<TableColumn> columns, MeasuredTable.Choice choice, boolean isReal) {
    boolean chosen = !choice.columns().isEmpty();
    List<TableColumn> lists =
        columns.stream()
            .filter(
                column ->
                    column.kind() == TableColumn.Kind.LIST
                        && (chosen
                            || column.heading().evidence() != Heading.Evidence.SOMETHING_ELSE))
            .toList();
    if (!lists.isEmpty() && (!chosen || lists.size() == columns.size())) {
      return lists.stream().flatMap(list -> ofList(path, list, isReal)).toList();
    }
    List<ValueColumn> complex = new ArrayList<>();
    List<TableColumn> real =
        new ArrayList<>(
            columns.stream().filter(column -> column.kind() == TableColumn.Kind.REAL).toList());
    for (TableColumn column : columns) {
      List<String> partners =
          column.kind() == TableColumn.Kind.REAL ? column.heading().imaginaryParts() : List.of();
      Optional<TableColumn> partner =
          partners.isEmpty()
              ? Optional.empty()
              : real.stream().filter(other -> partners.contains(other.name())).findFirst();
      if (column.kind() == TableColumn.Kind.COMPLEX) {
        complex.add(new ValueColumn(column.name(), column, null));
      } else if (partner.isPresent()) {
        complex.add(new ValueColumn(column.heading().stem(), column, partner.get()));
        real.removeAll(List.of(column, partner.get()));
      } else if (!partners.isEmpty() && column.name().matches("(.*_)?(re|real)")) {
        throw new InputException(
            path + ": the column " + column.name() + " needs a column " + partners.get(0));
      }
    }
    if (chosen
        && (real.size() + complex.stream().mapToInt(each -> each.parts().size()).sum()
                < columns.size()
            || (!complex.isEmpty() && !real.isEmpty()))) {
      throw new InputException(
          path
              + ": "
              + choice.option()
              + " must name columns of numbers, all real, all complex or all lists");
    }
    if (!complex.isEmpty()) {
      return complex;
    }
    return (chosen ? real : surest(real))
        .stream().map(column -> new ValueColumn(column.name(), column, null)).toList();
  }

  public boolean isComplex() {
    return second != null || first.kind() == TableColumn.Kind.COMPLEX;
  }

  public List<TableColumn> parts() {
    return second == null ? List.of(first) : List.of(first, second);
  }

  public double real(int row) {
    return first.real(row);
  }

  public double imaginary(int row) {
    return second == null ? first.imaginary(row) : second.real(row);
  }

  /**
   * Numbers of both signs are the two parts of each tone in turn, whose order does not change a
   * magnitude.
   */
  private static Stream<ValueColumn> ofList(String path, TableColumn list, boolean isReal) {
    list.requireSound();
    List<TableColumn> items = list.items();
    DoubleSummaryStatistics range =
        items.stream()
            .flatMapToDouble(item -> IntStream.range(0, item.rows()).mapToDouble(item::real))
            .filter(Double::isFinite)
            .summaryStatistics();
    if (isReal
        || items.get(0).kind() == TableColumn.Kind.COMPLEX
        || list.heading().statedUnit().isPresent()
        || range.getMin() >= 0
        || range.getMax() <= 0) {
      return items.stream().map(item -> new ValueColumn(list.name(), item, null, true));
    }
    if (items.size() % 2 != 0) {
      throw new InputException(
          "%s: %s has lists of %s numbers of both signs, which cannot be pairs of I and Q; if they are levels, put dB in its heading"
              .formatted(path, list.name(), items.size()));
    }
    return IntStream.range(0, items.size() / 2)
        .mapToObj(
            tone ->
                new ValueColumn(list.name(), items.get(2 * tone), items.get(2 * tone + 1), true));
  }

  private static List<TableColumn> surest(List<TableColumn> columns) {
    Map<Heading.Evidence, List<TableColumn>> ranked = new EnumMap<>(Heading.Evidence.class);
    for (TableColumn column : columns) {
      Heading.Evidence evidence = column.heading().evidence();
      if (evidence == Heading.Evidence.NONE
          ? !column.countsUp()
          : evidence != Heading.Evidence.SOMETHING_ELSE) {
        ranked.computeIfAbsent(evidence, rank -> new ArrayList<>()).add(column);
      }
    }
    return ranked.values().stream().findFirst().orElse(List.of());
  }
}
