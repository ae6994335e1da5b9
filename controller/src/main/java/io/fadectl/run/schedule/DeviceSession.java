package io.fadectl.run.schedule;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceException;
import io.fadectl.device.FrameRange;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.PlaybackDevice;
import io.fadectl.device.Reconnector;
import io.fadectl.device.RunSetup;
import io.fadectl.device.TimedDevice;
import io.fadectl.frames.FrameSource;
import io.fadectl.notation.Quantity;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.feed.FrameFeed;
import io.fadectl.run.feed.KeptFrames;
import io.fadectl.run.feed.Load;
import io.fadectl.run.feed.WarmUp;
import io.fadectl.run.report.DeviceKind;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One device's part in a run, and the one place where faults of any driver are handled. The steps
 * connect, configure, play and finish come in that order, each on any one thread.
 */
final class DeviceSession {
  /** How long to keep trying to reach a device in order to put it in its safe state. */
  private static final long SAFE_STATE_NS = 1500 * Times.MS;

  /** How long to wait for a full heap to be freed, in order to put a device in its safe state. */
  private static final long FULL_HEAP_NS = 60 * Times.SECOND;

  /**
   * How long to keep trying once the heap has been full, which may break connection after
   * connection.
   */
  private static final long SAFE_STATE_AFTER_FULL_HEAP_NS = 15 * Times.SECOND;

  private static final int MAX_LISTED_FAULTS = 1000;

  private final BenchDevice benchDevice;
  private final Device device;
  private final RunOptions options;
  private final MasterClock master;
  private final NanoClock clock;
  private final StopRequest stop;
  private final ThreadFailures threadFailures;
  private final ReconnectBudget budget;
  private final Consumer<String> runLog;

  /** Puts the device's name in front. */
  private final Consumer<String> log;

  private final Consumer<DeviceReport.Fault> faultLog;
  private final Reconnector reconnector;
  private final List<DeviceReport.Fault> faults = new CopyOnWriteArrayList<>();
  private final AtomicInteger reconnects = new AtomicInteger();

  private volatile DevicePlan plan;
  private volatile List<String> notes = List.of();
  private volatile List<DeviceReport.Snr> snrs = List.of();
  private volatile @Nullable Player player;

  /** A second source of the frames, on which the warm-up rehearses and the digest checks. */
  private volatile @Nullable FrameSource spare;

  private volatile @Nullable String identity;
  private volatile @Nullable String failure;
  private volatile @Nullable Boolean safe;
  private volatile boolean over;
  private volatile long framesDueAtFailure;
  private volatile boolean connected;
  private boolean configureAttempted;

  private volatile Optional<OpenDevices> openDevices = Optional.empty();

  DeviceSession(
      DevicePlan plan,
      RunOptions options,
      MasterClock master,
      StopRequest stop,
      ThreadFailures threadFailures,
      Consumer<String> log,
      Consumer<DeviceReport.Fault> faultLog) {
    this.faultLog = faultLog;
    this.plan = plan;
    this.options = options;
    this.master = master;
    this.stop = stop;
    this.threadFailures = threadFailures;
    budget = new ReconnectBudget(options.reconnectNs());
    benchDevice = plan.benchDevice();
    device = benchDevice.device();
    clock = master.host();
    runLog = log;
    this.log = text -> log.accept(benchDevice.name() + ": " + text);
    reconnector = new Reconnector(device, clock, stop::isRequested);
  }

  /** Takes the device from these if it is among them, and leaves it there after a faultless run. */
  void keepOpenIn(OpenDevices open) {
    openDevices = Optional.of(open);
  }

  void connect() {
    Optional<OpenDevices.Open> kept = openDevices.flatMap(open -> open.take(benchDevice.name()));
    if (kept.isPresent()) {
      identity = kept.get().identity();
      connected = true;

      return;
    }
    try {
      stop.interruptibly(
          () -> {
            identity = reconnector.connect();
            connected = true;
          });
    } catch (DeviceException e) {
      if (stop.isRequested()) {
        String cause = "the run was stopped before a connection was made: " + cause(e);
        faults.add(new DeviceReport.Fault(plan.setup().startNs() / 1e9, cause));
      } else {
        fail(cause(e));
      }
    }
  }

