package io.fadectl.run.sweep.report;

import io.fadectl.notation.Words;
import io.fadectl.run.report.JunitXml;
import io.fadectl.run.report.Pace;
import io.fadectl.run.report.Release;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Manifest;
import io.fadectl.run.sweep.results.PointResult;
import io.fadectl.run.sweep.results.SweepResults;
import io.fadectl.run.sweep.statistics.Comparison;
import io.fadectl.run.sweep.statistics.Criteria;
import io.fadectl.run.sweep.statistics.Curve;
import io.fadectl.run.sweep.statistics.Requirement;
import io.fadectl.run.sweep.statistics.Threshold;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** All that is concluded from a sweep. This is the one place that decides whether it passed. */
public final class Findings {
  /** How a sweep went. */
  public enum Result {
    PASS,
    /**
     * Nothing has failed, but a comparison is {@linkplain Comparison.Verdict#UNDECIDED undecided}.
     */
    UNDECIDED,
    FAIL;

    @Override
    public String toString() {
      return Words.label(this);
    }
  }

  final SweepResults results;
  final Optional<SweepResults> baseline;
  final Criteria criteria;

  private final List<Threshold> thresholds = new ArrayList<>();
  private final List<Comparison> comparisons;
  private final List<JunitXml.Case> checks = new ArrayList<>();

  /** Those of the checks that are only undecided. */
  private final List<JunitXml.Case> undecided = new ArrayList<>();

  private final List<String> withoutThreshold = new ArrayList<>();

  public Findings(SweepResults results, Optional<SweepResults> baseline, Criteria criteria) {
    this.results = results;
    this.baseline = baseline;
    this.criteria = criteria;
    comparisons = baseline.map(old -> Comparison.all(results, old, criteria)).orElse(List.of());
    checkPoints();
    for (Requirement requirement : criteria.requirements()) {
      grid().fadings().forEach(fading -> check(requirement, fading));
    }
    comparisons.stream().filter(each -> each.lossDb().isEmpty()).forEach(this::checkCurve);
  }

  public Result result() {
    if (checks.stream()
        .anyMatch(check -> !check.problems().isEmpty() && !undecided.contains(check))) {
      return Result.FAIL;
    }
    return undecided.isEmpty() ? Result.PASS : Result.UNDECIDED;
  }

  public boolean passed() {
    return result() == Result.PASS;
  }

  public boolean hasDeviceFault() {
    return !results.with(Verdict.DEVICE_FAULT::equals).isEmpty();
  }

  /** Why the sweep did not pass: a line for each check that failed. */
  public List<String> problems() {
    return checks.stream()
        .filter(check -> !check.problems().isEmpty())
        .map(
            check -> {
              int more = check.problems().size() - 1;
              return check.problems().get(0) + (more == 0 ? "" : " (and " + more + " more)");
            })
        .toList();
  }

  public List<Threshold> thresholds() {
    return List.copyOf(thresholds);
  }

  public Curve curve(String figure, String fading) {
    return Curve.of(results.points(), grid(), figure, fading, criteria);
  }

  /** The results in a few lines. */
  public List<String> summary() {
    List<String> lines = new ArrayList<>(List.of(FindingsText.counts(results)));
    lines.addAll(FindingsText.texts(results));
    Map<String, Double> snrsDb = results.losslessSnrsDb();
    for (Threshold each : thresholds) {
      lines.add(
          FindingsText.subject(each.requirement().condition(), each.fading())
              + " holds "
              + FindingsText.threshold(each, grid())
              + FindingsText.asSnrs(each.lossDb(), grid(), snrsDb));
    }
    withoutThreshold.forEach(
        subject ->
            lines.add(
                subject
                    + " has no threshold, since points that it needs were not played, or had no"
                    + " clean channel"));
    lines.addAll(listedLimits());
    for (Comparison each : comparisons) {
      if (each.lossDb().isEmpty() && each.seeds() >= 2) {
        lines.add(
            FindingsText.subject(each.figure(), each.fading())
                + " against the baseline: "
                + FindingsText.change(each, grid())
                + (isSettled(each) ? "; " + FindingsText.couldHide(each) : ""));
      }
    }
    baseline.ifPresent(
        old -> lines.addAll(FindingsText.differences(results.manifest(), old.manifest())));
    return lines;
  }

