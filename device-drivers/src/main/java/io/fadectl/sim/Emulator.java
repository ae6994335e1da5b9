package io.fadectl.sim;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.notation.Words;
import io.fadectl.proto.Configure;
import io.fadectl.proto.Frames;
import io.fadectl.proto.Heartbeat;
import io.fadectl.proto.Hello;
import io.fadectl.proto.Phase;
import io.fadectl.proto.Refusal;
import io.fadectl.proto.Start;
import io.fadectl.proto.Status;
import io.fadectl.proto.ToController;
import io.fadectl.proto.ToDevice;
import io.fadectl.proto.Welcome;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import io.fadectl.transport.Connection;
import io.fadectl.wire.Messages;
import io.fadectl.wire.WireFormat;
import java.util.HexFormat;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The simulated emulator's state machine, as docs/protocol.md describes a device. Thread-safe.
 *
 * <p>It has no thread that ticks at the update rate. Before it looks at a message, it catches up
 * with its clock, which gives the outcome that hardware applying each frame on time would have.
 */
public final class Emulator {
  /** What the device knows about one connection. */
  static final class Peer {
    /** From its last accepted Hello, or 0. */
    private long controllerId;
  }

  private final SimOptions options;
  private final NanoClock clock;
  private final RfPaths rfPaths;

  private @Nullable Playout playout;
  private @Nullable Configure configured;
  private Phase phase = Phase.PHASE_IDLE;
  private long ownerId;
  private @Nullable Peer owner;
  private boolean ownerPresent;
  private boolean abandoned;
  private boolean awaitingRelease;
  private long lastMessageNs;
  private long watchdogNs;
  private long timeZeroNs;
  private boolean safe = true;
  private long rejected;
  private ByteString digest = ByteString.EMPTY;

  /** When the latest run began, for the faults that are timed from then. It survives a restart. */
  private OptionalLong epochNs = OptionalLong.empty();

  private boolean rebooting;

  /** The emulator's own clock is the host's, with the drift that the options ask for. */
  public Emulator(SimOptions options, NanoClock hostClock, DeviceObserver observer) {
    this.options = options;
    rfPaths = new RfPaths(observer, options);
    clock = new DriftingClock(hostClock, options.driftPpm());
  }

  /** The device's side of a new connection. */
  public Server.Session openSession(Connection connection, OptionalInt baud) {
    return new EmulatorPort(
        this,
        new FaultyLine(connection, baud.isPresent(), options.faults(), this::runTimeNs, clock),
        baud);
  }

  /** What its RF paths hold. */
  public RfPaths rfPaths() {
    return rfPaths;
  }

  /** Catches up with the clock: applies frames, and watches for a controller that has gone. */
  public synchronized void tick() {
    long nowNs = clock.nowNs();
    boolean wasRebooting = rebooting;
    rebooting = options.faults().reboots().cover(runTimeNs());
    if (rebooting && !wasRebooting) {
      end("restarted");
      playout = null;
      phase = Phase.PHASE_IDLE;
      owner = null;
      ownerId = 0;
      ownerPresent = false;
      awaitingRelease = false;
    }
    if (ownerPresent && nowNs - lastMessageNs > watchdogNs) {
      ownerPresent = false;
    }
    if (phase == Phase.PHASE_PLAYING) {
      play(requireNonNull(playout), nowNs);
    }
    if (awaitingRelease && !ownerPresent) {
      awaitingRelease = false;
      rfPaths.released();
    }
  }

  /** Ends any run, as when the device is switched off. */
  public synchronized void shutDown() {
    tick();
    end("shut down");
  }