  /** Disconnects while the run waits for its start, since some devices drop an idle connection. */
  void disconnect() {
    device.disconnect();
    connected = false;
  }

  /** Takes the plan that was made with the device's real limits, and opens its sources. */
  void prepare(DevicePlan finalPlan, boolean isMaster, long maxSkewNs, LongSupplier stalledNs) {
    plan = finalPlan;
    snrs = plan.snrs();
    if (!(device instanceof PlaybackDevice)) {
      tellNotes();
    }
    player = Player.of(plan, master, isMaster, maxSkewNs, stalledNs);
    spare = plan.mapping().sequence().open();
  }

  /** Readies the frames for time zero; see {@link WarmUp#run}. */
  Load warmUp(boolean cold, BooleanSupplier over) {
    FrameFeed feed = requireNonNull(player).feed().orElse(null);
    if (feed == null || stop.isRequested()) {
      return Load.NONE;
    }
    feed.buildLookAhead();
    long leadNs = device instanceof TimedDevice ? options.leadNs() : 0;
    var warmUp = new WarmUp(plan.mapping(), requireNonNull(spare), leadNs, clock);
    Load atStart = warmUp.run(cold, over);
    feed.expect(atStart);
    if (plan.mapping().sequence().times().durationNs() <= leadNs) {
      // All of it is sent before time zero.
      return Load.NONE;
    }
    Load load = atStart.orHeavier(warmUp.whereBusiest(over));
    load.leadWarning(plan.mapping().sequence().times().period(), leadNs)
        .ifPresent(warning -> runLog.accept(warning.text(options.wording())));
    return benchDevice.isEmbedded() ? load.withSimulator() : load;
  }

  /**
   * The device may have restarted or hung up during a long wait, or since an earlier run, so it
   * then gets a second try.
   */
  void configure(boolean mayHaveHungUp) {
    try {
      stop.interruptibly(
          () -> {
            configureAttempted = true;
            try {
              device.configure(plan.setup());
            } catch (DeviceException e) {
              if (!mayHaveHungUp || e.isRefusal() || stop.isRequested()) {
                throw e;
              }
              reconnector.reconnect(
                  clock.nowNs() + Reconnector.FIRST_CONTACT_NS, () -> configureAgain(plan.setup()));
            }
          });
      // What such a device does depends on the files that it has just loaded.
      if (device instanceof PlaybackDevice) {
        tellNotes();
      }
    } catch (DeviceException e) {
      if (stop.isRequested()) {
        // A reply may be outstanding, so the safe state needs a new connection.
        connected = false;
      } else {
        fail(cause(e));
      }
    }
  }

  void play() {
    Player current = requireNonNull(player);
    boolean joined = false;
    while (failure == null && !stop.isRequested() && !current.finished()) {
      try {
        if (joined) {
          current.step();
        } else {
          joined = true;
          current.joinRun();
        }
      } catch (DeviceException e) {
        recover(current, e);
      }
    }
  }

  /** Leaves the device in its safe state, if anything was set on it, and lets go of it. */
  void finish() {
    if (over) {
      return;
    }
    boolean keepOpen = false;
    try {
      if (configureAttempted) {
        long endHostNs = stop.endNs();
        makeSafeDespiteFullHeap(endHostNs);
        requireNonNull(player).completeCounters(endHostNs);
      }
      keepOpen =
          openDevices.isPresent()
              && connected
              && failure == null
              && faults.isEmpty()
              && device.alarms().isEmpty();
    } finally {
      try {
        if (keepOpen) {
          openDevices
              .orElseThrow()
              .keep(benchDevice.name(), new OpenDevices.Open(device, requireNonNull(identity)));
        } else {
          device.close();
        }
      } finally {
        over = true;
      }
    }
  }

  /** Fails it before it has connected, because another job has the device. */
  void refuse(Message cause) {
    fail(cause.text(options.wording()));
  }

  boolean failed() {
    return failure != null;
  }

  /** For the digests, once the plan is final. */
  DigestFollower.Share share() {
    Player current = requireNonNull(player);
    return new DigestFollower.Share(
        plan.mapping().sequence(),
        plan.mapping(),
        current.feed().map(FrameFeed::kept).orElse(KeptFrames.NONE),
        requireNonNull(spare),
        () -> current.counters.position,
        this::failed);
  }

