package io.fadectl.run.schedule;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.frames.FrameSequence;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.feed.Load;
import io.fadectl.run.lock.Claim;
import io.fadectl.run.lock.DeviceLock;
import io.fadectl.run.report.DeviceEvidence;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.report.RunReport;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The engine for devices: plays a sequence on a bench, once. */
public final class Run implements Engine {
  /**
   * Time zero is set this long, plus one lead, after the last device is ready. That leaves time to
   * send the first frames.
   */
  private static final long START_MARGIN_NS = 200 * Times.MS;

  /** Likewise, when an earlier run has just had the code compiled. */
  private static final long WARM_START_MARGIN_NS = 50 * Times.MS;

  /**
   * How long before a scheduled start the devices are configured. It is short, because their clocks
   * drift while they wait.
   */
  private static final Duration SET_UP = Duration.ofSeconds(10);

  private static final Duration SET_UP_TO_LOAD_FILES = Duration.ofMinutes(2);

  /** The warm-up leaves this long before a scheduled start, for the rest of the set-up. */
  private static final Duration AFTER_WARM_UP = Duration.ofMillis(1500);

  /** A run in which no frame fell due is not clean, however quick the user's test was. */
  private static final long SHORTEST_RUN_NS = 10 * Times.MS;

  private static final long LONG_WAIT_NS = Times.SECOND;
  private static final long POLL_NS = 5 * Times.MS;

  private final FrameSequence sequence;
  private final Bench bench;
  private final RunOptions options;
  private final MasterClock master;
  private final List<DeviceSession> sessions;
  private final StopRequest stop;
  private final ThreadFailures threadFailures;
  private final StallProbe stalls;
  private final Consumer<String> log;

  private volatile Supplier<StartTrigger> trigger = () -> StartTrigger.When.READY;
  private volatile RunListener listener = RunListener.NONE;

  /** Whether to exercise the code in full before time zero. */
  private volatile boolean warmUp = true;

  private volatile Optional<OpenDevices> shared = Optional.empty();

  private volatile boolean over;
  private volatile long endedNs = Long.MAX_VALUE;
  private volatile @Nullable Instant startedAt;
  private volatile DigestFollower.AllDigested digestResults;

  /**
   * Checks all that can be checked without the devices.
   *
   * @param log is told of warnings and faults as they happen, on any thread
   * @throws InputException if the bench cannot play the sequence
   */
  public Run(
      FrameSequence sequence,
      Bench bench,
      RunOptions options,
      NanoClock clock,
      Consumer<String> log) {
    this.sequence = sequence;
    this.bench = bench;
    this.options = options;
    this.log = log;
    stalls = new StallProbe(clock);
    master = new MasterClock(clock);
    stop = new StopRequest(clock);
    threadFailures = new ThreadFailures(() -> stop.request(StopRequest.Reason.ABORTED));
    sessions =
        DevicePlan.of(sequence, bench, options).stream()
            .map(
                plan ->
                    new DeviceSession(
                        plan,
                        options,
                        master,
                        stop,
                        threadFailures,
                        log,
                        fault -> listener.fault(plan.benchDevice().name(), fault)))
            .toList();
    digestResults = DigestFollower.AllDigested.none(sessions.size());
  }

  /** Plays as soon as the devices are ready. */
  public RunReport play() {
    return play(trigger, listener);
  }

  /**
   * However it ends, every device that was set up is put in its safe state.
   *
   * @throws InputException if a device's real limits forbid the run; nothing has then been set
   */
  @Override
  public RunReport play(Supplier<StartTrigger> startTrigger, RunListener runListener) {
    trigger = startTrigger;
    listener = runListener;
    // Made now, as there may be no memory for it later.
    Consumer<DeviceSession> finish = DeviceSession::finish;
    try (var lock = new DeviceLock(log)) {
      if (shared.isEmpty()) {
        threadFailures.guard(() -> acquire(lock));
      }
      if (sessions.stream().noneMatch(DeviceSession::failed)) {
        onEveryDevice(DeviceSession::connect);
      }
      if (canGoOn()) {
        threadFailures.guard(this::prepareAndPlay);
      }
      stalls.close();
      onEveryDevice(finish);
    }
    over = true;
    threadFailures.rethrow();
    return report();
  }

