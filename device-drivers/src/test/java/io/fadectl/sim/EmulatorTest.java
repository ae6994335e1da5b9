package io.fadectl.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.sun.management.ThreadMXBean;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.FrameRange;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.proto.Configure;
import io.fadectl.proto.Frames;
import io.fadectl.proto.Heartbeat;
import io.fadectl.proto.Hello;
import io.fadectl.proto.Phase;
import io.fadectl.proto.Refusal;
import io.fadectl.proto.Start;
import io.fadectl.proto.Status;
import io.fadectl.proto.Stop;
import io.fadectl.proto.ToController;
import io.fadectl.proto.ToDevice;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import io.fadectl.time.VirtualClock;
import io.fadectl.wire.Framing;
import io.fadectl.wire.Messages;
import io.fadectl.wire.ScriptedLine;
import io.fadectl.wire.WireFormat;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The device's duties in docs/protocol.md, message by message. Frames are a millisecond apart. */
class EmulatorTest {
  private static final Configure RUN =
      Messages.configure(
          new RunSetup(
              1e9,
              0,
              Period.ofHz(1000),
              new FrameRange(0, 5000),
              List.of(new RunSetup.Path("a:b", 1, List.of(0.0))),
              1,
              SafeState.MUTE,
              0,
              2 * Times.SECOND),
          WireFormat.FLOAT32);

  private final VirtualClock clock = new VirtualClock();
  private final List<Long> applied = new ArrayList<>();
  private final Emulator emulator =
      new Emulator(
          SimOptions.of(DeviceUri.parse("sim:?queue=10")),
          clock,
          new DeviceObserver() {
            @Override
            public void applied(long frame, byte[] bytes, int offset, int length) {
              applied.add(frame);
            }
          });
  private final Emulator.Peer peer = new Emulator.Peer();

  @Test
  void aRepeatedConfigureSetsNothingUpAgainButEmptiesAQueue() {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    var configure = ToDevice.newBuilder().setConfigure(RUN.toBuilder().setTapsPerLink(32));
    var large = new Emulator(SimOptions.of(DeviceUri.parse("sim:")), clock, DeviceObserver.NONE);
    var hello =
        ToDevice.newBuilder()
            .setHello(Hello.newBuilder().setMinVersion(1).setMaxVersion(1).setControllerId(1));
    large.handle(peer, hello.build());
    large.handle(peer, configure.build());
    long before = threads.getCurrentThreadAllocatedBytes();
    assertThat(large.handle(peer, configure.build()).orElseThrow().getStatus().getPhase())
        .isEqualTo(Phase.PHASE_READY);
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(5000 * 32 * 8);

    ask(peer, hello);
    ask(peer, configure.setConfigure(RUN));
    send(0, 3);
    assertThat(heartbeat(peer).getWanted().getFirstFrame()).isEqualTo(3);
    assertThat(ask(peer, configure).getStatus().getWanted().getFirstFrame()).isZero();
  }

  @Test
  void appliesEachFrameWhenItIsDueAndNotBefore() {
    begin();
    send(0, 10);
    assertThat(statusAt(0.999).getPosition()).isZero();
    assertThat(statusAt(3).getPosition()).isEqualTo(3);
    assertThat(applied).containsExactly(0L, 1L, 2L);
  }

  @Test
  void countsALateFrameOnceAndNeverAppliesIt() {
    begin();
    send(0, 2);
    statusAt(5.5);
    send(1, 6);
    send(1, 6);
    Status status = statusAt(7.5);
    assertThat(applied).containsExactly(0L, 1L, 5L, 6L);
    assertThat(status.getFramesLate()).isEqualTo(3);
    assertThat(Messages.range(status.getRecentGaps(0))).isEqualTo(new FrameRange(2, 3));
  }

  @Test
  void countsLateFramesInWhateverOrderTheyCome() {
    begin();
    statusAt(8.5);
    send(5, 1);
    send(1, 2);
    assertThat(heartbeat(peer).getFramesLate()).isEqualTo(3);
    send(0, 8);
    assertThat(heartbeat(peer).getFramesLate()).isEqualTo(8);
  }