  /** The device's report so far. The digests are those that the host computed for its frames. */
  DeviceReport report(SequenceDigest.Digested digests, boolean isMaster) {
    Player current = player;
    FrameCounters counters = current == null ? new FrameCounters() : current.counters;
    boolean counted =
        device instanceof ImmediateDevice immediate
            ? immediate.confirms()
            : device instanceof TimedDevice;
    boolean timed = device instanceof TimedDevice && current != null;
    long applied = counters.applied;
    long late = counters.late;
    long planned = Math.max(applied + late, counters.position);
    if (failure != null && over) {
      // Only an acknowledgement counts as applied, so all that came after the last one is lost.
      planned = Math.max(planned, plannedDespiteFailure());
    }
    return new DeviceReport(
        benchDevice.name(),
        benchDevice.address(),
        identity,
        DeviceKind.of(device),
        plan.setup().paths().size(),
        plan.setup().period().hz(),
        new DeviceReport.Frames(
            planned,
            counted ? applied : null,
            device instanceof PlaybackDevice ? null : late,
            counted ? planned - applied - late : null,
            device instanceof ImmediateDevice ? applied : null,
            counters.overdue,
            counters.resent),
        counters.gapsUntil(failure != null && over ? planned : 0).stream()
            .map(gap -> DeviceReport.Gap.of(gap, plan.mapping().sequence()))
            .toList(),
        new DeviceReport.Health(
            connected && failure == null,
            timed ? counters.rejected : null,
            reconnects.get(),
            counters.restarts,
            List.copyOf(faults),
            failure,
            failure == null && counters.endConfirmed,
            safe),
        new DeviceReport.Digests(digests.digest(), digests.sentDigest(), counters.deviceDigest),
        new DeviceReport.Timing(
            isMaster,
            current != null && !(device instanceof ImmediateDevice) ? counters.skewNs / 1e6 : null,
            timed ? counters.hostSkewNs / 1e6 : null,
            timed && counters.leastMarginNs < Long.MAX_VALUE
                ? (over ? counters.leastMarginNs : counters.marginNs) / 1e6
                : null,
            over && current != null ? current.lateness().orElse(null) : null,
            current == null ? Map.of() : current.lateCauses()),
        new DeviceReport.Remarks(
            notes,
            Stream.concat(
                    device.unconfirmed().stream(),
                    current == null ? Stream.empty() : current.unconfirmed().stream())
                .toList(),
            device.alarms()),
        snrs,
        digests.cost());
  }

  /** The frames that a failed device should have played: all, unless the run was ended early. */
  private long plannedDespiteFailure() {
    if (plan.mapping().sequence().isOpenEnded()) {
      return framesDueAtFailure;
    }
    boolean endedEarly =
        stop.isRequested(StopRequest.Reason.FINISHED)
            || stop.isRequested(StopRequest.Reason.INTERRUPTED);
    if (!endedEarly) {
      return plan.setup().frames().count();
    }
    return player == null ? 0 : player.dueBy(stop.endNs() - master.timeZeroNs());
  }

  private void tellNotes() {
    List<String> warnings = plan.warnings(options.wording());
    List<String> plain = plan.notes();
    plain.forEach(log);
    warnings.forEach(warning -> runLog.accept("warning: " + benchDevice.name() + ": " + warning));
    notes =
        Stream.concat(plain.stream(), warnings.stream().map(line -> "warning: " + line)).toList();
  }

  private void recover(Player current, DeviceException fault) {
    recordFault(current, fault);
    if (options.onFault() == RunOptions.OnFault.ABORT) {
      fail(cause(fault));
      stop.request(StopRequest.Reason.ABORTED);
    } else if (!current.canResume()) {
      fail(cause(fault));
    } else if (!budget.allowsRetry(clock.nowNs(), current.counters.confirmedNs)) {
      fail(cause(fault) + ", and it kept failing for " + Quantity.formatNs(options.reconnectNs()));
    } else {
      log.accept(cause(fault) + "; reconnecting");
      try {
        stop.interruptibly(() -> reconnect(current));
      } catch (DeviceException e) {
        // If the run is ending, the attempt at the safe state shows whether the device is back.
        if (!stop.isRequested()) {
          fail(cause(fault) + ", and it did not come back: " + cause(e));
        }
      }
    }
  }