  /** What a comparison could not settle, and other doubts. None of it fails the sweep. */
  public List<String> caveats() {
    List<String> lines = new ArrayList<>();
    if (results
        .manifest()
        .findProvenance()
        .filter(made -> made.scriptDigests().size() > 1)
        .isPresent()) {
      lines.add(
          "the test's script was changed between the sweep's points; the folder has a copy of each"
              + " version");
    }
    List<Pace> distorting = paces().stream().filter(Pace::distortsRates).toList();
    if (!distorting.isEmpty()) {
      lines.add(
          "at " + Words.count(distorting.size(), "point") + " " + Pace.distortion(distorting));
    }
    for (Comparison curve : comparisons.stream().filter(each -> each.lossDb().isEmpty()).toList()) {
      String subject = FindingsText.subject(curve.figure(), curve.fading());
      partsOf(curve)
          .flatMap(each -> FindingsText.collapse(each).stream())
          .findFirst()
          .ifPresent(lines::add);
      if (curve.shape().coarse()) {
        lines.add(
            subject
                + " falls within two steps of loss, so a shift in dB is rough and may be missed;"
                + " use a smaller step");
      }
      if (isSettled(curve)) {
        partsOf(curve)
            .filter(each -> each.verdict() == Comparison.Verdict.UNCONFIRMED)
            .findFirst()
            .ifPresent(
                each ->
                    lines.add(
                        subject
                            + FindingsText.place(each)
                            + " looks worse than the baseline, but too few points differ to be"
                            + " sure; use more seeds"));
      }
    }
    return lines;
  }

  /** The caveats, and then what was printed while the points played. */
  List<String> warnings() {
    return Stream.concat(caveats().stream(), FindingsText.pointWarnings(results).stream()).toList();
  }

  public String junitXml() {
    Manifest manifest = results.manifest();
    Map<String, Object> properties = new LinkedHashMap<>();
    properties.put("points", results.points().size());
    properties.put("back_off_db", manifest.backOffDb());
    properties.put("result", result());
    properties.put("fadectl_version", Release.THIS);
    manifest.labels().forEach((name, value) -> properties.put("label." + name, value));
    double seconds = results.points().values().stream().mapToDouble(PointResult::durationS).sum();
    String variant = "sweep-from-seed-" + grid().seeds().get(0);
    return JunitXml.of(manifest.invocation().profile(), variant, seconds, properties, checks);
  }

  /** Of the points that have one. */
  List<Pace> paces() {
    return results.points().values().stream()
        .flatMap(each -> Stream.ofNullable(each.pace()))
        .toList();
  }

  Grid grid() {
    return results.manifest().grid();
  }

  List<Comparison> comparisons() {
    return comparisons;
  }

  private void checkPoints() {
    List<PointResult> spoilt = results.with(result -> !result.counts());
    checks.add(
        new JunitXml.Case(
            "channel",
            0,
            describe(spoilt, "the point was not clean, so it does not count: "),
            !spoilt.isEmpty()));
    if (!results.manifest().finished()) {
      String problem = "the sweep is not finished; start it again to play what is left";
      checks.add(new JunitXml.Case("completion", 0, List.of(problem), true));
    }
    List<PointResult> failed =
        criteria.failedAs().isEmpty() ? results.with(Verdict.FAILED::equals) : List.of();
    addCheck("command", describe(failed, ""));
  }

