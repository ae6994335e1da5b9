package io.fadectl.wire;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.FrameRange;
import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.device.TimedDevice;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.proto.Frames;
import io.fadectl.proto.Heartbeat;
import io.fadectl.proto.Hello;
import io.fadectl.proto.Phase;
import io.fadectl.proto.Start;
import io.fadectl.proto.Status;
import io.fadectl.proto.Stop;
import io.fadectl.proto.ToDevice;
import io.fadectl.proto.Welcome;
import io.fadectl.sounder.Sounder;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import io.fadectl.transport.Endpoint;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The controller's end of the protocol, over any transport. */
public class WireDevice implements TimedDevice {
  /** The URI options that {@link #formats} reads. */
  public static final List<String> OPTIONS = List.of("format");

  private static final long REPLY_TIMEOUT_NS = 2 * Times.SECOND;

  /**
   * Before a run, when nothing is due. A simulator on a busy host may take seconds to set it up.
   */
  private static final long SET_UP_TIMEOUT_NS = 20 * Times.SECOND;

  /** A serial board may reset when its port is opened, so only there is Hello given longer. */
  private static final long NETWORK_HELLO_NS = Times.SECOND;

  /** A fast line drains well within a tick. */
  private static final long ROOM_POLL_NS = Times.MS;

  private static final int MAX_REPLY_BYTES = 64 << 10;
  private static final int CLOCK_READINGS = 8;

  /** Stands in for the device's limits until it has been asked. */
  private static final io.fadectl.proto.Limits UNKNOWN_LIMITS =
      io.fadectl.proto.Limits.newBuilder()
          .addAllFormats(Stream.of(WireFormat.values()).map(WireFormat::code).toList())
          .setQueueFrames(Integer.MAX_VALUE)
          .setQueueBytes(Long.MAX_VALUE)
          .setMaxMessageBytes(Integer.MAX_VALUE)
          .build();

  /** The least run that a device can be given. It is stopped before its frame is due. */
  private static final RunSetup MUTING_RUN =
      new RunSetup(
          1e9,
          0,
          Period.ofHz(1),
          new FrameRange(0, 1),
          List.of(new RunSetup.Path("a:b", 1, List.of(0.0))),
          1,
          SafeState.MUTE,
          Times.SECOND,
          0);

  private final Endpoint endpoint;
  private final List<WireFormat> formats;
  private final NanoClock clock;
  private final long controllerId = ThreadLocalRandom.current().nextLong() | 1;

  private @Nullable RequestChannel requests;
  private @Nullable Welcome welcome;
  private @Nullable RunState run;

  /** The last report on a run that the device has since lost. */
  private @Nullable Progress lostProgress;

  /** The formats are those that may be negotiated, the best first. */
  public WireDevice(Endpoint endpoint, List<WireFormat> formats, NanoClock clock) {
    this.endpoint = endpoint;
    this.formats = formats;
    this.clock = clock;
  }

  /** The format that a URI insists on, or else all. */
  public static List<WireFormat> formats(DeviceUri uri) {
    return uri.option("format", word -> List.of(Words.choice(word, WireFormat.class)))
        .orElse(List.of(WireFormat.values()));
  }

  /** The device's own sounder. Opening it fails if the device has none. */
  public Sounder sounder() {
    return new WireSounder(endpoint, clock);
  }

  /** Where the device is reached. */
  public Endpoint endpoint() {
    return endpoint;
  }

  @Override
  public Limits limits() {
    return welcome == null ? Limits.NONE : Messages.limits(welcome.getLimits());
  }

  @Override
  public Quantiser accept(RunSetup setup) {
    Quantiser rounding = parameters(setup).format().quantiser();
    if (welcome == null) {
      return rounding;
    }
    Optional<Message> problem = Messages.problemWithNoise(setup, welcome.getLimits().getNoise());
    if (problem.isPresent()) {
      throw new InputException(problem.get());
    }
    return RangeQuantiser.of(rounding, welcome.getLimits());
  }

