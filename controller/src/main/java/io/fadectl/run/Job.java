package io.fadectl.run;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.PlayedSnr;
import io.fadectl.frames.live.Action;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.recording.Recorder;
import io.fadectl.run.report.DeviceKind;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.schedule.Engine;
import io.fadectl.run.schedule.OpenDevices;
import io.fadectl.run.schedule.Run;
import io.fadectl.run.schedule.RunListener;
import io.fadectl.run.schedule.StartTrigger;
import io.fadectl.run.schedule.ThreadFailures;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A channel that an engine plays once, with its live actions, its recording, the user's test and
 * the verdict. {@code run}, {@code emulate}, each point of a sweep and the Java API play through
 * one. Any thread may watch and steer it.
 */
public final class Job {
  private static final long POLL_NS = 2 * Times.MS;

  /** Where a job stands. */
  public enum Phase {
    /** Waits for a call of {@link #start}. */
    WAITING,
    STARTING,
    PLAYING,
    PAUSED,
    ENDED;

    @Override
    public String toString() {
      return Words.label(this);
    }
  }

  private final FrameSequence channel;
  private final ActionLog actionLog;
  private final Engine engine;
  private final JobOptions options;
  private final AtomicReference<StartTrigger> trigger;
  private final Optional<Recorder> recorder;
  private final Map<String, String> variables = new ConcurrentHashMap<>();
  private volatile UserTest.Reading reading = UserTest.Reading.voided("the test was never started");
  private final List<Supplier<RunReport.Check>> addedChecks = new CopyOnWriteArrayList<>();
  private volatile Consumer<RunReport> keeper = report -> {};
  private volatile boolean testHasStarted;
  private volatile List<PlayedSnr> snrs = List.of();
  private volatile @Nullable RunReport finalReport;

  /** The engine plays the action log's sequence, which may go on beyond the channel's own end. */
  public Job(FrameSequence channel, ActionLog actionLog, Engine engine, JobOptions options) {
    this.channel = channel;
    this.actionLog = actionLog;
    this.engine = engine;
    this.options = options;
    trigger = new AtomicReference<>(options.trigger());
    recorder = options.recording().map(path -> new Recorder(path, options.overwrite(), actionLog));
    channel
        .origin()
        .ifPresent(origin -> variables.put(UserCommand.SEED_VARIABLE, "" + origin.seed()));
  }

  /**
   * A job on a bench. It checks all that can be checked without the devices.
   *
   * @param log is told of faults as they happen, on the devices' threads
   */
  public static Job onDevices(
      FrameSequence channel,
      Bench bench,
      RunOptions runOptions,
      JobOptions options,
      NanoClock clock,
      Consumer<String> log) {
    return onDevices(channel, bench, runOptions, options, Optional.empty(), clock, log);
  }

  /**
   * Likewise.
   *
   * @param held the devices of a caller that has locked the bench, and plays job after job on it
   */
  public static Job onDevices(
      FrameSequence channel,
      Bench bench,
      RunOptions runOptions,
      JobOptions options,
      Optional<OpenDevices> held,
      NanoClock clock,
      Consumer<String> log) {
    Optional<BenchDevice> playsFiles = bench.playbackDevice();
    if (playsFiles.isPresent() && options.loop().isPresent()) {
      throw new InputException(
          Message.of("%s plays exported files, so fadectl cannot loop it", playsFiles.get().name())
              .remedy("leave out %s", Setting.LOOP));
    }
    var actionLog =
        new ActionLog(channel, options.loop(), options.steerable() && playsFiles.isEmpty());
    var run = new Run(actionLog.sequence(), bench, runOptions, clock, log);
    held.ifPresent(run::share);
    return new Job(channel, actionLog, run, options);
  }

  /** Tells the user's command where it can steer the job. Call it before {@link #play}. */
  public void setVariable(String name, String value) {
    variables.put(name, value);
  }

  /**
   * Adds to the verdict what is known only once the playing is over. Call it before {@link #play}.
   */
  public void addCheck(Supplier<RunReport.Check> check) {
    addedChecks.add(check);
  }

