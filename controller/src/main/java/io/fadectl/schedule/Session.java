package io.fadectl.schedule;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.bench.Station;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceException;
import io.fadectl.device.FrameRange;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.PlaybackDevice;
import io.fadectl.device.RunSetup;
import io.fadectl.device.TimedDevice;
import io.fadectl.text.Quantity;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One device's part in a run, and the one place where faults of any driver are handled. The steps
 * connect, configure, play and finish come in that order, each on any one thread.
 */
final class Session {
  /** How long a device that is out of reach is tried, to put it in its safe state. */
  private static final long SAFE_STATE_NS = 1500 * Times.MS;

  private static final int MAX_LISTED_FAULTS = 1000;

  private final Station station;
  private final Device device;
  private final RunOptions options;
  private final MasterClock master;
  private final NanoClock clock;
  private final AtomicBoolean stopping;
  private final Consumer<String> log;
  private final Consumer<DeviceReport.Fault> faultLog;
  private final Dialler dialler;
  private final List<DeviceReport.Fault> faults = new CopyOnWriteArrayList<>();
  private final AtomicInteger reconnects = new AtomicInteger();

  private volatile Plan plan;
  private volatile @Nullable Player player;
  private volatile @Nullable String identity;
  private volatile @Nullable String failure;
  private volatile @Nullable Boolean safe;
  private volatile boolean over;
  private volatile long dueAtFailure;
  private volatile boolean connected;
  private boolean touched;

  /** Setting the flag stops the run; a session sets it if a fault is to abort all devices. */
  Session(
      Plan plan,
      RunOptions options,
      MasterClock master,
      AtomicBoolean stopping,
      Consumer<String> log,
      Consumer<DeviceReport.Fault> faultLog) {
    this.faultLog = faultLog;
    this.plan = plan;
    this.options = options;
    this.master = master;
    this.stopping = stopping;
    station = plan.station();
    device = station.device();
    clock = master.host();
    this.log = text -> log.accept(station.name() + ": " + text);
    dialler = new Dialler(device, clock, stopping::get);
  }

  void connect() {
    try {
      identity = dialler.connect();
      connected = true;
    } catch (DeviceException e) {
      if (!stopping.get()) {
        fail(e.getMessage());
      }
    }
  }

  /** Lets go of a device that is to wait, since some drop a connection that stays idle. */
  void hangUp() {
    device.disconnect();
    connected = false;
  }

  /** Takes the plan that was made with the device's real limits, and warms up. */
  void prepare(Plan finalPlan, boolean isMaster) {
    plan = finalPlan;
    device.notes(plan.setup()).forEach(log);
    player = Player.of(plan, master, isMaster);
  }

  void configure() {
    try {
      touched = true;
      device.configure(plan.setup());
    } catch (DeviceException e) {
      fail(e.getMessage());
    }
  }

  void play() {
    Player current = requireNonNull(player);
    boolean joined = false;
    while (failure == null && !stopping.get() && !current.finished()) {
      try {
        if (joined) {
          current.step();
        } else {
          joined = true;
          current.join();
        }
      } catch (DeviceException e) {
        recover(current, e);
      }
    }
  }

  /** Leaves the device in its safe state, if anything was set on it, and lets go of it. */
  void finish() {
    try (device) {
      if (touched && !over) {
        makeSafe();
      }
    } finally {
      over = true;
    }
  }

  boolean failed() {
    return failure != null;
  }

  Plan plan() {
    return plan;
  }

  /** How many of the device's frames have fallen due, as far as it has said. */
  long position() {
    return player == null ? 0 : player.tally.position;
  }