  @Override
  public boolean makesNoise() {
    return welcome == null || welcome.getLimits().hasNoise();
  }

  @Override
  public Map<String, String> details() {
    io.fadectl.proto.Limits limits = requireNonNull(welcome).getLimits();
    return new TreeMap<>(
        Map.of(
            "levels",
            limits.hasLevels() ? RangeQuantiser.describe(limits.getLevels()) : "no limit stated",
            "noise",
            limits.hasNoise()
                ? "over up to " + Quantity.FREQUENCY.format(limits.getNoise().getBandwidthHz())
                : "none",
            "formats",
            limits.getFormatsList().stream()
                .flatMap(code -> WireFormat.of(code).stream())
                .map(Words::label)
                .collect(joining(", ")),
            "queue",
            Integer.toUnsignedString(limits.getQueueFrames())
                + " frames or "
                + Long.toUnsignedString(limits.getQueueBytes())
                + " bytes"));
  }

  @Override
  public List<String> notes(RunSetup setup) {
    return endpoint.baud().stream()
        .mapToObj(
            baud ->
                LineBudget.of(baud, setup, deviceLimits())
                    .describe(parameters(setup).format(), setup))
        .toList();
  }

  @Override
  public String connect(long timeoutNs) throws DeviceException {
    long helloNs = endpoint.baud().isPresent() ? timeoutNs : Math.min(timeoutNs, NETWORK_HELLO_NS);
    requests = RequestChannel.open(endpoint, helloNs, clock, MAX_REPLY_BYTES);
    Hello.Builder hello = Messages.hello().setControllerId(controllerId);
    Welcome answer = call(ToDevice.newBuilder().setHello(hello), helloNs).message().getWelcome();
    if (answer.getVersion() != Messages.VERSION) {
      throw DeviceException.refusal(
          "the device speaks protocol version "
              + answer.getVersion()
              + ", and this fadectl speaks "
              + Messages.VERSION);
    }
    if (answer.getLimits().hasLevels() && !RangeQuantiser.isValid(answer.getLimits().getLevels())) {
      throw DeviceException.refusal(
          "the device's range of levels makes no sense: "
              + RangeQuantiser.describe(answer.getLimits().getLevels()));
    }
    welcome = answer;
    return Words.printable(answer.getIdentity());
  }

  @Override
  public void configure(RunSetup setup) throws DeviceException {
    if (run != null && !run.wasStopped && requireNonNull(welcome).getResumed()) {
      return;
    }
    // Forget the old run first: if the line is cut after Configure, the device resumes the new one.
    lostProgress = run != null && run.progress != null ? run.progress : lostProgress;
    run = null;
    StreamParameters parameters = parameters(setup);
    long timeoutNs = setup.frames().first() == 0 ? SET_UP_TIMEOUT_NS : REPLY_TIMEOUT_NS;
    call(
        ToDevice.newBuilder().setConfigure(Messages.configure(setup, parameters.format())),
        timeoutNs);
    var offset = new ClockOffset();
    for (int i = 0; i < CLOCK_READINGS; i++) {
      RequestChannel.Reply reply = call(heartbeat(), timeoutNs);
      offset.measure(reply.askedNs(), reply.message().getStatus().getClockNs(), reply.answeredNs());
    }
    run = new RunState(setup, parameters, offset);
  }

  @Override
  public void start(long timeZeroNs) throws DeviceException {
    RunState current = requireNonNull(run);
    if (current.deviceZeroNs.isEmpty()) {
      current.deviceZeroNs = OptionalLong.of(current.offset.toDevice(timeZeroNs));
    }
    Start.Builder start = Start.newBuilder().setTimeZeroNs(current.deviceZeroNs.getAsLong());
    current.take(call(ToDevice.newBuilder().setStart(start), Messages.SILENCE_NS));
  }

