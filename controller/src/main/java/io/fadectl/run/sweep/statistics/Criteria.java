package io.fadectl.run.sweep.statistics;

import io.fadectl.run.report.Verdict;
import io.fadectl.run.sweep.results.PointResult;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What is asked of a sweep's results.
 *
 * @param failedAs the figures that a failed point counts as. If there are any, failed points are
 *     expected, as where a link is dead, and do not fail the sweep by themselves.
 */
public record Criteria(
    List<Requirement> requirements, Margin margin, Map<String, Double> failedAs) {
  public Criteria {
    requirements = List.copyOf(requirements);
    failedAs = Map.copyOf(failedAs);
  }

  /** The figures that every point must give. */
  public List<String> requiredFigures() {
    return requirements.stream().map(Requirement::figure).distinct().toList();
  }

  /** Those that are not one of a list of limits. */
  public List<Requirement> withThresholds() {
    return requirements.stream().filter(each -> !each.isListed()).toList();
  }

  /** The losses of the limits that were given as lists, in ascending order. */
  public List<Double> listedLossesDb() {
    return requirements.stream()
        .filter(Requirement::isListed)
        .flatMap(each -> each.upToDb().stream())
        .distinct()
        .sorted()
        .toList();
  }

  /** One requirement for each figure and direction, which is all that a comparison takes of it. */
  public List<Requirement> directions() {
    Set<String> seen = new HashSet<>();
    return requirements.stream().filter(r -> seen.add(r.higherIsBetter() + r.figure())).toList();
  }

  /** What a point counts as in a figure. It is empty if it does not count. */
  public Optional<Double> value(PointResult point, String figure) {
    return point.result() == Verdict.FAILED
        ? Optional.ofNullable(failedAs.get(figure))
        : point.figure(figure);
  }
}
