package io.fadectl.measure.sounding;

import static java.util.Objects.requireNonNull;

import io.fadectl.Futures;
import io.fadectl.InputException;
import io.fadectl.device.DeviceException;
import io.fadectl.formats.arrays.NpyWriter;
import io.fadectl.formats.measurements.SoundingSidecar;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.MappingCost;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.schedule.Run;
import io.fadectl.sounder.ScanPlan;
import io.fadectl.sounder.Sounder;
import io.fadectl.text.OutputFile;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import io.fadectl.time.VirtualClock;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One sounding: plays the profile on the bench's devices, if it has any, and samples beside them.
 */
public final class Sounding {
  /** The run goes on this much longer, so that the last burst has a channel and can be fetched. */
  private static final long OVERRUN_NS = Times.SECOND;

  /**
   * The files of a sounding.
   *
   * @param exact for the exact responses at the same instants
   * @param through a calibration to divide by
   */
  public record Paths(Path output, Optional<Path> exact, Optional<Path> through) {}

  /** How it went. Whatever the failure, the samples that were finished are in the files. */
  public record Summary(
      long samples, long planned, Optional<RunReport> run, Optional<String> failure) {}

  private final Profile profile;
  private final SoundingOptions options;
  private final Sounder sounder;
  private final BurstSampler sampler;
  private final NanoClock clock;
  private final FrameSequence sequence;
  private final Optional<TurnSchedule> turns;
  private final @Nullable Run run;
  private final List<Double> timesS = new ArrayList<>();
  private volatile boolean stopped;
  private volatile @Nullable String failure;
  private long timeZeroNs;
  private long scanNs;

  /** The clock must be the one that the bench's devices were given. */
  public Sounding(
      Profile profile,
      Bench bench,
      RunOptions runOptions,
      SoundingOptions options,
      NanoClock clock,
      Consumer<String> log) {
    this.profile = profile;
    this.options = options;
    this.clock = clock;
    sounder =
        bench
            .sounder()
            .orElseThrow(
                () ->
                    new InputException(
                        "the bench has no sounder; add a 'sounder' section, or use a device that"
                            + " has one"));
    sampler = new BurstSampler(profile, sounder, options, log);
    // Instruments that the host steps take unknown time, so their run lasts until it is stopped.
    long durationNs =
        sounder.timed()
            ? profile.durationNs() + OVERRUN_NS + options.burst() * sampler.plan().scanNs()
            : Profile.MAX_TIME_NS;
    FrameSequence planned =
        FrameSequence.of(profile.withTimes(profile.startNs(), durationNs, profile.period()));
    turns =
        options.unfaded() ? TurnSchedule.of(profile, bench, options.interval()) : Optional.empty();
    sequence = turns.map(schedule -> schedule.frames(planned)).orElse(planned);
    run = bench.devices().isEmpty() ? null : new Run(sequence, bench, runOptions, clock, log);
  }

  /** Ends the sounding after the sample that is being taken. Any thread may call it. */
  public void stop() {
    stopped = true;
  }

  /** The report of the run, if it has been played; also after {@link #perform} has thrown. */
  public Optional<RunReport> report() {
    return Optional.ofNullable(run).filter(Run::isOver).map(Run::report);
  }