  /**
   * For a caller that holds the {@link DeviceLock} itself, and keeps the devices connected before
   * and after the run. Call it before {@link #play}.
   */
  public void share(OpenDevices open) {
    shared = Optional.of(open);

    warmUp = open.takeWarmUp(sequence.shape().floats() * sequence.times().period().hz());
    sessions.forEach(session -> session.keepOpenIn(open));
  }

  /** Whether {@link #play} has come to its end. */
  public boolean isOver() {
    return over;
  }

  @Override
  public boolean isPlaying() {
    return !over && endedNs == Long.MAX_VALUE;
  }

  @Override
  public boolean isStopping() {
    return stop.isRequested();
  }

  @Override
  public boolean playsWhatItHasSent() {
    return runTimeNs() > 0 && report().devices().stream().allMatch(d -> d.health().connected());
  }

  @Override
  public long commitCurrentFrame() {
    long frame = sequence.times().period().indexAt(Math.max(0, Math.min(endedNs, runTimeNs())));
    return Math.min(frame, sequence.commit(runTimeNs() < 0 ? 0 : frame + 1) - 1);
  }

  @Override
  public ThreadFailures failures() {
    return threadFailures;
  }

  @Override
  public void interrupt() {
    stop.request(StopRequest.Reason.INTERRUPTED);
  }

  @Override
  public void finish() {
    stop.request(StopRequest.Reason.FINISHED);
  }

  @Override
  public void finishAfterTest() {
    Times.sleep(SHORTEST_RUN_NS - runTimeNs());
    if (isPlaying()) {
      finish();
    }
  }

  @Override
  public long runTimeNs() {
    return master.runTimeNs();
  }

  @Override
  public Optional<Instant> testStart() {
    return Optional.ofNullable(runTimeNs() < 0 || isStopping() ? null : startedAt);
  }

  @Override
  public Optional<String> overrun() {
    if (isPlaying()) {
      return Optional.empty();
    }
    Message cause = Message.plain("was still running when the channel ended");
    return Optional.of(
        (canGoOn() ? cause.remedy("let it play for longer, with %s", Setting.DURATION) : cause)
            .text(options.wording()));
  }

  @Override
  public RunReport report() {
    boolean wasOver = over;
    DigestFollower.AllDigested digests = digestResults;
    List<DeviceReport> devices =
        IntStream.range(0, sessions.size())
            .mapToObj(i -> sessions.get(i).report(digests.shares().get(i), isMaster(i)))
            .toList();
    Stream<RunReport.Check> evidence =
        devices.stream().map(device -> DeviceEvidence.check(device, bench.maxSkewNs(), wasOver));
    return RunReport.of(
        RunReport.Settings.of(sequence, options.leadNs(), options.safeState()),
        startedAt == null ? null : startedAt.toString(),
        stop.isRequested(StopRequest.Reason.INTERRUPTED),
        digests.whole().digest(),
        Stream.concat(evidence, threadFailures.check(options.wording())).toList(),
        devices,
        List.of());
  }

  private void acquire(DeviceLock lock) {
    lock.acquire(sequence.name(), Claim.of(bench), options.waitNs(), stop::isRequested)
        .filter(refusal -> !stop.isRequested())
        .ifPresent(
            refusal -> {
              List<String> names = bench.devices().stream().map(BenchDevice::name).toList();
              sessions.get(names.indexOf(refusal.device())).refuse(refusal.cause());
            });
  }

