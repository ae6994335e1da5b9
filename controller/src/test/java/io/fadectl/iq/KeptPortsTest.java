package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.device.DeviceException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.iq.job.SampleJobs;
import io.fadectl.iq.job.SamplePoints;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.iq.ports.ZeroMqPort;
import io.fadectl.model.numerics.WindowedSinc;
import io.fadectl.notation.Words;
import io.fadectl.run.UserTest;
import io.fadectl.run.sweep.RadioTest;
import io.fadectl.run.sweep.SweepPlan;
import io.fadectl.run.sweep.SweepRunner;
import io.fadectl.run.sweep.results.FolderReader;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Invocation;
import io.fadectl.run.sweep.results.PointResult;
import io.fadectl.run.sweep.statistics.Criteria;
import io.fadectl.run.sweep.statistics.Margin;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A sweep's ZeroMQ ports from point to point. LockStepTest has whole cells on libzmq. */
@Tag("slow")
class KeptPortsTest {
  private static final double RATE_HZ = 1e6;
  private static final String FLAT = Profiles.gridText(1, 0, 1, 0, "fading: none");
  private static final String[] ANY_TEST = {"--", "echo", "{\"x\": 1}"};

  @TempDir Path folder;
  private final List<AutoCloseable> peers = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final Set<String> optionalRadios = new HashSet<>();
  private final int outPort = Outside.freePort();

  /** What the radios do while a point plays. Points count from 0. */
  private interface Play {
    void play(int point, Map<String, String> variables) throws Exception;
  }

  KeptPortsTest() throws IOException {}

  @AfterEach
  void closeSockets() throws Exception {
    for (AutoCloseable peer : peers) {
      peer.close();
    }
  }

  /**
   * The senders run ahead by unequal amounts, and each point ends with samples in every queue. The
   * echoes have fractional delays, and one link has a delay that is longer than a point.
   */
  @ParameterizedTest
  @EnumSource(IqOptions.Latency.class)
  void pointsOfOneStaticChannelGiveTheSamplesOfOneEmulation(IqOptions.Latency latency)
      throws Exception {
    String yaml =
        """
        version: 2
        nodes: [{name: t0, role: tx}, {name: t1, role: tx}, {name: r0, role: rx}]
        defaults: {fading: none, taps: [{delay: 0.3 us, power: 0 dB}, {delay: 40.5 us, power: -1 dB}]}
        links: [{from: t0, to: r0, delay: 50 ms}, {from: t1, to: r0}]
        """;
    int[] reads = {30_000, 100, 500_000, 1, 20_000, 600_000, 40_000};
    int total = IntStream.of(reads).sum();
    List<float[]> sent = List.of(Iq.random(total + 500_000, 1), Iq.random(total + 100, 2));
    List<SendingPeer> senders = List.of(sender(0), sender(0));
    ReceivingPeer receiver = receiver();
    var received = FloatBuffer.allocate(2 * total);
    int[] sentBySecond = {0};

    List<PointResult> points =
        sweep(
            yaml,
            senders.stream().map(SendingPeer::port).toList(),
            latency,
            reads.length,
            (point, variables) -> {
              if (point == 0) {
                senders.get(0).reply(sent.get(0));
              }
              // In every other point the receiver asks for more than the second sender has sent.
              boolean asksOn = point % 2 == 0 && point + 1 < reads.length;
              int lookAhead = latency == IqOptions.Latency.REMOVE ? WindowedSinc.LOOK_AHEAD : 0;
              int upTo = received.position() / 2 + reads[point] + lookAhead + (asksOn ? 0 : 3);
              senders.get(1).reply(Arrays.copyOfRange(sent.get(1), 2 * sentBySecond[0], 2 * upTo));
              sentBySecond[0] = upTo;
              received.put(receiver.take(reads[point]));
              if (asksOn) {
                assertThat(receiver.poll(reads[point + 1], 0)).isNull();
              }
            });

    assertThat(points).allMatch(point -> point.result().isClean());
    Path bench =
        Files.writeString(
            folder.resolve("bench.yaml"),
            "radios: [{node: t0, in: %s}, {node: t1, in: %s}, {node: r0, out: y.cf32}]"
                .formatted(
                    Iq.write(folder.resolve("x0.cf32"), sent.get(0)),
                    Iq.write(folder.resolve("x1.cf32"), sent.get(1))));
    Cli.run(
            "emulate",
            profile(yaml),
            "--sample-rate=1MHz",
            "--bench",
            bench,
            "--latency=" + Words.label(latency))
        .expect(0);
    float[] whole = Iq.read(folder.resolve("y.cf32"));
    assertThat(
            IntStream.range(0, 2 * total)
                .filter(i -> Math.abs(received.get(i) - whole[i]) > 1e-4)
                .findFirst())
        .as("the first value that differs")
        .isEmpty();
  }

