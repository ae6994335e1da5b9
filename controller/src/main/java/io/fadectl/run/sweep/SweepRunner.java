package io.fadectl.run.sweep;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import io.fadectl.InputException;
import io.fadectl.device.DeviceException;
import io.fadectl.notation.Words;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.UserTest;
import io.fadectl.run.report.Release;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.sweep.report.Findings;
import io.fadectl.run.sweep.report.ResultsJson;
import io.fadectl.run.sweep.report.SweepCharts;
import io.fadectl.run.sweep.report.SweepPage;
import io.fadectl.run.sweep.results.Difference;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Manifest;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.PointResult;
import io.fadectl.run.sweep.results.Provenance;
import io.fadectl.run.sweep.results.SweepFolder;
import io.fadectl.run.sweep.results.SweepIdentity;
import io.fadectl.run.sweep.results.SweepResults;
import io.fadectl.run.sweep.statistics.Requirement;
import io.fadectl.text.FileClaims;
import io.fadectl.text.InputFile;
import io.fadectl.text.Timestamps;
import io.fadectl.time.NanoClock;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Carries a sweep out, once. It keeps no result in memory while it plays a grid: each goes to the
 * folder, from which the findings are made at the end.
 */
public final class SweepRunner {
  /** Ends the playing early, from within a search or a grid. */
  private static final class Stopped extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private static final int MOST_KEPT_WARNINGS = 10;

  private final SweepPlan plan;
  private final PointJobs jobs;
  private final RadioTest test;
  private final Consumer<String> progressLines;
  private final Consumer<String> warnings;
  private final PointChannels channels;
  private final List<InputFile> scripts;
  private final Map<String, Map<String, String>> channelIdentity;
  private final NanoClock clock = NanoClock.system();
  private boolean allCleanChannels = true;
  private Set<String> latestWarnings = Set.of();
  private volatile @Nullable Job job;
  private volatile boolean interrupted;

  /** It takes the jobs over, and closes them. Both consumers are called only between points. */
  public SweepRunner(
      SweepPlan plan,
      PointJobs jobs,
      RadioTest test,
      Consumer<String> progressLines,
      Consumer<String> warnings) {
    this.plan = plan;
    this.jobs = jobs;
    this.test = test;
    this.progressLines = progressLines;
    this.warnings = warnings;
    channels = new PointChannels(plan, warnings);
    channelIdentity = channels.identify();
    scripts = TestScripts.of(plan.invocation().command());
  }

  /**
   * Plays what is left of the sweep, and writes its reports however that ends. It stops early after
   * {@link #interrupt}, if a device fails in every attempt at a point, or if a test will not end.
   *
   * @throws DeviceException if a device cannot be reached at the start. The folder is then
   *     untouched, as it is when the plan is refused.
   */
  public Findings run() throws DeviceException {
    var earlier = new EarlierSweeps(plan, channels, channelIdentity, warnings);
    Optional<SweepResults> baseline = plan.baseline().map(earlier::baseline);
    try (jobs;
        var folder = new SweepFolder(plan.folder())) {
      Map<Point, PointResult> known = begin(folder, earlier, baseline);
      boolean finished = false;
      Findings findings;
      try {
        finished = play(folder, known);
      } finally {
        findings = new Findings(folder.end(finished), baseline, plan.criteria());
        folder.write(SweepFolder.PAGE, SweepPage.html(findings));
        folder.write(SweepFolder.CHARTS, SweepCharts.svg(findings));
        folder.write(SweepFolder.JUNIT, findings.junitXml());
        folder.write(SweepFolder.RESULTS, ResultsJson.text(findings, plan.baseline()));
      }
      return findings;
    }
  }

  /** Ends the point that is playing, which is then not kept. Any thread may call it. */
  public void interrupt() {
    interrupted = true;
    Optional.ofNullable(job).ifPresent(Job::interrupt);
  }

  /** See {@link Job#mayBeUnsafe}. Any thread may call it. */
  public boolean mayBeUnsafe() {
    return Optional.ofNullable(job).filter(Job::mayBeUnsafe).isPresent();
  }