  /** A search needs only to hold up to the requirement's loss, or else at the least. */
  private void check(Requirement requirement, String fading) {
    String subject = FindingsText.subject(requirement.condition(), fading);
    Optional<Threshold> threshold = Optional.empty();
    if (!requirement.isListed()) {
      threshold = Threshold.of(results, requirement, fading, criteria);
      threshold.ifPresentOrElse(thresholds::add, () -> withoutThreshold.add(subject));
    }
    boolean search = results.manifest().search();
    double neededDb = requirement.upToDb().orElse(grid().lossesDb().get(0));
    List<String> problems = new ArrayList<>();
    threshold
        .filter(found -> search && found.lossDb().estimate() < neededDb)
        .map(
            found ->
                subject
                    + " must hold at "
                    + FindingsText.decibels(neededDb)
                    + ", and holds "
                    + FindingsText.threshold(found, grid()))
        .ifPresent(problems::add);
    misses(requirement, fading)
        .filter(
            mean -> !search || (problems.isEmpty() && mean.complete() && mean.lossDb() <= neededDb))
        .map(
            mean ->
                subject
                    + " is missed at "
                    + FindingsText.decibels(mean.lossDb())
                    + ": "
                    + FindingsText.mean(mean))
        .toList()
        .forEach(problems::add);
    addCheck(
        subject + (requirement.isListed() ? " at " + FindingsText.decibels(neededDb) : ""),
        problems);
  }

  private Stream<Curve.Mean> misses(Requirement requirement, String fading) {
    return judged(requirement, fading).filter(mean -> !mean.standing(requirement).isMet());
  }

  private Stream<Curve.Mean> judged(Requirement requirement, String fading) {
    return curve(requirement.figure(), fading).means().stream()
        .filter(mean -> requirement.appliesAt(mean.lossDb()) && mean.seeds() + mean.failed() > 0);
  }

  /** For each figure with a list of limits, how many of them it meets. */
  private List<String> listedLimits() {
    List<String> lines = new ArrayList<>();
    for (String figure : criteria.requiredFigures()) {
      List<Requirement> limits =
          criteria.requirements().stream()
              .filter(each -> each.isListed() && each.figure().equals(figure))
              .toList();
      for (String fading : limits.isEmpty() ? List.<String>of() : grid().fadings()) {
        long met =
            limits.stream()
                .filter(
                    limit ->
                        judged(limit, fading).anyMatch(Curve.Mean::complete)
                            && misses(limit, fading).findAny().isEmpty())
                .count();
        lines.add(
            FindingsText.subject(figure, fading)
                + " meets "
                + met
                + " of "
                + Words.count(limits.size(), "limit"));
      }
    }
    return lines;
  }

  private void checkCurve(Comparison curve) {
    String subject = FindingsText.subject(curve.figure(), curve.fading());
    List<String> problems = new ArrayList<>();
    if (curve.seeds() < 2) {
      problems.add(subject + " cannot be compared: fewer than two seeds have it in both sweeps");
    }
    partsOf(curve)
        .filter(Comparison::regression)
        .map(
            each ->
                "regression of "
                    + subject
                    + FindingsText.place(each)
                    + ": "
                    + FindingsText.change(each, grid()))
        .forEach(problems::add);
    boolean hasFailed = !problems.isEmpty();
    if (!hasFailed) {
      partsOf(curve)
          .filter(each -> each.verdict() == Comparison.Verdict.UNDECIDED)
          .map(each -> FindingsText.undecided(each, grid()))
          .forEach(problems::add);
    }
    addCheck(subject + " against the baseline", problems);
    if (!hasFailed && !problems.isEmpty()) {
      undecided.add(checks.get(checks.size() - 1));
    }
  }

  /** Whether no part of a curve's comparison keeps the sweep from passing. */
  private boolean isSettled(Comparison curve) {
    return partsOf(curve)
        .noneMatch(each -> each.regression() || each.verdict() == Comparison.Verdict.UNDECIDED);
  }

  /** A whole curve's comparison, and those at each of its losses. */
  private Stream<Comparison> partsOf(Comparison curve) {
    return comparisons.stream()
        .filter(
            each ->
                each.figure().equals(curve.figure())
                    && each.higherIsBetter() == curve.higherIsBetter()
                    && each.fading().equals(curve.fading()));
  }

  private void addCheck(String name, List<String> problems) {
    checks.add(new JunitXml.Case(name, 0, problems, false));
  }

  private static List<String> describe(List<PointResult> points, String preface) {
    return points.stream().map(each -> each.point() + ": " + preface + each.problem()).toList();
  }
}
