package io.fadectl.measure.validation;

import static java.util.Objects.requireNonNull;

import io.fadectl.measure.validation.theory.Expected;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A statistic at several points, measured in each of the nearly independent batches of a record.
 */
final class Batches {
  private record Part(int batch, double weight, double measured, Expected expected) {
    double deviation() {
      return measured - expected.value();
    }
  }

  private final SortedMap<Double, List<Part>> points = new TreeMap<>();

  /** A batch may come in several parts. */
  void add(double x, int batch, double weight, double measured, Expected expected) {
    points
        .computeIfAbsent(x, key -> new ArrayList<>())
        .add(new Part(batch, weight, measured, expected));
  }

  /**
   * The statistic over the whole record. Its standard errors owe nothing to this record.
   *
   * @param references the same statistic of at least two right channels
   */
  StatisticCurve curve(List<Batches> references) {
    SortedMap<Double, StatisticCurve.Value> values = new TreeMap<>();
    points.forEach(
        (x, parts) -> {
          List<List<Part>> right =
              references.stream().map(other -> requireNonNull(other.points.get(x))).toList();
          int[] batches = right.get(0).stream().mapToInt(Part::batch).distinct().toArray();
          var expected =
              new Expected(
                  mean(parts, part -> part.expected.value()),
                  mean(parts, part -> part.expected.error()),
                  mean(parts, part -> part.expected.slack()),
                  mean(parts, part -> part.expected.excursion()));
          values.put(
              x,
              new StatisticCurve.Value(
                  weight(parts),
                  mean(parts, Part::measured),
                  expected,
                  standardError(right, batches),
                  batches.length * (right.size() - 1)));
        });
    return new StatisticCurve(values);
  }

  /** Each batch adds the variance, from one reference to the next, of its pull on the mean. */
  private static double standardError(List<List<Part>> references, int[] batches) {
    double common = mean(references.stream().flatMap(List::stream).toList(), Part::deviation);
    double[][] pulls = new double[batches[batches.length - 1] + 1][references.size()];
    for (int i = 0; i < references.size(); i++) {
      double total = weight(references.get(i));
      for (Part part : references.get(i)) {
        pulls[part.batch][i] += part.weight / total * (part.deviation() - common);
      }
    }
    return Math.sqrt(Stream.of(pulls).mapToDouble(StatUtils::variance).sum());
  }

  private static double mean(List<Part> parts, ToDoubleFunction<Part> value) {
    return parts.stream().mapToDouble(part -> part.weight * value.applyAsDouble(part)).sum()
        / weight(parts);
  }

  private static double weight(List<Part> parts) {
    return parts.stream().mapToDouble(Part::weight).sum();
  }
}