  /** Makes the last checks and then the folder, and returns the points that are finished. */
  private Map<Point, PointResult> begin(
      SweepFolder folder, EarlierSweeps earlier, Optional<SweepResults> baseline)
      throws DeviceException {
    Optional<SweepResults> stored =
        plan.existing() == SweepPlan.Existing.REPLACE
            ? Optional.empty()
            : folder.stored().filter(found -> !found.points().isEmpty());
    stored.ifPresent(found -> earlier.checkResumable(found, baseline));
    Optional<Double> settledDb =
        stored.or(() -> baseline).map(found -> found.manifest().backOffDb()).or(plan::backOffDb);
    double backOffDb = jobs.prepare(channels, plan.grid(), settledDb, () -> interrupted);

    Manifest manifest = manifest(backOffDb, stored.map(SweepResults::manifest));
    stored.ifPresent(found -> earlier.checkResumable(manifest, found.manifest()));
    baseline.ifPresent(old -> earlier.warnOfDifferences(manifest, old.manifest()));
    List<PointResult> kept = stored.map(found -> found.with(Verdict::counts)).orElse(List.of());
    folder.begin(
        manifest,
        kept,
        Stream.of(plan.inputs(), channels.fadingTables(), jobs.inputs(), scripts)
            .flatMap(List::stream)
            .toList());
    if (stored.isPresent()) {
      progressLines.accept(
          "going on with the sweep begun at %s, which has %s"
              .formatted(manifest.startedAt(), Words.count(kept.size(), "finished point")));
    }
    return kept.stream()
        .collect(toMap(PointResult::point, result -> result, (a, b) -> a, HashMap::new));
  }

  /** It goes on from that of the sweep in the folder, if there is one. */
  private Manifest manifest(double backOffDb, Optional<Manifest> stored) {
    Optional<Provenance> before = stored.flatMap(Manifest::findProvenance);
    Map<String, String> labels = stored.map(Manifest::labels).orElse(plan.labels());
    List<String> scriptDigests =
        new ArrayList<>(before.map(Provenance::scriptDigests).orElse(List.of()));
    TestScripts.digest(scripts)
        .ifPresent(
            digest -> {
              scriptDigests.remove(digest);
              scriptDigests.add(digest);
            });
    var provenance =
        new Provenance(
            new SweepIdentity(channelIdentity, jobs.bench(), jobs.devices()),
            stored.flatMap(Difference::unknownOf).isPresent(),
            Stream.concat(
                    before.stream().flatMap(old -> old.releases().stream()),
                    Stream.of(Release.THIS))
                .distinct()
                .toList(),
            labels,
            List.of(),
            scriptDigests,
            plan.criteria().withThresholds().stream()
                .map(Requirement::condition)
                .distinct()
                .toList(),
            new TreeMap<>(plan.criteria().failedAs()),
            null);
    return new Manifest(
        Manifest.VERSION,
        plan.invocation(),
        plan.grid(),
        plan.search(),
        backOffDb,
        stored.map(Manifest::startedAt).orElseGet(Timestamps::now),
        false,
        provenance);
  }

  /** Says whether no point is left to play. */
  private boolean play(SweepFolder folder, Map<Point, PointResult> known) {
    Grid grid = plan.grid();
    List<Requirement> requirements = plan.criteria().requirements();
    int total =
        plan.search()
            ? ThresholdSearch.usualPoints(grid) * grid.fadings().size() * requirements.size()
            : grid.size();
    var progress = new SweepProgress(known.size(), total, !plan.search());
    Function<Point, PointResult> playing = point -> playAndKeep(point, folder, progress);
    try {
      if (plan.search()) {
        for (String fading : grid.fadings()) {
          for (Requirement requirement : requirements) {
            new ThresholdSearch(
                    grid,
                    fading,
                    requirement,
                    plan.criteria(),
                    point -> known.computeIfAbsent(point, playing))
                .run();
          }
        }
      } else {
        grid.points()
            .filter(point -> !known.containsKey(point))
            .forEach(point -> playAndKeep(point, folder, progress));
      }
      return allCleanChannels;
    } catch (Stopped early) {
      return false;
    }
  }