  /** The state now. The account is what the ledger has made of this device's frames. */
  DeviceReport report(Ledger.Account account, boolean isMaster) {
    Player current = player;
    Tally tally = current == null ? new Tally() : current.tally;
    boolean counted = current == null || current.confirms();
    boolean timed = device instanceof TimedDevice && current != null;
    long applied = tally.applied;
    long late = tally.late;
    long planned = Math.max(applied + late, tally.position);
    if (failure != null && over) {
      // Only an acknowledgement counts as applied, so all that came after the last one is lost.
      planned =
          plan.fit().programme().isOpenEnded()
              ? Math.max(planned, dueAtFailure)
              : plan.setup().frames().count();
      tally.miss(tally.position, planned);
    }
    return new DeviceReport(
        station.name(),
        station.address(),
        identity,
        Kind.of(device),
        connected && failure == null,
        plan.setup().paths().size(),
        plan.setup().period().hz(),
        planned,
        counted ? applied : null,
        device instanceof PlaybackDevice ? null : late,
        counted ? planned - applied - late : null,
        device instanceof ImmediateDevice ? applied : null,
        tally.resent,
        timed ? tally.rejected : null,
        reconnects.get(),
        tally.gaps().stream().map(gap -> DeviceReport.Gap.of(gap, plan.fit().programme())).toList(),
        List.copyOf(faults),
        failure,
        safe,
        account.digest(),
        account.sentDigest(),
        tally.deviceDigest,
        isMaster,
        timed ? tally.skewNs / 1e6 : null,
        timed && tally.leastMarginNs < Long.MAX_VALUE
            ? (over ? tally.leastMarginNs : tally.marginNs) / 1e6
            : null,
        over && current != null ? current.lateness().orElse(null) : null,
        account.cost());
  }

  private void recover(Player current, DeviceException fault) {
    connected = false;
    var noticed =
        new DeviceReport.Fault(
            plan.fit().programme().scenarioNs(due(current)) / 1e9, fault.getMessage());
    faultLog.accept(noticed);
    if (faults.size() < MAX_LISTED_FAULTS) {
      faults.add(noticed);
    }
    if (options.onFault() == RunOptions.OnFault.ABORT) {
      fail(fault.getMessage());
      stopping.set(true);
      return;
    }
    log.accept(fault.getMessage() + "; reconnecting");
    long lostNs = clock.nowNs();
    long lastChanceNs = master.timeZeroNs() + current.endNs() + SAFE_STATE_NS;
    try {
      dialler.reconnect(
          Math.min(lostNs + options.reconnectNs(), lastChanceNs), () -> restore(current));
      connected = true;
      reconnects.incrementAndGet();
      log.accept("reconnected after " + Quantity.TIME.format((double) (clock.nowNs() - lostNs), 3));
    } catch (DeviceException e) {
      fail(fault.getMessage() + ", and it did not come back: " + e.getMessage());
    }
  }

  /** Gives a device that has come back its configuration, and goes on at the current time. */
  private void restore(Player current) throws DeviceException {
    long first = Math.max(current.tally.position, due(current));
    RunSetup rest = plan.setup().withFrames(new FrameRange(first, current.frameCount - first));
    try {
      if (!device.accept(rest).name().equals(plan.fit().numberFormat())) {
        throw new InputException("its number format has changed");
      }
      device.configure(rest);
    } catch (InputException e) {
      throw DeviceException.refusal("it can no longer play the run: " + e.getMessage());
    }
    current.join();
  }

  /** Frames that fall due while the device is away are beyond change too. */
  private long due(Player current) {
    long runTimeNs = master.runTimeNs();
    current.commit(current.dueBy(runTimeNs));
    return current.dueBy(runTimeNs);
  }

  private void makeSafe() {
    Dialler.Restoration enter = () -> safe = device.enterSafeState() ? true : null;
    try {
      try {
        if (!connected) {
          throw new DeviceException("not connected");
        }
        enter.run();
      } catch (DeviceException e) {
        new Dialler(device, clock, () -> false).reconnect(clock.nowNs() + SAFE_STATE_NS, enter);
      }
      if (player != null) {
        player.settle();
      }
    } catch (DeviceException e) {
      safe = false;
      fail("the safe state is not confirmed: " + e.getMessage());
    }
  }

  private void fail(String cause) {
    if (failure == null && player != null) {
      dueAtFailure = due(player);
    }
    failure = failure == null ? cause : failure + "; " + cause;
  }
}
