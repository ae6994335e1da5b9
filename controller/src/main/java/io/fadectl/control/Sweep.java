package io.fadectl.control;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.fadectl.InputException;
import io.fadectl.device.DeviceException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.run.sweep.DevicePoints;
import io.fadectl.run.sweep.JavaRadioTest;
import io.fadectl.run.sweep.SweepPlan;
import io.fadectl.run.sweep.SweepRunner;
import io.fadectl.run.sweep.report.Findings;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.statistics.Criteria;
import io.fadectl.run.sweep.statistics.Margin;
import io.fadectl.run.sweep.statistics.Requirement;
import io.fadectl.time.NanoClock;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a test once for each seed, added loss and fading, as "fadectl sweep" does, and writes the
 * same folder. Immutable.
 *
 * <pre>{@code
 * Sweep.Result result =
 *     Scenario.load("relay").sweep()
 *         .withSeeds(1, 20)
 *         .withLossDb(0, 30, 5)
 *         .requiring("mbps>=10@15dB")
 *         .run(Path.of("target/tonight"), point -> Map.of("mbps", measureThroughput()));
 * }</pre>
 *
 * <p>Whatever cannot be used is refused with an {@link InputException}.
 */
public final class Sweep {
  /**
   * The channel that is playing.
   *
   * @param lossDb on top of the profile's own
   */
  public record Point(long seed, double lossDb, String fading, Instant timeZero) {}

  /** Measures the radio while a point plays. */
  @FunctionalInterface
  public interface Test {
    /**
     * Returns figures by their names. It is called at time zero, on a thread of its own, which is
     * interrupted if the channel ends first. That, or an exception, makes a failed point. A test
     * that has not ended 3 s after the interrupt stops the sweep.
     */
    Map<String, ? extends Number> measure(Point point) throws Exception;
  }

  /** How a sweep went. */
  public static final class Result {
    private final Findings findings;

    private Result(Findings findings) {
      this.findings = findings;
    }

    /** Whether every point was measured, every requirement holds, and nothing has regressed. */
    public boolean passed() {
      return findings.passed();
    }

    /**
     * Whether it did not pass only because a figure is clearly worse than the baseline's, and there
     * are too few seeds to prove that.
     */
    public boolean isUndecided() {
      return findings.result() == Findings.Result.UNDECIDED;
    }

    /** Why it did not pass; empty if it did. */
    public List<String> problems() {
      return findings.problems();
    }

    /**
     * The loss at which a requirement stops holding. It is infinite if that is beyond either end of
     * the range, and empty if points that it needs were not played on a clean channel.
     *
     * @param requirement as it was given
     * @param fading as it was given, or "profile" if none was
     */
    public OptionalDouble thresholdDb(String requirement, String fading) {
      Requirement wanted = Requirement.parse(requirement);
      return findings.thresholds().stream()
          .filter(each -> each.requirement().equals(wanted) && each.fading().equals(fading))
          .mapToDouble(each -> each.lossDb().estimate())
          .findFirst();
    }

    /**
     * A figure's mean over the seeds. It is empty if no point at that loss gave the figure.
     *
     * @param fading as it was given, or "profile" if none was
     */
    public OptionalDouble mean(String figure, String fading, double lossDb) {
      return findings.curve(figure, fading).means().stream()
          .filter(mean -> mean.lossDb() == lossDb && mean.seeds() > 0)
          .mapToDouble(mean -> mean.value().estimate())
          .findFirst();
    }

    /** The thresholds, the comparisons and the problems, a line each. */
    @Override
    public String toString() {
      return Stream.of(findings.summary(), findings.caveats(), problems())
          .flatMap(List::stream)
          .collect(joining("\n"));
    }
  }

  private final Scenario scenario;
  private final Grid grid;
  private final Criteria criteria;
  private final Optional<Path> baseline;
  private final boolean search;
  private final List<String> lossLinks;
  private final SweepPlan.Existing existing;
  private final Map<String, String> labels;

  Sweep(Scenario scenario) {
    this(
        scenario,
        new Grid(List.of(scenario.seed()), List.of(0.0), List.of(Grid.OWN_FADING)),
        new Criteria(List.of(), Margin.NONE, Map.of()),
        Optional.empty(),
        false,
        List.of(),
        SweepPlan.Existing.CONTINUE_IF_SAME,
        Map.of());
  }

  private Sweep(
      Scenario scenario,
      Grid grid,
      Criteria criteria,
      Optional<Path> baseline,
      boolean search,
      List<String> lossLinks,
      SweepPlan.Existing existing,
      Map<String, String> labels) {
    this.labels = labels;
    this.scenario = scenario;
    this.grid = grid;
    this.criteria = criteria;
    this.baseline = baseline;
    this.search = search;
    this.lossLinks = lossLinks;
    this.existing = existing;
  }

  /** From the first to the last, inclusive. */
  public Sweep withSeeds(long first, long last) {
    return with(new Grid(Grid.seeds(first, last), grid.lossesDb(), grid.fadings()));
  }

  /** The losses that are added to every link, from one end to the other. */
  public Sweep withLossDb(double fromDb, double toDb, double stepDb) {
    return with(new Grid(grid.seeds(), Grid.losses(fromDb, toDb, stepDb), grid.fadings()));
  }