  private PointResult playAndKeep(Point point, SweepFolder folder, SweepProgress progress) {
    PointResult result = playUntilClean(point, folder.output(point));
    folder.add(result);
    progressLines.accept(progress.after(result));
    allCleanChannels &= result.result().counts();
    if (result.result() == Verdict.DEVICE_FAULT || testStillRuns()) {
      throw new Stopped();
    }
    return result;
  }

  /** What the test gave under a channel that was not clean is thrown away. */
  private PointResult playUntilClean(Point point, Path output) {
    long beganNs = clock.nowNs();
    String digest = channels.digest(point);
    for (int attempt = 1; ; attempt++) {
      Job played = FileClaims.apart(() -> play(point, output));
      if (interrupted) {
        throw new Stopped();
      }
      requireSameInstruments(played.report());
      Verdict verdict = played.report().verdict();
      // A test that was ended because its channel failed has nothing to add.
      boolean endedByItself = played.reading().exitCode() != null;
      String problem =
          played.report().checks().stream()
              .filter(check -> verdict.counts() || endedByItself || !check.blamesTest())
              .flatMap(check -> check.problems().stream())
              .collect(joining("; "));
      if (verdict.counts() || attempt == plan.attempts() || testStillRuns()) {
        return new PointResult(
            point,
            verdict,
            verdict.counts() ? played.reading().exitCode() : null,
            digest,
            verdict.counts() ? played.reading().figures() : Map.of(),
            problem,
            attempt,
            Math.round((clock.nowNs() - beganNs) / 1e6) / 1e3,
            channels.snrsDb(point, played.report().snrs()),
            verdict.counts() ? played.reading().texts() : Map.of(),
            verdict.counts() ? played.report().pace() : null,
            latestWarnings.stream().limit(MOST_KEPT_WARNINGS).toList());
      }
      warnings.accept(point + ": " + problem + "; playing it again");
    }
  }

  /** The job's threads must not wait for a log, so their lines wait for the point's end. */
  private Job play(Point point, Path output) {
    UserTest measure =
        (timeZero, variables, overrun) ->
            withRequiredFigures(test.measure(point, timeZero, variables, output, overrun));
    Set<String> lines = new CopyOnWriteArraySet<>();
    Job next =
        jobs.job(channels, point, JobOptions.of(plan.invocation().profile(), measure), lines::add);
    job = next;
    if (interrupted) {
      next.interrupt();
    }
    try {
      next.play();
    } catch (InputException e) {
      // Once the test runs, a port that fails spoils only this attempt, and is in its report.
      if (!next.testHasStarted()) {
        throw e;
      }
    }
    lines.stream().filter(line -> !latestWarnings.contains(line)).forEach(warnings);
    latestWarnings = lines;
    return next;
  }

  /** After a fault, another unit may answer at a device's address. */
  private void requireSameInstruments(RunReport report) {
    for (int i = 0; i < jobs.devices().size(); i++) {
      SweepIdentity.Instrument known = jobs.devices().get(i);
      String found = report.devices().get(i).identity();
      if (found != null && !found.equals(known.identity())) {
        throw new InputException(
            "%s was %s, and is now %s, so the sweep's points would not be of one bench"
                .formatted(known.name(), Words.quote(known.identity()), Words.quote(found)));
      }
    }
  }

  private boolean testStillRuns() {
    return requireNonNull(job).reading().standing() == UserTest.Standing.STILL_RUNNING;
  }

  private UserTest.Reading withRequiredFigures(UserTest.Reading reading) {
    Set<String> given = reading.figures().keySet();
    return plan.criteria().requiredFigures().stream()
        .filter(figure -> reading.problem().isEmpty() && !given.contains(figure))
        .findFirst()
        .map(figure -> "a required figure is missing: " + Words.unknown("figure", figure, given))
        .map(
            problem ->
                new UserTest.Reading(reading.exitCode(), reading.figures(), Optional.of(problem))
                    .withTexts(reading.texts()))
        .orElse(reading);
  }
}