  @Test
  void missesQueuedFramesWhosePeriodWasOverBeforeStart() {
    hello(peer, 1);
    Configure.Builder slow =
        RUN.toBuilder().setPeriodNumeratorNs(100 * Times.MS).setPeriodDenominator(1);
    long nowNs = ask(peer, ToDevice.newBuilder().setConfigure(slow)).getStatus().getClockNs();
    send(0, 8);
    Start.Builder past = Start.newBuilder().setTimeZeroNs(nowNs - 450 * Times.MS);

    Status status = ask(peer, ToDevice.newBuilder().setStart(past)).getStatus();

    assertThat(applied).containsExactly(4L);
    assertThat(status.getFramesApplied()).isEqualTo(1);
    assertThat(status.getFramesLate()).isEqualTo(4);
    assertThat(status.getRecentGapsList()).containsExactly(Messages.range(new FrameRange(0, 4)));
    send(0, 4);
    assertThat(heartbeat(peer).getFramesLate()).isEqualTo(4);
  }

  @Test
  void givesARunUpAtTheEndOfItsResumeWindowEvenWithFramesQueued() {
    hello(peer, 1);
    Configure.Builder slow =
        RUN.toBuilder().setPeriodNumeratorNs(Times.SECOND).setPeriodDenominator(1);
    long nowNs = ask(peer, ToDevice.newBuilder().setConfigure(slow)).getStatus().getClockNs();
    ask(peer, ToDevice.newBuilder().setStart(Start.newBuilder().setTimeZeroNs(nowNs + Times.MS)));
    send(0, 10);

    clock.parkUntil(6 * Times.SECOND);

    assertThat(hello(peer, 1).getWelcome().getResumed()).isFalse();
    assertThat(applied).as("the frames due within 2.75 s").containsExactly(0L, 1L, 2L);
  }

  @Test
  void namesTheFirstHoleInItsQueue() {
    begin();
    send(0, 2);
    send(5, 2);
    assertThat(Messages.range(statusAt(0).getWanted())).isEqualTo(new FrameRange(2, 3));
    send(2, 3);
    assertThat(Messages.range(statusAt(0).getWanted())).isEqualTo(new FrameRange(7, 0));
  }

  @Test
  void rejectsFramesThatDoNotFitWithoutHarmToTheQueue() {
    begin();
    send(0, 1);
    send(5, 6);
    send(-1, 1);
    send(Long.MAX_VALUE, 2);
    emulator.handle(
        peer,
        ToDevice.newBuilder()
            .setFrames(Frames.newBuilder().setCoefficients(ByteString.copyFrom(new byte[9])))
            .build());
    assertThat(statusAt(20).getMessagesRejected()).isEqualTo(4);
    assertThat(applied).containsExactly(0L);
  }

  @Test
  void goesSafeByItselfWhenTheControllerVanishesAndTheQueueIsDry() {
    begin();
    send(0, 10);
    emulator.disconnect(peer);
    var onlooker = new Emulator.Peer();
    hello(onlooker, 2);
    clock.parkUntil(5 * Times.MS);
    assertThat(heartbeat(onlooker).getSafe()).isFalse();
    clock.parkUntil(12 * Times.MS);
    assertThat(heartbeat(onlooker).getSafe()).isTrue();
  }

  @Test
  void refusesASecondControllerUntilTheFirstHasFallenSilent() {
    begin();
    assertThat(hello(new Emulator.Peer(), 2).getRefusal().getReason())
        .isEqualTo(Refusal.Reason.REASON_BUSY);
    clock.parkUntil(Messages.SILENCE_NS + 1);
    assertThat(hello(new Emulator.Peer(), 2).hasWelcome()).isTrue();
  }

  @Test
  void keepsARunForItsResumeWindowOnly() {
    begin();
    clock.parkUntil(Times.SECOND);
    assertThat(hello(new Emulator.Peer(), 1).getWelcome().getResumed()).isTrue();
    clock.parkUntil(4 * Times.SECOND);
    assertThat(hello(new Emulator.Peer(), 1).getWelcome().getResumed()).isFalse();
  }