  private void recordFault(Player current, DeviceException fault) {
    connected = false;
    long channelTimeNs = plan.mapping().sequence().channelTimeNs(current.commitDue(clock.nowNs()));
    var noticed = new DeviceReport.Fault(channelTimeNs / 1e9, cause(fault));
    faultLog.accept(noticed);
    if (faults.size() < MAX_LISTED_FAULTS) {
      faults.add(noticed);
    }
  }

  private void reconnect(Player current) throws DeviceException {
    long lostNs = clock.nowNs();
    long lastChanceNs = master.timeZeroNs() + current.endNs() + SAFE_STATE_NS;
    clock.sleepUntil(lostNs + budget.pauseNs());
    reconnector.reconnect(Math.min(budget.deadlineNs(), lastChanceNs), () -> restore(current));
    connected = true;
    budget.reconnected(clock.nowNs());
    reconnects.incrementAndGet();
    log.accept("reconnected after " + Quantity.TIME.format((double) (clock.nowNs() - lostNs), 3));
  }

  /** Gives a device that has come back its configuration, and goes on at the current time. */
  private void restore(Player current) throws DeviceException {
    long first = Math.max(current.counters.position, current.commitDue(clock.nowNs()));
    configureAgain(plan.setup().withFrames(new FrameRange(first, current.frameCount - first)));
    current.joinRun();
  }

  private void configureAgain(RunSetup rest) throws DeviceException {
    try {
      if (!device.accept(rest).name().equals(plan.mapping().numberFormat())) {
        throw new InputException("its number format has changed");
      }
      device.configure(rest);
    } catch (InputException e) {
      throw DeviceException.refusal(Message.of("it can no longer play the run: %s", e.unworded()));
    }
  }

  private void confirmEnd(long endHostNs) {
    Player current = requireNonNull(player);
    try {
      if (connected && failure == null) {
        current.confirmEnd(endHostNs);
      }
    } catch (DeviceException e) {
      recordFault(current, e);
    }
  }

  /** The user's test may share the heap, and may have filled it. */
  private void makeSafeDespiteFullHeap(long endHostNs) {
    safe = false;
    long deadlineNs = clock.nowNs() + FULL_HEAP_NS;
    while (true) {
      try {
        threadFailures.guard(() -> confirmEnd(endHostNs));
        makeSafe();
        return;
      } catch (OutOfMemoryError full) {
        threadFailures.fail(full);
        // A command may have been cut off, so the next attempt needs a new connection.
        connected = false;
        if (clock.nowNs() > deadlineNs) {
          throw full;
        }
        clock.sleepUntil(clock.nowNs() + 100 * Times.MS);
      }
    }
  }

  /** Tries the connection that is open and then new ones, even if the driver has a bug. */
  private void makeSafe() {
    if (connected) {
      threadFailures.guard(
          () -> {
            try {
              enterSafeState();
            } catch (DeviceException e) {
              recordFault(requireNonNull(player), e);
            }
          });
    }
    if (Boolean.FALSE.equals(safe) && !threadFailures.guard(this::reconnectForSafeState)) {
      reconnectForSafeState();
    }
  }

  private void reconnectForSafeState() {
    var uncancellable = new Reconnector(device, clock, () -> false);
    long deadlineNs =
        clock.nowNs()
            + (threadFailures.heapWasFull() ? SAFE_STATE_AFTER_FULL_HEAP_NS : SAFE_STATE_NS);
    try {
      try {
        uncancellable.reconnect(deadlineNs, this::enterSafeState);
      } catch (DeviceException e) {
        if (clock.nowNs() < deadlineNs + SAFE_STATE_NS) {
          throw e;
        }
        // The deadline is long past, so the host must have stalled. Give the device one more try.
        uncancellable.reconnect(clock.nowNs(), this::enterSafeState);
      }
    } catch (DeviceException e) {
      fail("the safe state is not confirmed: " + cause(e));
    }
  }

  private void enterSafeState() throws DeviceException {
    safe = device.enterSafeState() ? true : null;
  }

  private String cause(DeviceException fault) {
    return fault.unworded().text(options.wording());
  }

  private void fail(String cause) {
    if (failure == null && player != null) {
      framesDueAtFailure = player.commitDue(stop.endNs());
    }
    failure = failure == null ? cause : failure + "; " + cause;
  }
}