  @Override
  public int room() {
    RunState current = requireNonNull(run);
    RequestChannel line = requireNonNull(requests);
    current.waitsForRoom = line.congested();
    return current.waitsForRoom || line.backlogNs() > current.parameters.tickNs()
        ? 0
        : current.parameters.batchFrames();
  }

  @Override
  public long queueEnd() {
    return progress().position() + requireNonNull(run).parameters.queueFrames();
  }

  @Override
  public void send(long firstFrame, int count, float[] frames) throws DeviceException {
    Frames.Builder batch =
        Frames.newBuilder()
            .setFirstFrame(firstFrame)
            .setCoefficients(requireNonNull(run).encode(count, frames));
    try {
      requireNonNull(requests).tell(ToDevice.newBuilder().setFrames(batch).build());
    } catch (IOException e) {
      throw new DeviceException(e);
    }
  }

  @Override
  public void endAt(long frame) {
    RunState current = requireNonNull(run);
    if (frame < current.endFrame) {
      current.endFrame = frame;
      current.nextHeartbeatNs = Long.MIN_VALUE;
    }
  }

  /**
   * Sends the heartbeat last, so that it goes ahead of the next frames and is not held up by them.
   */
  @Override
  public void listen() throws DeviceException {
    RunState current = requireNonNull(run);
    RequestChannel line = requireNonNull(requests);
    try {
      if (!current.isWithinTick) {
        current.nextTickNs =
            Math.max(current.nextTickNs + current.parameters.tickNs(), clock.nowNs() + 1);
      }
      long untilNs =
          current.waitsForRoom
              ? Math.min(current.nextTickNs, clock.nowNs() + ROOM_POLL_NS)
              : current.nextTickNs;
      current.waitsForRoom = false;
      current.isWithinTick = untilNs < current.nextTickNs;
      for (var reply = line.next(untilNs); reply != null; reply = line.next(untilNs)) {
        current.take(reply.accepted());
      }
      if (line.silent()) {
        throw new DeviceException(
            "the device has been silent for " + Quantity.formatNs(Messages.SILENCE_NS));
      }
      if (!current.isWithinTick && current.nextTickNs >= current.nextHeartbeatNs) {
        current.nextHeartbeatNs = current.nextTickNs + current.parameters.heartbeatNs();
        line.ask(current.heartbeat());
      }
    } catch (IOException e) {
      throw new DeviceException(e);
    }
    Progress latest = progress();
    if (latest.ended() && latest.position() < current.endFrame) {
      throw new DeviceException("the device gave the run up at frame " + latest.position());
    }
  }

  @Override
  public Progress progress() {
    return requireNonNull(run != null && run.progress != null ? run.progress : lostProgress);
  }

  @Override
  public boolean enterSafeState() throws DeviceException {
    var unused = stop();
    return true;
  }

  /** The protocol has no message for it, so a run that may hold is replaced by one that mutes. */
  @Override
  public boolean muteAll() throws DeviceException {
    if (run != null) {
      // Its counters are no longer wanted, and another controller may have replaced it.
      run.progress = null;
    }
    boolean isIdle = stop().getPhase() == Phase.PHASE_IDLE;
    boolean hasMuted =
        run != null && run.deviceZeroNs.isPresent() && run.setup.safeState() == SafeState.MUTE;
    if (!isIdle && !hasMuted) {
      configure(MUTING_RUN);
      start(clock.nowNs() + MUTING_RUN.leadNs());
      var unused = stop();
    }
    return true;
  }

  @Override
  public void disconnect() {
    if (requests != null) {
      requests.close();
      requests = null;
    }
  }

  private Status stop() throws DeviceException {
    RequestChannel.Reply reply =
        call(ToDevice.newBuilder().setStop(Stop.getDefaultInstance()), REPLY_TIMEOUT_NS);
    Status status = reply.message().getStatus();
    if (run != null && run.progress != null && status.getPhase() == Phase.PHASE_ENDED) {
      run.take(reply);
    }
    if (!status.getSafe()) {
      throw new DeviceException(
          "the device was stopped, but says that it is not in its safe state");
    }
    if (run != null) {
      run.wasStopped = true;
    }
    return status;
  }