  /** The losses that are added to every link, one by one. */
  public Sweep withLossesDb(double... lossesDb) {
    return with(new Grid(grid.seeds(), Grid.listedLosses(lossesDb), grid.fadings()));
  }

  /** Keeps a text with the results, such as the firmware's version. */
  public Sweep withLabel(String name, String text) {
    Map<String, String> all = new LinkedHashMap<>(labels);
    all.put(name, text);
    return new Sweep(scenario, grid, criteria, baseline, search, lossLinks, existing, all);
  }

  /** Adds the loss only to these links, such as "tx1:*", and not, say, to an interferer's. */
  public Sweep withLossOn(String... links) {
    return new Sweep(scenario, grid, criteria, baseline, search, List.of(links), existing, labels);
  }

  /** Values of a profile's "fading" key, such as "rayleigh", each for every link in turn. */
  public Sweep withFadings(String... fadings) {
    return with(new Grid(grid.seeds(), grid.lossesDb(), List.of(fadings)));
  }

  /**
   * Adds a limit on a figure's mean: {@code mbps>=10} at every loss, or {@code per<=0.1@20dB} up to
   * that one. A list such as {@code mbps>=50@0dB,40@6dB} has one for each loss.
   */
  public Sweep requiring(String requirement) {
    List<Requirement> all = new ArrayList<>(criteria.requirements());
    all.addAll(Requirement.parseAll(requirement));
    return with(new Criteria(all, criteria.margin(), criteria.failedAs()), baseline);
  }

  /** Expects failed points, as where a link is dead, and counts them as this value of a figure. */
  public Sweep countingFailedAs(String figure, double value) {
    if (!Double.isFinite(value)) {
      throw new InputException("a failed point must count as a finite number, and not " + value);
    }
    Map<String, Double> all = new HashMap<>(criteria.failedAs());
    all.put(figure, value);
    return with(new Criteria(criteria.requirements(), criteria.margin(), all), baseline);
  }

  /**
   * Fails if a required figure is worse than in an earlier sweep of the same channels.
   *
   * @param margin how much worse is allowed: "0.5dB", "5%", or a number in the figure's unit
   */
  public Sweep withBaseline(Path folder, String margin) {
    var allowing = new Criteria(criteria.requirements(), Margin.parse(margin), criteria.failedAs());
    return with(allowing, Optional.of(folder));
  }

  /** Plays only the points that find the loss at which each requirement just holds. */
  public Sweep searching() {
    return new Sweep(scenario, grid, criteria, baseline, true, lossLinks, existing, labels);
  }

  /** Replaces any results that the folder has, as a test that runs again and again needs. */
  public Sweep replacing() {
    return new Sweep(
        scenario, grid, criteria, baseline, search, lossLinks, SweepPlan.Existing.REPLACE, labels);
  }

  /**
   * Plays the sweep. If the same one was cut short in this folder, it goes on from there. A folder
   * with any other results is refused, unless the sweep is {@link #replacing}. If the JVM shuts
   * down, the devices are made safe first. An interrupt ends the test that is running, and the
   * sweep returns unfinished, with its reports written and the thread's interrupt status set.
   *
   * @throws DeviceException if a device cannot be reached at the start
   */
  public Result run(Path folder, Test test) throws DeviceException {
    try (ChannelSource source = Methods.worded(scenario::source)) {
      SweepRunner runner = Methods.worded(() -> runner(source, folder, test));
      var unreachable = new AtomicReference<@Nullable DeviceException>();
      var sweeping =
          new Background<Optional<Findings>>(
              () -> {
                try {
                  return Optional.of(runner.run());
                } catch (DeviceException e) {
                  unreachable.set(e);
                  return Optional.empty();
                }
              },
              runner::interrupt);
      try {
        sweeping.thread.join();
      } catch (InterruptedException e) {
        runner.interrupt();
        Thread.currentThread().interrupt();
      }
      return new Result(sweeping.join().orElseThrow(() -> requireNonNull(unreachable.get())));
    }
  }

  private SweepRunner runner(ChannelSource source, Path folder, Test test) {
    FrameSequence channel = source.frames();
    BenchSetup setup = scenario.benchSetup();
    return new SweepRunner(
        new SweepPlan(
            channel,
            grid,
            lossLinks,
            search,
            Optional.empty(),
            SweepPlan.DEFAULT_ATTEMPTS,
            criteria,
            baseline,
            folder,
            existing,
            scenario.invocation(lossLinks),
            labels,
            Stream.concat(source.files().stream(), setup.files().stream()).toList()),
        new DevicePoints(
            () -> setup.bench(channel, Scenario.context()),
            setup::runOptions,
            NanoClock.system(),
            Scenario::inform),
        new JavaRadioTest(
            (at, timeZero) ->
                test.measure(new Point(at.seed(), at.lossDb(), at.fading(), timeZero))),
        Scenario::inform,
        Scenario::warn);
  }

  private Sweep with(Grid changed) {
    return new Sweep(scenario, changed, criteria, baseline, search, lossLinks, existing, labels);
  }

  private Sweep with(Criteria changed, Optional<Path> against) {
    return new Sweep(scenario, grid, changed, against, search, lossLinks, existing, labels);
  }
}
