package io.fadectl.iq.job;

import io.fadectl.device.SafeState;
import io.fadectl.frames.FrameSequence;
import io.fadectl.iq.SampleEmulator;
import io.fadectl.iq.SamplesUnderWay;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.iq.taps.SequenceTaps;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Quantity;
import io.fadectl.run.UserTest;
import io.fadectl.run.feed.KeptFrames;
import io.fadectl.run.recording.RecordedRun;
import io.fadectl.run.report.DeviceKind;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.report.Pace;
import io.fadectl.run.report.RadioReport;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.schedule.DigestFollower;
import io.fadectl.run.schedule.Engine;
import io.fadectl.run.schedule.RunListener;
import io.fadectl.run.schedule.StartTrigger;
import io.fadectl.run.schedule.ThreadFailures;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The engine for samples. Its clock is their count, so a frame falls due when a receiver reaches
 * it, and none is late or lost. Files are faded before the user's test starts, for it to decode.
 * Pipes and ZeroMQ are served for as long as the test runs.
 */
final class SampleEngine implements Engine {
  /** The longest wait, after the test's end, for samples that it has sent. */
  private static final long DRAIN_NS = Times.SECOND;

  /** After the end of a stream of samples, for a test without a time limit to finish with them. */
  private static final long FINISH_NS = 10 * Times.SECOND;

  private static final long POLL_NS = 5 * Times.MS;
  private static final long NOT_YET = Long.MAX_VALUE;

  private final FrameSequence sequence;
  private final SampleEmulator emulator;
  private final SampleJobs limits;
  private final IqLog log;
  private final boolean onFiles;
  private final NanoClock clock = NanoClock.system();
  private volatile @Nullable Instant testStart;
  private volatile long testStartNs;
  private volatile long endedNs = NOT_YET;
  private volatile boolean stopping;
  private volatile boolean interrupted;
  private volatile @Nullable String digest;
  private @Nullable DigestFollower follower;
  private volatile @Nullable PacedTest pacedTest;

  SampleEngine(FrameSequence sequence, SampleEmulator emulator, SampleJobs limits, IqLog log) {
    this.sequence = sequence;
    this.emulator = emulator;
    this.limits = limits;
    this.log = log;
    onFiles = emulator.ports().stream().allMatch(SamplePort::isFile);
  }

  /** The test as its job is to run it: once the radios have settled, and with its pace measured. */
  UserTest timed(UserTest test) {
    if (onFiles) {
      return test;
    }
    var checked =
        new CheckedTest(test, emulator::furthestNewNs, emulator::radiosThatStay, clock, log);
    var paced = new PacedTest(checked, emulator::furthestNewNs, clock, log);
    pacedTest = paced;
    if (limits.settleNs() == 0) {
      return paced;
    }
    return (portsOpened, variables, overrun) ->
        settle()
            ? paced.run(letTestStart(), variables, overrun)
            : UserTest.Reading.voided(
                "the channel ended before the radios had settled, so the test was not started");
  }

  @Override
  public RunReport play(Supplier<StartTrigger> trigger, RunListener listener) {
    while (trigger.get() == StartTrigger.When.RELEASED && !stopping) {
      Times.sleep(POLL_NS);
    }
    try {
      emulator.run(() -> begin(listener));
    } finally {
      endedNs = clock.nowNs();
      digest = follower == null ? null : follower.close(true).whole().digest();
    }
    failures().rethrow();
    if (!stopping) {
      SamplesUnderWay.warn(sequence, emulator, log);
      if (onFiles && report().result().isClean()) {
        letTestStart();
      }
    }
    return report();
  }

  @Override
  public ThreadFailures failures() {
    return emulator.failures();
  }

  @Override
  public void finish() {
    stopping = true;
    emulator.stop();
  }

  @Override
  public void interrupt() {
    interrupted = true;
    finish();
  }

  @Override
  public void finishAfterTest() {
    long deadlineNs = clock.nowNs() + DRAIN_NS;
    while (!stopping && !emulator.isDrained() && clock.nowNs() < deadlineNs) {
      Times.sleep(POLL_NS);
    }
    finish();
  }

  @Override
  public boolean isStopping() {
    return stopping;
  }

  @Override
  public boolean isPlaying() {
    return endedNs == NOT_YET;
  }

  @Override
  public boolean playsWhatItHasSent() {
    return false;
  }

  /** Just after the last sample that has reached any receiver. */
  @Override
  public long runTimeNs() {
    long samples = emulator.furthestSample();
    return samples == 0 ? -1 : Math.round((samples - 1) * 1e9 / emulator.sampleRateHz()) + 1;
  }