  private StreamParameters parameters(RunSetup setup) {
    return StreamParameters.of(setup, formats, deviceLimits(), endpoint.baud());
  }

  private io.fadectl.proto.Limits deviceLimits() {
    return welcome == null ? UNKNOWN_LIMITS : welcome.getLimits();
  }

  private RequestChannel.Reply call(ToDevice.Builder request, long timeoutNs)
      throws DeviceException {
    try {
      return requireNonNull(requests).call(request, timeoutNs).accepted();
    } catch (IOException e) {
      throw new DeviceException(e);
    }
  }

  private static ToDevice.Builder heartbeat() {
    return ToDevice.newBuilder().setHeartbeat(Heartbeat.getDefaultInstance());
  }

  /**
   * The state that belongs to one Configure message. It outlives a connection if the device kept
   * the run.
   */
  private static final class RunState {
    final RunSetup setup;
    final StreamParameters parameters;
    final ClockOffset offset;
    final ByteBuffer payload;
    OptionalLong deviceZeroNs = OptionalLong.empty();
    long endFrame;
    long nextTickNs;
    long nextHeartbeatNs;

    /** Such a run is never resumed, though the device may still hold it. */
    boolean wasStopped;

    /** Whether frames were held back because the line was congested. */
    boolean waitsForRoom;

    /** Whether listening ended before the tick, to see if the line has room again. */
    boolean isWithinTick;

    @Nullable Progress progress;

    RunState(RunSetup setup, StreamParameters parameters, ClockOffset offset) {
      this.setup = setup;
      this.parameters = parameters;
      this.offset = offset;
      endFrame = setup.frames().end();
      long frameBytes = parameters.format().frameBytes(setup.paths().size(), setup.tapsPerLink());
      payload =
          ByteBuffer.allocate((int) (parameters.batchFrames() * frameBytes)).order(LITTLE_ENDIAN);
    }

    ToDevice.Builder heartbeat() {
      return endFrame == setup.frames().end()
          ? WireDevice.heartbeat()
          : ToDevice.newBuilder().setHeartbeat(Heartbeat.newBuilder().setEndFrame(endFrame));
    }

    /** The result is valid until the next call. */
    ByteString encode(int count, float[] frames) {
      parameters
          .format()
          .encode(frames, count * setup.floatsPerFrame(), setup.tapsPerLink(), payload.clear());
      return UnsafeByteOperations.unsafeWrap(payload.array(), 0, payload.position());
    }

    void take(RequestChannel.Reply reply) throws DeviceException {
      Status status = reply.message().getStatus();
      if (status.getPhase() != Phase.PHASE_PLAYING && status.getPhase() != Phase.PHASE_ENDED) {
        throw new DeviceException("the device no longer holds the run; it may have restarted");
      }
      long due = status.getPosition() - setup.frames().first();
      if (due < 0
          || status.getPosition() > setup.frames().end()
          || status.getFramesApplied() < 0
          || status.getFramesLate() < 0
          || status.getFramesApplied() > due - status.getFramesLate()) {
        throw new DeviceException("the device's frame counts do not add up");
      }
      offset.follow(reply.askedNs(), status.getClockNs(), reply.answeredNs());
      progress =
          new Progress(
              reply.askedNs(),
              offset.toHost(deviceZeroNs.orElseThrow()),
              setup.frames().first(),
              status.getPosition(),
              status.getFramesApplied(),
              status.getFramesLate(),
              Messages.range(status.getWanted()),
              status.getRecentGapsCount() == 0
                  ? List.of()
                  : status.getRecentGapsList().stream().map(Messages::range).toList(),
              status.getMessagesRejected(),
              status.getPhase() == Phase.PHASE_ENDED,
              status.getDigest().isEmpty()
                  ? Optional.empty()
                  : Optional.of(HexFormat.of().formatHex(status.getDigest().toByteArray())));
    }
  }
}