  /** Deals with a message, and gives its reply if it has one. */
  synchronized Optional<ToController.Builder> handle(Peer peer, ToDevice message) {
    tick();
    if (message.hasHello()) {
      return Optional.of(hello(peer, message.getHello()));
    }
    boolean owns = peer == owner && peer.controllerId == ownerId;
    if (owns) {
      ownerPresent = true;
      lastMessageNs = clock.nowNs();
    }
    if (message.hasFrames()) {
      if (!owns || !queue(message.getFrames())) {
        rejected++;
      }
      return Optional.empty();
    }
    if (peer.controllerId == 0) {
      return Optional.of(refusal(Refusal.Reason.REASON_ORDER, "Hello must come first"));
    }
    if (!owns && busy()) {
      return Optional.of(busyRefusal());
    }
    return Optional.of(
        switch (message.getBodyCase()) {
          case CONFIGURE -> configure(peer, message.getConfigure());
          case START ->
              owns
                  ? start(message.getStart())
                  : refusal(Refusal.Reason.REASON_ORDER, "Configure must come before Start");
          case STOP -> stop(owns);
          case HEARTBEAT -> heartbeat(owns, message.getHeartbeat());
          default -> refusal(Refusal.Reason.REASON_ORDER, "the request is of an unknown kind");
        });
  }

  synchronized void reject() {
    rejected++;
  }

  synchronized void disconnect(Peer peer) {
    if (peer == owner) {
      ownerPresent = false;
    }
    tick();
  }

  int maxMessageBytes() {
    return options.limits().getMaxMessageBytes();
  }

  /** The time since the latest run's time zero; far in the past before there has been one. */
  private synchronized long runTimeNs() {
    return epochNs.isPresent() ? clock.nowNs() - epochNs.getAsLong() : Long.MIN_VALUE;
  }

  private void play(Playout run, long nowNs) {
    RunSetup setup = run.setup();
    long appliedBefore = run.applied();
    long giveUpNs = lastMessageNs + watchdogNs + setup.reconnectNs();
    long untilNs = Math.min(nowNs, giveUpNs);
    long due = dueBy(setup, untilNs);
    run.advanceTo(due);
    rfPaths.serveBefore(untilNs - timeZeroNs + 1);
    safe &= run.applied() == appliedBefore;
    if (due > setup.frames().end()) {
      end("finished");
      return;
    }
    if (!ownerPresent && run.starved() && !safe) {
      enterSafeState(setup, "the controller has gone");
    }
    if (nowNs > giveUpNs) {
      abandoned = true;
      end("the controller did not come back");
    }
  }

  /** How many frames, counted from frame 0, have fallen due by this time. */
  private long dueBy(RunSetup setup, long timeNs) {
    return timeNs < timeZeroNs ? 0 : setup.period().indexAt(timeNs - timeZeroNs) + 1;
  }

  private ToController.Builder hello(Peer peer, Hello hello) {
    if (hello.getMinVersion() < 0
        || hello.getMinVersion() > Messages.VERSION
        || hello.getMaxVersion() == 0) {
      return refusal(
          Refusal.Reason.REASON_VERSION, "this device speaks protocol version " + Messages.VERSION);
    }
    if (hello.getSounderOnly()) {
      return welcome(false);
    }
    if (hello.getControllerId() == 0) {
      return refusal(Refusal.Reason.REASON_ORDER, "controller_id must not be 0");
    }
    boolean returning = hello.getControllerId() == ownerId;
    if (!returning && busy()) {
      return busyRefusal();
    }
    peer.controllerId = hello.getControllerId();
    if (returning) {
      makeOwner(peer);
    }
    return welcome(returning && !abandoned);
  }

  private ToController.Builder welcome(boolean resumed) {
    return ToController.newBuilder()
        .setWelcome(
            Welcome.newBuilder()
                .setVersion(Messages.VERSION)
                .setIdentity("fadectl simulated emulator")
                .setLimits(options.limits())
                .setResumed(resumed));
  }

