package io.fadectl.run.sweep.report;

import static java.util.Comparator.comparingDouble;

import io.fadectl.notation.Numbers;
import io.fadectl.run.UserCommand;
import io.fadectl.run.sweep.results.Invocation;
import io.fadectl.run.sweep.results.Manifest;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.PointResult;
import io.fadectl.run.sweep.results.SweepFolder;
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
    for (Requirement requirement : findings.criteria.requirements()) {
      findings.baseline.ifPresent(
          old -> entries.addAll(greatestDrops(findings.results, old, requirement)));
      entries.addAll(earliestMisses(findings.results, requirement));
    }
    return entries;
  }

  /** A line for a POSIX shell that plays one point of a sweep, into a folder of its own. */
  static String replayCommand(Manifest manifest, Point point) {
    Invocation invocation = manifest.invocation();
    List<String> words = new ArrayList<>(List.of("fadectl", "sweep", invocation.profile()));
    words.addAll(List.of("-o", "replay-" + SweepFolder.outputStem(point).getFileName(), "--force"));
    words.addAll(List.of("--seeds=" + point.seed(), "--loss=" + point.lossText() + "dB"));
    words.add("--fadings=" + point.fading());
    if (manifest.backOffDb() > 0) {
      words.add("--back-off=" + Numbers.format(manifest.backOffDb(), 15) + "dB");
    }
    words.addAll(invocation.options());
    words.add("--");
    words.addAll(invocation.command().isEmpty() ? List.of("YOUR_TEST") : invocation.command());
    return UserCommand.shellLine(words);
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