  private void prepareAndPlay() {
    long connectedNs = master.host().nowNs();
    List<DevicePlan> plans = DevicePlan.of(sequence, bench, options);
    for (int i = 0; i < plans.size(); i++) {
      sessions.get(i).prepare(plans.get(i), isMaster(i), bench.maxSkewNs(), stalls::stalledNs);
    }
    var follower =
        new DigestFollower(
            sequence, sessions.stream().map(DeviceSession::share).toList(), listener);
    boolean realTime = master.host() == NanoClock.system();
    warmUpDevices();
    boolean waitedLong = master.host().nowNs() - connectedNs > LONG_WAIT_NS;
    awaitTrigger();
    boolean mayHaveHungUp = waitedLong || shared.isPresent();
    if (canGoOn()) {
      onEveryDevice(session -> session.configure(mayHaveHungUp));
    }
    if (canGoOn()) {
      tellListener();
    }
    if (!canGoOn()) {
      return;
    }
    if (realTime && shared.map(open -> open.takeCollection(master.host().nowNs())).orElse(true)) {
      // Collect the garbage of set-up now, so that it causes no pause during the run.
      System.gc();
    }
    setTimeZero();
    if (realTime) {
      stalls.start();
    }
    follower.start(threadFailures);
    onEveryDevice(
        session -> {
          try {
            session.play();
          } catch (RuntimeException | Error thrown) {
            threadFailures.fail(thrown);
          }
          session.finish();
        });
    endedNs = runTimeNs();
    RunReport soFar = report();
    digestResults = follower.close(soFar.problems().isEmpty() && !soFar.interrupted());
  }

  private void warmUpDevices() {
    List<Load> loads =
        sessions.stream().map(session -> session.warmUp(warmUp, this::hasNoTimeToWarmUp)).toList();
    Load.warning(loads, Runtime.getRuntime().availableProcessors())
        .ifPresent(warning -> log.accept(warning.text(options.wording())));
  }

  private boolean hasNoTimeToWarmUp() {
    return stop.isRequested()
        || (trigger.get() instanceof StartTrigger.At at
            && Instant.now().plus(AFTER_WARM_UP).isAfter(at.instant()));
  }

  /** Can be interrupted, because a recorder writes its header here and may block on a pipe. */
  private void tellListener() {
    try {
      stop.interruptibly(() -> listener.ready(report()));
    } catch (InputException e) {
      if (!stop.isRequested()) {
        throw e;
      }
    }
  }

  private void awaitTrigger() {
    boolean hangsUp = isEarly() && shared.isEmpty();
    if (hangsUp) {
      onEveryDevice(DeviceSession::disconnect);
    }
    while (isEarly() && !stop.isRequested()) {
      Times.sleep(POLL_NS);
    }
    if (hangsUp) {
      onEveryDevice(DeviceSession::connect);
    }
  }

  private boolean isEarly() {
    if (trigger.get() instanceof StartTrigger.At at) {
      boolean loadsFiles = bench.playbackDevice().isPresent();
      return Instant.now().plus(loadsFiles ? SET_UP_TO_LOAD_FILES : SET_UP).isBefore(at.instant());
    }
    return trigger.get() == StartTrigger.When.RELEASED;
  }

  private void setTimeZero() {
    Instant now = Instant.now();
    long nowNs = master.host().nowNs();
    long marginNs = warmUp ? START_MARGIN_NS : WARM_START_MARGIN_NS;
    Instant zero =
        trigger.get() instanceof StartTrigger.At at
            ? at.instant()
            : now.plusNanos(marginNs + Math.min(options.leadNs(), Times.SECOND));
    startedAt = zero;
    master.setTimeZero(nowNs + Duration.between(now, zero).toNanos());
  }

  private boolean canGoOn() {
    return !stop.isRequested() && sessions.stream().noneMatch(DeviceSession::failed);
  }

  private boolean isMaster(int index) {
    return bench.master().filter(bench.devices().get(index)::equals).isPresent();
  }

  /**
   * Takes a step on a thread for each device, and waits for all, even if the heap fills meanwhile.
   * A bug in one stops the others.
   */
  private void onEveryDevice(Consumer<DeviceSession> step) {
    List<Thread> threads = new ArrayList<>(sessions.size());
    try {
      for (DeviceSession session : sessions) {
        threads.add(threadFailures.start("fadectl-device", () -> step.accept(session)));
      }
    } catch (OutOfMemoryError noThread) {
      threadFailures.fail(noThread);
    }
    for (int i = 0; i < threads.size(); i++) {
      Times.join(threads.get(i));
    }
  }
}
