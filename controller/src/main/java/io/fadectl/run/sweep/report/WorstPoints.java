package io.fadectl.run.sweep.report;

import static java.util.Comparator.comparingDouble;

import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.PointResult;
import io.fadectl.run.sweep.results.SweepResults;
import io.fadectl.run.sweep.statistics.Requirement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** The points that are worth playing again, to see what went wrong. */
final class WorstPoints {
  private static final int OF_EACH_KIND = 5;

  /** A point, and why it is listed. */
  record Entry(Point point, String reason) {}

  private WorstPoints() {}

  static List<Entry> of(Findings findings) {
    List<Entry> entries = new ArrayList<>();
    findings.results.with(result -> !result.isClean()).stream()
        .sorted(comparingDouble(each -> each.point().lossDb()))
        .limit(2 * OF_EACH_KIND)
        .forEach(
            each -> entries.add(new Entry(each.point(), each.result() + ": " + each.problem())));
    for (Requirement direction : findings.criteria.directions()) {
      findings.baseline.ifPresent(
          old -> entries.addAll(greatestDrops(findings.results, old, direction)));
    }
    for (Requirement requirement : findings.criteria.requirements()) {
      entries.addAll(earliestMisses(findings.results, requirement));
    }
    return entries;
  }

  /** Any radio fails at a great loss, so misses at the least loss come first, then the worst. */
  private static List<Entry> earliestMisses(SweepResults results, Requirement requirement) {
    String figure = requirement.figure();
    ToDoubleFunction<PointResult> value = each -> each.figure(figure).orElseThrow();
    ToDoubleFunction<PointResult> missedAtDb =
        each ->
            requirement.isMetBy(value.applyAsDouble(each))
                ? Double.POSITIVE_INFINITY
                : each.point().lossDb();
    return results.points().values().stream()
        .filter(each -> each.figure(figure).isPresent())
        .filter(
            each ->
                !requirement.isListed()
                    || (requirement.appliesAt(each.point().lossDb())
                        && !requirement.isMetBy(value.applyAsDouble(each))))
        .sorted(
            comparingDouble(missedAtDb)
                .thenComparingDouble(each -> requirement.surplus(value.applyAsDouble(each))))
        .limit(OF_EACH_KIND)
        .map(
            each ->
                new Entry(
                    each.point(), figure + " is " + FindingsText.number(value.applyAsDouble(each))))
        .toList();
  }

  private static List<Entry> greatestDrops(
      SweepResults results, SweepResults baseline, Requirement requirement) {
    record Pair(Point point, double now, double before) {}
    String figure = requirement.figure();
    List<Pair> pairs = new ArrayList<>();
    for (PointResult each : results.points().values()) {
      Optional<Double> before = baseline.find(each.point()).flatMap(old -> old.figure(figure));
      each.figure(figure)
          .flatMap(now -> before.map(was -> new Pair(each.point(), now, was)))
          .ifPresent(pairs::add);
    }
    ToDoubleFunction<Pair> gain =
        pair -> requirement.surplus(pair.now()) - requirement.surplus(pair.before());
    return pairs.stream()
        .filter(pair -> gain.applyAsDouble(pair) < 0)
        .sorted(comparingDouble(gain))
        .limit(OF_EACH_KIND)
        .map(
            pair ->
                new Entry(
                    pair.point(),
                    "%s is %s, and was %s in the baseline"
                        .formatted(
                            figure,
                            FindingsText.number(pair.now()),
                            FindingsText.number(pair.before()))))
        .toList();
  }
}