  /** Computing a sample has already committed its frame. */
  @Override
  public long commitCurrentFrame() {
    return Math.max(0, reachedFrames() - 1);
  }

  @Override
  public Optional<Instant> testStart() {
    return Optional.ofNullable(interrupted ? null : testStart);
  }

  @Override
  public Optional<String> overrun() {
    if (interrupted || failures().hasFailed() || emulator.hasStalled()) {
      return Optional.of("was still running when the channel ended");
    }
    if (limits.timeLimitNs().isPresent()) {
      return limits
          .timeLimitNs()
          .filter(limitNs -> clock.nowNs() - testStartNs > limitNs)
          .map(limitNs -> "was still running at its time limit of " + Quantity.formatNs(limitNs));
    }
    return Optional.of(
            "was still running when the channel ended; let it end with the samples, or sooner")
        .filter(any -> !onFiles && !isPlaying() && clock.nowNs() - endedNs > FINISH_NS);
  }

  /** It has the emulator as its one device, and no time zero, as samples keep no host's time. */
  @Override
  public RunReport report() {
    List<RadioReport> radios = emulator.report();
    long frames = reachedFrames();
    boolean stalled = emulator.hasStalled();
    Optional<Pace> pace = Optional.ofNullable(pacedTest).flatMap(PacedTest::pace);
    List<String> warnings =
        Stream.concat(log.warnings().stream(), pace.flatMap(Pace::warning).stream()).toList();
    var device =
        new DeviceReport(
            SampleEmulator.NAME,
            RecordedRun.EMULATED_URI,
            "a software channel at " + Quantity.FREQUENCY.format(emulator.sampleRateHz(), 10),
            DeviceKind.SOFTWARE,
            sequence.links().size(),
            sequence.times().period().hz(),
            new DeviceReport.Frames(frames, frames, 0L, 0L, frames, 0, 0),
            List.of(),
            new DeviceReport.Health(
                !stalled,
                null,
                radios.stream().mapToInt(RadioReport::restarts).sum(),
                0,
                List.of(),
                stalled ? String.join("; ", log.problems()) : null,
                true,
                null),
            new DeviceReport.Digests(digest, null, null),
            new DeviceReport.Timing(true, null, null, null, null, Map.of()),
            new DeviceReport.Remarks(warnings, List.of(), List.of()),
            List.of(),
            null);
    return RunReport.of(
            RunReport.Settings.of(sequence, 0, SafeState.MUTE),
            null,
            interrupted,
            digest,
            emulator.checks(),
            List.of(device),
            radios)
        .withPace(pace.orElse(null));
  }

  private void begin(RunListener listener) {
    if (stopping) {
      return;
    }
    listener.ready(report());
    if (limits.digests() || listener != RunListener.NONE) {
      // To give the same samples again, a recording needs the stored frames that shaped them.
      int ahead =
          listener != RunListener.NONE && sequence.profile().isEmpty()
              ? SequenceTaps.FRAMES_AHEAD
              : 0;
      LongSupplier used =
          () -> Math.min(reachedFrames() + ahead, sequence.commit(reachedFrames() + ahead));
      var all =
          new DigestFollower.Share(
              sequence, null, KeptFrames.NONE, sequence.open(), used, () -> false);
      follower = new DigestFollower(sequence, List.of(all), listener);
      follower.start(failures());
    }
    if (!onFiles) {
      letTestStart();
    }
  }

  /** Waits for as long as a test may run, and says whether the radios have settled. */
  private boolean settle() {
    while (isPlaying() && overrun().isEmpty() && emulator.leastReceivedNs() < limits.settleNs()) {
      Times.sleep(POLL_NS);
    }
    long receivedNs = emulator.leastReceivedNs();
    if (receivedNs < limits.settleNs()) {
      emulator.giveUp(
          "within the time limit a receiver got only %s of the %s to settle; the radios must run before the test starts"
              .formatted(Quantity.formatNs(receivedNs), Quantity.formatNs(limits.settleNs())));
    }
    return receivedNs >= limits.settleNs() && !stopping && !failures().hasFailed();
  }

  /** Its time limit runs from now. Returns its time zero. */
  private Instant letTestStart() {
    Instant now = Instant.now();
    testStartNs = clock.nowNs();
    testStart = now;
    return now;
  }

  /** How many frames the furthest receiver has entered. */
  private long reachedFrames() {
    FrameTimes times = sequence.times();
    return Math.min(times.count(), times.period().countBefore(Math.max(0, runTimeNs())));
  }
}