  /** Each receiver leaves most of its sender's samples unread. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void radiosThatEachTestStartsGetNothingOfTheLastOnes(boolean anotherStays) throws Exception {
    int inPort = Outside.freePort();
    SendingPeer staying = sender(0);
    List<Integer> inPorts = anotherStays ? List.of(inPort, staying.port()) : List.of(inPort);

    List<PointResult> points =
        sweep(
            Profiles.gridText(inPorts.size(), 0, 1, 0, "fading: none"),
            inPorts,
            IqOptions.Latency.KEEP,
            3,
            (point, variables) -> {
              if (anotherStays && point == 0) {
                staying.reply(new float[2 * 2_000_000]);
              }
              float[] x = Iq.random(400_000, point);
              try (var sender = new SendingPeer(inPort);
                  var receiver = new ReceivingPeer(outPort)) {
                sender.reply(x);
                assertThat(receiver.take(1000))
                    .containsExactly(Arrays.copyOf(x, 2000), within(1e-6f));
              }
            });

    assertThat(points).extracting(PointResult::problem).containsExactly("", "", "");
    assertThat(warnings).isEmpty();
  }

  @Test
  void aTestMayReplaceTheRadiosOfThePointBeforeButNotItsOwn() throws Exception {
    int inPort = Outside.freePort();
    SendingPeer[] sender = {sender(inPort)};
    ReceivingPeer receiver = receiver();

    List<PointResult> points =
        sweep(
            FLAT,
            List.of(inPort),
            IqOptions.Latency.KEEP,
            3,
            (point, variables) -> {
              for (int restarts = 0; restarts <= point; restarts++) {
                if (restarts > 0) {
                  sender[0].close();
                  sender[0] = sender(inPort);
                }
                sender[0].reply(Iq.constant(10, 1));
                receiver.take(10);
              }
            });

    assertThat(points)
        .extracting(point -> point.result().toString())
        .containsExactly("clean", "clean", "degraded");
    assertThat(points.get(2).problem()).contains("'t0' restarted after");
    assertThat(warnings)
        .containsExactly("radio 't0' had stayed up from the point before, and has been restarted");
  }

  @Test
  void rubbishSpoilsItsPointAndTheRadiosGoOnInTheNext() throws Exception {
    SendingPeer sender = sender(0);
    ReceivingPeer receiver = receiver();
    float[] x = Iq.random(30, 1);
    var received = FloatBuffer.allocate(x.length);

    List<PointResult> points =
        sweep(
            FLAT,
            List.of(sender.port()),
            IqOptions.Latency.KEEP,
            3,
            (point, variables) -> {
              if (point == 0) {
                sender.reply(x);
              }
              received.put(receiver.take(10));
              if (point == 1) {
                try (var stranger = new Socket(InetAddress.getLoopbackAddress(), outPort)) {
                  stranger.getOutputStream().write('?');
                  stranger.getInputStream().readAllBytes();
                }
              }
            });

    assertThat(points)
        .extracting(point -> point.result().toString())
        .containsExactly("clean", "degraded", "clean");
    assertThat(points.get(1).problem()).contains("does not speak ZeroMQ");
    assertThat(received.array()).isEqualTo(x);
  }

  @Test
  void aRadioThatDiesDuringAPointSpoilsThatPoint() throws Exception {
    SendingPeer sender = sender(0);
    ReceivingPeer receiver = receiver();

    List<PointResult> points =
        sweep(
            FLAT,
            List.of(sender.port()),
            IqOptions.Latency.KEEP,
            2,
            (point, variables) -> {
              sender.reply(Iq.constant(10, 1));
              receiver.take(10);
              if (point == 1) {
                sender.close();
                assertThat(receiver.poll(10, 500 * Times.MS)).isNull();
              }
            });

    assertThat(points)
        .extracting(point -> point.result().toString())
        .containsExactly("clean", "degraded");
    assertThat(points.get(1).problem())
        .contains("'t0' was up before the test, and was gone for the last");
  }

  @Test
  void anOptionalRadioThatHasJoinedMustNotStayAwayFromALaterPoint() throws Exception {
    optionalRadios.add("t1");
    SendingPeer staying = sender(0);
    SendingPeer leaving = sender(0);
    ReceivingPeer receiver = receiver();

    List<PointResult> points =
        sweep(
            Profiles.gridText(2, 0, 1, 0, "fading: none"),
            List.of(staying.port(), leaving.port()),
            IqOptions.Latency.KEEP,
            2,
            (point, variables) -> {
              if (point == 0) {
                leaving.reply(Iq.constant(100_000, 1));
              }
              // The optional radio joins at a sample of its own, and the other sends only zeros.
              float heard;
              do {
                staying.reply(Iq.constant(10, 0));
                heard = receiver.take(10)[0];
              } while (point == 0 && heard == 0);
              leaving.close();
            });

    assertThat(points.get(1).result()).hasToString("degraded");
    assertThat(points.get(1).problem())
        .contains("'t1' passed samples at an earlier point, and none at this one");
  }

  @Test
  void radiosThatHangAreNoEvidenceOfTheNextPoint() throws Exception {
    SendingPeer sender = sender(0);
    ReceivingPeer receiver = receiver();

    List<PointResult> points =
        sweep(
            FLAT,
            List.of(sender.port()),
            IqOptions.Latency.KEEP,
            2,
            (point, variables) -> {
              if (point == 0) {
                sender.reply(Iq.constant(1000, 1));
                receiver.take(10);
              }
            });

    assertThat(points.get(1).result()).hasToString("degraded");
    assertThat(points.get(1).problem()).contains("no sample passed through the channel");
  }

  @Test
  void eachPointKeepsItsPaceAndTheSweepSaysWhenThatIsNotRealTime() throws Exception {
    SendingPeer sender = sender(0);
    ReceivingPeer receiver = receiver();

    List<PointResult> points =
        sweep(
            FLAT,
            List.of(sender.port()),
            IqOptions.Latency.KEEP,
            2,
            (point, variables) -> {
              assertThat(Path.of(variables.get("FADECTL_PACE_FILE")))
                  .content()
                  .contains("channel_s");
              sender.reply(Iq.constant(2, 1));
              receiver.take(2);
              assertThat(receiver.poll(2, 50 * Times.MS)).isNull();
            });

    assertThat(points).extracting(point -> point.pace().channelS()).containsExactly(2e-6, 2e-6);
    JsonNode results = Cli.json(folder.resolve("out/results.json"));
    assertThat(results.at("/pace/real_time").asBoolean(true)).isFalse();
    assertThat(results.get("warnings").toString())
        .contains("at 2 points the channel's time ran at 0.0");
  }

  @Test
  void radiosThatDoNotSettleStopTheSweepAndTheTestIsNotStarted() throws Exception {
    Path started = folder.resolve("started");

    Cli.Result result =
        sweepOnPorts(
            "--settle=1s",
            "--time-limit=50ms",
            "--attempts=1",
            "--seeds=1,2",
            "--",
            Outside.program("touch"),
            "" + started);

    assertThat(result.expect(3).err())
        .contains("of the 1 s to settle; the radios must run before the test starts");
    assertThat(started).doesNotExist();
  }

  @Test
  void theTimeToSettleIsPartOfWhatTheRadioMet() throws Exception {
    Files.write(folder.resolve("x.cf32"), new byte[80_000]);
    ReceivingPeer receiver = receiver();
    Times.startDaemon("test-receiver", new FutureTask<>(() -> receiver.take(10_000)));
    Function<String, Cli.Result> settling =
        time ->
            cli(
                "--sample-rate=1MHz",
                "--in=" + folder.resolve("x.cf32"),
                "--out=tcp://:" + outPort,
                "--resume",
                "--settle=" + time,
                ANY_TEST);
    profile(FLAT);

    settling.apply("1ms").expect(0);

    assertThat(settling.apply("0.001s").expect(0).err()).contains("1 finished point");
    assertThat(settling.apply("2ms").expect(2).err()).contains("other settling");
  }

  @Test
  void settlingIsRefusedWhereItCannotWork() throws Exception {
    assertThat(sweepOnPorts("--settle=1s", "--duration=1s", ANY_TEST).expect(2).err())
        .contains("a part of --duration");
    assertThat(cli("--settle=1s", ANY_TEST).expect(2).err()).contains("on devices");
    Path x = Iq.write(folder.resolve("x.cf32"), Iq.random(10, 1));
    assertThat(
            cli(
                    "--sample-rate=1MHz",
                    "--in",
                    x,
                    "--out",
                    folder.resolve("y.cf32"),
                    "--settle=1s",
                    ANY_TEST)
                .expect(2)
                .err())
        .contains("files are faded whole");
  }

  /**
   * Sweeps the seeds, from the senders t0, t1 and so on to the receiver r0, with one attempt each.
   */
  private List<PointResult> sweep(
      String yaml, List<Integer> inPorts, IqOptions.Latency latency, int points, Play play)
      throws DeviceException {
    List<Radio> radios = new ArrayList<>();
    for (int port : inPorts) {
      String node = "t" + radios.size();
      radios.add(
          new Radio(
              node, zeroMq(port), List.of(), Levels.DEFAULT, 0, optionalRadios.contains(node)));
    }
    radios.add(Radio.receiver("r0", zeroMq(outPort), Levels.DEFAULT, 0));
    var options = new IqOptions(Optional.of(RATE_HZ), 0, Optional.of(latency), Optional.empty());
    var jobs =
        new SampleJobs(
            (taps, seed, log) -> new SampleEmulator(taps, radios, options, NanoClock.system(), log),
            Optional.empty(),
            Optional.empty(),
            false);
    var plan =
        new SweepPlan(
            FrameSequence.of(Profiles.parse(yaml)),
            new Grid(Grid.seeds(1, points), List.of(0.0), List.of(Grid.OWN_FADING)),
            List.of(),
            false,
            Optional.empty(),
            1,
            new Criteria(List.of(), Margin.NONE, Map.of()),
            Optional.empty(),
            folder.resolve("out"),
            SweepPlan.Existing.REPLACE,
            new Invocation("kept", List.of(), List.of()),
            Map.of(),
            List.of());
    RadioTest test =
        (point, zero, variables, output, overrun) -> {
          assertThatCode(() -> play.play((int) point.seed() - 1, variables))
              .doesNotThrowAnyException();
          return new UserTest.Reading(0, Map.of("x", 1.0), Optional.empty());
        };
    new SweepRunner(plan, new SamplePoints(jobs), test, line -> {}, warnings::add).run();
    return List.copyOf(FolderReader.read(folder.resolve("out")).points().values());
  }

  private Cli.Result sweepOnPorts(Object... words) throws IOException {
    profile(FLAT);
    return cli(
        "--sample-rate=1MHz", "--in=" + sender(0).address(), "--out=tcp://:" + outPort, words);
  }

  /** An array stands for its elements. */
  private Cli.Result cli(Object... words) {
    Object[] fixed = {"sweep", folder.resolve("p.yaml"), "-o", folder.resolve("out")};
    return Cli.run(flat(new Object[] {fixed, words}).toArray());
  }

  private static Stream<Object> flat(Object word) {
    return word instanceof Object[] several
        ? Stream.of(several).flatMap(KeptPortsTest::flat)
        : Stream.of(word);
  }

  private Path profile(String yaml) throws IOException {
    return Files.writeString(folder.resolve("p.yaml"), yaml);
  }

  private static List<SamplePort> zeroMq(int port) {
    return List.of(new ZeroMqPort("tcp://127.0.0.1:" + port));
  }

  private SendingPeer sender(int port) throws IOException {
    var sender = new SendingPeer(port);
    peers.add(sender);
    return sender;
  }

  private ReceivingPeer receiver() throws IOException {
    var receiver = new ReceivingPeer(outPort);
    peers.add(receiver);
    return receiver;
  }
}