  @Test
  void refusesRequestsOutOfOrderAndOtherVersions() {
    assertThat(ask(peer, ToDevice.newBuilder().setConfigure(RUN)).getRefusal().getReason())
        .isEqualTo(Refusal.Reason.REASON_ORDER);
    Hello.Builder future = Hello.newBuilder().setMinVersion(2).setMaxVersion(3).setControllerId(1);
    assertThat(ask(peer, ToDevice.newBuilder().setHello(future)).getRefusal().getReason())
        .isEqualTo(Refusal.Reason.REASON_VERSION);
    hello(peer, 1);
    assertThat(ask(peer, ToDevice.newBuilder().setStart(Start.getDefaultInstance())).hasRefusal())
        .isTrue();
  }

  /** Damage is done before framing, so it gets past the CRC and reaches the state machine. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void survivesFuzzedMessages(boolean serial) throws IOException {
    OptionalInt baud = serial ? OptionalInt.of(9600) : OptionalInt.empty();
    var line = new ScriptedLine();
    var scratch = new ScriptedLine();
    Server.Session port = emulator.openSession(line, baud);
    Framing framing = Framing.of(baud, 1 << 20);
    var random = new Random(7);
    for (int round = 0; round < 5000; round++) {
      // Frame 0 is due as the fourth message arrives.
      long zeroNs = new DriftingClock(clock, 0).nowNs() + 6 * Times.MS;
      for (ToDevice.Builder message :
          List.of(
              ToDevice.newBuilder()
                  .setHello(Hello.newBuilder().setMaxVersion(1).setControllerId(1)),
              ToDevice.newBuilder().setConfigure(RUN),
              ToDevice.newBuilder().setStart(Start.newBuilder().setTimeZeroNs(zeroNs)),
              frames(1, 3).toBuilder(),
              ToDevice.newBuilder().setStop(Stop.getDefaultInstance()))) {
        byte[] bytes = message.build().toByteArray();
        if (random.nextInt(3) == 0) {
          bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }
        try {
          framing.write(ToDevice.parseFrom(bytes), scratch);
        } catch (InvalidProtocolBufferException e) {
          continue;
        }
        line.supply(scratch.takeWritten());
        port.serve(0);
        clock.parkUntil(clock.nowNs() + 2 * Times.MS);
      }
      line.takeWritten();
    }
    port.end();
    assertThat(applied).hasSizeGreaterThan(100);
    assertThat(hello(peer, 9).hasWelcome()).isTrue();
  }

  /** Starts a run whose frame 0 is due at 1 ms. */
  private void begin() {
    hello(peer, 1);
    long nowNs = ask(peer, ToDevice.newBuilder().setConfigure(RUN)).getStatus().getClockNs();
    ask(peer, ToDevice.newBuilder().setStart(Start.newBuilder().setTimeZeroNs(nowNs + Times.MS)));
  }

  private ToController hello(Emulator.Peer from, long id) {
    return ask(
        from,
        ToDevice.newBuilder()
            .setHello(Hello.newBuilder().setMinVersion(1).setMaxVersion(1).setControllerId(id)));
  }

  private void send(long first, int count) {
    assertThat(emulator.handle(peer, frames(first, count))).isEmpty();
  }

  private static ToDevice frames(long first, int count) {
    return ToDevice.newBuilder()
        .setFrames(
            Frames.newBuilder()
                .setFirstFrame(first)
                .setCoefficients(ByteString.copyFrom(new byte[8 * count])))
        .build();
  }

  private Status statusAt(double ms) {
    clock.parkUntil((long) (ms * Times.MS));
    return heartbeat(peer);
  }

  private Status heartbeat(Emulator.Peer from) {
    ToController reply =
        ask(from, ToDevice.newBuilder().setHeartbeat(Heartbeat.getDefaultInstance()));
    assertThat(reply.hasStatus()).isTrue();
    return reply.getStatus();
  }

  private ToController ask(Emulator.Peer from, ToDevice.Builder request) {
    return emulator.handle(from, request.build()).orElseThrow().build();
  }
}