  /**
   * Has the final report stored before the job counts as ended. If that throws an {@link
   * InputException}, the job is not clean. Call it before {@link #play}.
   */
  public void keepReportWith(Consumer<RunReport> store) {
    keeper = store;
  }

  /**
   * Returns when the playing and the user's test are over; see {@link Engine#play}. If it throws,
   * {@link #report} says why.
   */
  public RunReport play() {
    RunListener listener = recorder.<RunListener>map(r -> r).orElse(RunListener.NONE);
    ThreadFailures failures = engine.failures();
    try {
      Thread playing = failures.start("fadectl-engine", () -> engine.play(trigger::get, listener));
      options.test().ifPresent(test -> failures.guard(() -> runTest(test, playing)));
      Times.join(playing);
      conclude();
    } finally {
      recorder.ifPresent(Recorder::close);
    }
    failures.rethrow();
    return report();
  }

  /** Lets it begin, and says whether it was waiting. */
  public boolean start() {
    return trigger.compareAndSet(StartTrigger.When.RELEASED, StartTrigger.When.READY);
  }

  /** Ends the job now, because it was interrupted. */
  public void interrupt() {
    engine.interrupt();
  }

  /** Ends the job now, because its work is done. */
  public void finish() {
    engine.finish();
  }

  /**
   * Takes an action at the first frame that has not been sent.
   *
   * @throws InputException if the action is invalid
   * @throws IllegalStateException if the job takes no actions, or no more
   */
  public Action.Taken take(Action action) {
    if (!engine.isPlaying() || engine.isStopping()) {
      throw new IllegalStateException("the run is over");
    }
    return actionLog.take(action, nextFrame());
  }

  /** False once it has sent its last frame, or is told to end. */
  public boolean takesActions() {
    return engine.isPlaying() && !engine.isStopping() && !actionLog.isComplete(nextFrame());
  }

  /**
   * Ends the job once the frames that have been sent are played. Returns the index of the first
   * frame that will not be played.
   */
  public long finishSentFrames() {
    return engine.isPlaying() && actionLog.isSteerable() && engine.playsWhatItHasSent()
        ? actionLog.end(nextFrame())
        : finishNow();
  }

  /** Likewise, without waiting for those frames. */
  public long finishNow() {
    if (!engine.isPlaying()) {
      throw new IllegalStateException("the run is over");
    }
    finish();
    return nextFrame();
  }

  public Phase phase() {
    if (finalReport != null || (testHasStarted && !engine.isPlaying())) {
      return Phase.ENDED;
    }
    if (trigger.get() == StartTrigger.When.RELEASED) {
      return Phase.WAITING;
    }
    return runTimeNs() < 0 ? Phase.STARTING : actionLog.isPaused() ? Phase.PAUSED : Phase.PLAYING;
  }

  /** Whether a device has failed, or may not be in its safe state yet. */
  public boolean mayBeUnsafe() {
    return engine.isPlaying() || report().result() == Verdict.DEVICE_FAULT;
  }

  /**
   * Whether a frame has fallen due and each device that still works is past it, at its own rate. A
   * playback device cannot tell.
   */
  public boolean hasPlayed(long frame) {
    if (runTimeNs() < 0 || commitCurrentFrame() < frame) {
      return false;
    }
    double timeS = (channel.times().period().timeNs(frame) - 1) / 1e9;
    return report().devices().stream()
        .filter(device -> device.kind() != DeviceKind.PLAYBACK && device.health().failure() == null)
        .allMatch(device -> (device.frames().planned() - 1) / device.updateRateHz() >= timeS);
  }

  /**
   * Whether the channel is at a time, or beyond it.
   *
   * @throws InputException if a loop never gets there
   */
  public boolean hasReached(long timeNs) {
    FrameTimes times = channel.times();
    if (actionLog.loop().isPresent() && timeNs > times.endNs()) {
      throw new InputException("the loop never reaches " + Quantity.formatNs(timeNs));
    }
    // No frame lies at the very end, so the last frame stands for it.
    long lastNs = times.timeNs(times.count() - 1);
    long wantedNs = timeNs <= times.endNs() ? Math.min(timeNs, lastNs) : timeNs;
    return runTimeNs() >= 0 && actionLog.channelTimeNs(commitCurrentFrame()) >= wantedNs;
  }