  public Summary perform(Paths paths) {
    ScanPlan plan = sampler.plan();
    Optional<ThroughCalibration> through =
        paths.through().map(path -> new ThroughCalibration(path, plan));
    if (paths.exact().isPresent() && run == null) {
      throw new InputException("--truth needs a device that plays the profile");
    }
    Optional<ExactResponses> exactResponses =
        paths.exact().map(path -> new ExactResponses(sequence, plan));
    try (sounder;
        NpyWriter output = writer(paths.output());
        NpyWriter exactFile = paths.exact().map(this::writer).orElse(null)) {
      String identity = "";
      Optional<RunReport> report = Optional.empty();
      try {
        identity = sampler.open();
        report =
            sample(
                (responses, instantsNs) -> {
                  through.ifPresent(calibration -> calibration.apply(responses));
                  output.write(responses, responses.length);
                  exactResponses.ifPresent(
                      t -> requireNonNull(exactFile).write(t.at(instantsNs), responses.length));
                  timesS.add((profile.startNs() + mean(instantsNs)) / 1e9);
                  turns.ifPresent(schedule -> schedule.note(instantsNs));
                  scanNs =
                      Math.max(scanNs, instantsNs[0][plan.pairs().size() - 1] - instantsNs[0][0]);
                });
      } catch (DeviceException e) {
        failure = e.getMessage();
      }
      if (!timesS.isEmpty()) {
        String sidecar = sidecar(identity, report).text();
        commit(output, paths.output(), sidecar);
        paths.exact().ifPresent(path -> commit(requireNonNull(exactFile), path, sidecar));
      }
      return new Summary(
          timesS.size(),
          sampler.count(),
          report,
          Optional.ofNullable(failure).map(cause -> "the sounder: " + cause));
    }
  }

  private Optional<RunReport> sample(BurstSampler.Sink sink) {
    Run playing = run;
    if (playing == null) {
      timeZeroNs = clock.nowNs();
      sampleUntilOver(sink, () -> false);
      return Optional.empty();
    }
    if (clock instanceof VirtualClock virtual) {
      // On a virtual clock only the run's thread exists, so it takes each sample when it is due.
      virtual.onAdvance(() -> takeDue(sink));
      return Optional.of(playing.play());
    }
    var over = new AtomicBoolean();
    var sampling =
        CompletableFuture.runAsync(
            () -> sampleUntilOver(sink, over::get),
            work -> Times.startDaemon("fadectl-sounder", work));
    try {
      return Optional.of(playing.play());
    } finally {
      over.set(true);
      Futures.joinAll(List.of(sampling));
    }
  }

  private void sampleUntilOver(BurstSampler.Sink sink, BooleanSupplier runIsOver) {
    while (!runIsOver.getAsBoolean() && takeDue(sink)) {
      clock.parkUntil(clock.nowNs() + Math.min(20 * Times.MS, sampler.dueNs() - runTimeNs()));
    }
  }

  /** Takes the samples that are due. If no more are to come, it stops the run and returns false. */
  private boolean takeDue(BurstSampler.Sink sink) {
    boolean more = false;
    try {
      while (wantsMore() && runTimeNs() >= sampler.dueNs() + Times.MS) {
        sampler.take(this::runTimeNs, sink);
      }
      more = wantsMore();
    } catch (DeviceException e) {
      failure = e.getMessage();
    } finally {
      if (!more && run != null) {
        run.finish();
      }
    }
    return more;
  }

  private static double mean(long[][] values) {
    return Stream.of(values).flatMapToLong(LongStream::of).asDoubleStream().average().orElseThrow();
  }

  private boolean wantsMore() {
    return !stopped && failure == null && !sampler.finished();
  }

  private long runTimeNs() {
    return run == null ? clock.nowNs() - timeZeroNs : run.runTimeNs();
  }

  private NpyWriter writer(Path path) {
    return new NpyWriter(path, sampler.count(), profile.links().size(), options.tones());
  }

  private static void commit(NpyWriter file, Path path, String sidecar) {
    file.commit();
    if (!OutputFile.isStream(path)) {
      OutputFile.write(SoundingSidecar.of(path), sidecar);
    }
  }

  private SoundingSidecar sidecar(String identity, Optional<RunReport> report) {
    ScanPlan plan = sampler.plan();
    return new SoundingSidecar(
        SoundingSidecar.VERSION,
        plan.pairs().stream().map(ScanPlan.Pair::link).toList(),
        IntStream.range(0, plan.tones())
            .mapToObj(tone -> plan.carrierHz() + plan.offsetHz(tone))
            .toList(),
        timesS,
        options.burst(),
        scanNs / 1e9,
        report.map(r -> r.devices().get(0).mapping()).map(MappingCost::backOffDb).orElse(0.0),
        sampler.finished(),
        identity,
        turns.map(TurnSchedule::turns));
  }
}