  private ToController.Builder configure(Peer peer, Configure message) {
    // A controller repeats itself while a large run is set up, and must not make that take longer.
    if (phase == Phase.PHASE_READY
        && message.equals(configured)
        && requireNonNull(playout).isUnused()) {
      rejected = 0;
      makeOwner(peer);
      return status(true);
    }
    Optional<String> problem = options.problemWith(message);
    if (problem.isPresent()) {
      return refusal(Refusal.Reason.REASON_LIMITS, problem.get());
    }
    end("replaced by a new run");
    RunSetup setup = Messages.setup(message);
    WireFormat format = WireFormat.of(message.getFormat()).orElseThrow();
    int slots =
        Messages.queueFrames(
            options.limits(), format.frameBytes(setup.paths().size(), setup.tapsPerLink()));
    playout = new Playout(setup, format, slots, rfPaths, playout);
    configured = message;
    phase = Phase.PHASE_READY;
    watchdogNs = Integer.toUnsignedLong(message.getWatchdogMs()) * Times.MS;
    abandoned = false;
    awaitingRelease = false;
    rejected = 0;
    digest = ByteString.EMPTY;
    makeOwner(peer);
    return status(true);
  }

  private ToController.Builder start(Start message) {
    if (phase == Phase.PHASE_READY) {
      if (Math.abs((double) message.getTimeZeroNs()) > 0x1p61) {
        return refusal(
            Refusal.Reason.REASON_LIMITS, "time zero is too far from this device's clock");
      }
      phase = Phase.PHASE_PLAYING;
      timeZeroNs = message.getTimeZeroNs();
      epochNs = OptionalLong.of(timeZeroNs);
      Playout run = requireNonNull(playout);
      rfPaths.started(run.setup());
      run.skipTo(dueBy(run.setup(), clock.nowNs()) - 1);
      tick();
    }
    return status(true);
  }

  private ToController.Builder heartbeat(boolean owns, Heartbeat message) {
    if (owns && playout != null && message.hasEndFrame() && message.getEndFrame() >= 0) {
      playout.endAt(message.getEndFrame());
    }
    return status(owns);
  }

  private ToController.Builder stop(boolean owns) {
    end("stopped");
    return status(owns);
  }

  private boolean queue(Frames frames) {
    return playout != null
        && playout.offer(
            frames.getFirstFrame(),
            frames.getCoefficients().asReadOnlyByteBuffer().order(LITTLE_ENDIAN));
  }

  private void end(String cause) {
    if (phase == Phase.PHASE_PLAYING) {
      Playout run = requireNonNull(playout);
      enterSafeState(run.setup(), cause);
      DeviceObserver.Outcome outcome = run.finish();
      digest = ByteString.copyFrom(HexFormat.of().parseHex(outcome.digest()));
      rfPaths.ended(outcome);
      awaitingRelease = true;
    }
    if (playout != null) {
      phase = Phase.PHASE_ENDED;
    }
  }

  private void enterSafeState(RunSetup setup, String cause) {
    safe = true;
    if (setup.safeState() == SafeState.MUTE) {
      rfPaths.mute();
    }
    rfPaths.note("safe state (" + Words.label(setup.safeState()) + "): " + cause);
  }

  private void makeOwner(Peer peer) {
    owner = peer;
    ownerId = peer.controllerId;
    ownerPresent = true;
    lastMessageNs = clock.nowNs();
  }

  /** Whether a run is under way whose controller is still there. */
  private boolean busy() {
    return ownerPresent && (phase == Phase.PHASE_READY || phase == Phase.PHASE_PLAYING);
  }

  private ToController.Builder status(boolean owns) {
    Status.Builder status =
        Status.newBuilder().setPhase(Phase.PHASE_IDLE).setClockNs(clock.nowNs()).setSafe(safe);
    if (owns && playout != null) {
      playout.report(status.setPhase(phase).setDigest(digest).setMessagesRejected(rejected));
    }
    return ToController.newBuilder().setStatus(status);
  }

  private static ToController.Builder busyRefusal() {
    return refusal(Refusal.Reason.REASON_BUSY, "it is busy with another controller's run");
  }

  static ToController.Builder refusal(Refusal.Reason reason, String detail) {
    return ToController.newBuilder()
        .setRefusal(Refusal.newBuilder().setReason(reason).setDetail(detail));
  }
}