  /** See {@link Engine#commitCurrentFrame}. */
  public long commitCurrentFrame() {
    return engine.commitCurrentFrame();
  }

  /** As it was asked for. */
  public FrameSequence channel() {
    return channel;
  }

  public ActionLog actionLog() {
    return actionLog;
  }

  /** Negative before time zero. */
  public long runTimeNs() {
    return engine.runTimeNs();
  }

  public boolean testHasStarted() {
    return testHasStarted;
  }

  /** What the user's test gave, once the job is over. */
  public UserTest.Reading reading() {
    return reading;
  }

  /** The final report, or else the counts so far, without the live changes. */
  public RunReport report() {
    RunReport whole = finalReport;
    return whole != null
        ? whole
        : engine.report().with(options.source(), List.of(), snrs, List.of());
  }

  public RunReport reportWithChanges() {
    return withChanges(report(), List.of());
  }

  private long nextFrame() {
    return channel.times().period().countBefore(Math.max(0, runTimeNs()));
  }

  /** An engine may let the test start only after its own end, so it is asked once more then. */
  private void runTest(UserTest test, Thread playing) {
    while (engine.testStart().isEmpty() && playing.isAlive()) {
      Times.join(playing, POLL_NS);
    }
    Optional<Instant> timeZero = engine.testStart();
    if (timeZero.isPresent()) {
      testHasStarted = true;
      reading = test.run(timeZero.get(), Map.copyOf(variables), engine::overrun);
      engine.finishAfterTest();
    }
  }

  /** The recording holds the report, so its own check comes last. */
  private void conclude() {
    RunReport played = engine.report().withPlayedDigest(channel);
    Map<String, Double> statedSnrsDb = played.statedSnrsDb();
    if (!statedSnrsDb.isEmpty() && played.problems().isEmpty()) {
      snrs = PlayedSnr.of(statedSnrsDb, actionLog.sequence(), playedSpan(played));
    }
    List<RunReport.Check> checks = new ArrayList<>();
    options.expectedDigest().ifPresent(hex -> checks.add(digestCheck(played, hex)));
    addedChecks.forEach(check -> checks.add(check.get()));
    if (options.test().isPresent()) {
      boolean blamesTest = reading.standing() == UserTest.Standing.COUNTS;
      checks.add(new RunReport.Check("command", reading.problem().stream().toList(), blamesTest));
    }
    recorder
        .map(open -> open.finish(withChanges(played, checks)).stream().toList())
        .ifPresent(problems -> checks.add(new RunReport.Check("recording", problems)));
    try {
      keeper.accept(withChanges(played, checks));
    } catch (InputException e) {
      checks.add(new RunReport.Check("report", List.of(Words.reason(e))));
    }
    finalReport = withChanges(played, checks);
  }

  /** Samples may end within a frame, and a device's run outlasts its last frame. */
  private PlayedSnr.Span playedSpan(RunReport played) {
    DeviceReport first = played.devices().get(0);
    return first.kind() == DeviceKind.SOFTWARE
        ? new PlayedSnr.Span(engine.runTimeNs(), /* holdsFrames= */ false)
        : new PlayedSnr.Span(
            Math.round(1e9 * first.frames().planned() / first.updateRateHz()),
            /* holdsFrames= */ true);
  }

  private RunReport withChanges(RunReport report, List<RunReport.Check> checks) {
    List<JsonNode> changes = actionLog.taken(0).stream().<JsonNode>map(Action.Taken::json).toList();
    return report.with(options.source(), changes, snrs, checks);
  }

  private static RunReport.Check digestCheck(RunReport played, String expected) {
    String found = requireNonNullElse(played.digests().digest(), "unknown");
    String asPlayed = requireNonNullElse(played.digests().playedDigest(), found);
    String problem =
        "the digest is "
            + found
            + (asPlayed.equals(found) ? "" : " (as played, " + asPlayed + ")")
            + ", and "
            + expected
            + " was expected";
    boolean matches = found.equals(expected) || expected.equals(played.digests().playedDigest());
    return new RunReport.Check("digest", matches ? List.of() : List.of(problem));
  }
}
