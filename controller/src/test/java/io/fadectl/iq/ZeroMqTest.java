package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Docs;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.cli.Main;
import io.fadectl.time.Times;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;

/** Samples to and from peers, which stall and restart. */
class ZeroMqTest {
  private static final String FLAT = Profiles.gridText(1, 0, 1, 0, "fading: none");

  private final ZContext context = new ZContext();
  @TempDir Path folder;

  @AfterEach
  void closeSockets() {
    context.close();
  }

  @Test
  void gnuRadioGetsWhatTheFilePathGives() throws Exception {
    String yaml = Profiles.gridText(1, 1, 1, 1, "taps: eva");
    float[] expected =
        Iq.emulate(
            folder,
            yaml,
            Iq.random(500_000, 1),
            "--sample-rate=5MHz",
            "--snr=20",
            "--latency=keep");
    String in = "tcp://127.0.0.1:" + Outside.freePort();
    String out = "tcp://127.0.0.1:" + Outside.freePort();
    List<String> radio =
        Outside.python(
            "gnuradio.zeromq, time",
            """
            from gnuradio import blocks, gr, zeromq
            graph, sink = gr.top_block(), blocks.file_sink(8, sys.argv[4])
            graph.connect(blocks.file_source(8, sys.argv[3], True), zeromq.rep_sink(8, 1, sys.argv[1], 100, False, -1))
            graph.connect(zeromq.req_source(8, 1, sys.argv[2], 100, False, -1), sink)
            graph.start()
            while sink.nitems_read(0) < 500000:
                time.sleep(0.01)
            graph.stop()
            graph.wait()
            sink.close()
            """,
            in,
            out,
            folder.resolve("x.cf32"),
            folder.resolve("radio.cf32"));
    var emulator =
        emulate("--sample-rate=5MHz", "--snr=20", "--duration=0.1s", "--in", in, "--out", out);
    Outside.run(radio);
    assertThat(emulator.join().expect(0).err()).contains("7 samples late");
    assertThat(Iq.read(folder.resolve("radio.cf32"))).isEqualTo(expected);
  }

  /** Only the ports differ from the page, so that a radio on this machine is left alone. */
  @Test
  void theManualsFlowGraphRuns() throws Exception {
    String in = "" + Outside.freePort();
    String out = "" + Outside.freePort();
    UnaryOperator<String> onFreePorts =
        text -> text.replace(":2000\"", ":" + in + "\"").replace(":2100\"", ":" + out + "\"");
    List<String> radio =
        Outside.python(
            "gnuradio.zeromq",
            onFreePorts.apply(Docs.blocks("software-radios.md", "python").get(0)));
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    var emulator =
        emulate("--sample-rate=1MHz", "--duration=1s", "--in=tcp://:" + in, "--out=tcp://:" + out);
    assertThat(Outside.run(radio))
        .endsWith("[" + String.join(", ", Collections.nCopies(10, "1.0")) + "]");
    emulator.join().expect(0);
  }

  /** As in srsRAN, a radio sends nothing until it has received. */
  @Test
  void radiosThatAnswerEachOtherGetEverySampleBack() throws Exception {
    Files.writeString(
        folder.resolve("p.yaml"),
        "nodes: [{name: a}, {name: b}]\ndefaults: {fading: none, taps: eva}");
    List<ZMQ.Socket> senders = List.of(sender(), sender());
    List<String> outs =
        List.of("tcp://127.0.0.1:" + Outside.freePort(), "tcp://127.0.0.1:" + Outside.freePort());
    Path bench =
        Files.writeString(
            folder.resolve("bench.yaml"),
            "radios:\n- {node: a, in: '%s', out: '%s'}\n- {node: b, in: '%s', out: '%s'}"
                .formatted(
                    senders.get(0).getLastEndpoint(),
                    outs.get(1),
                    senders.get(1).getLastEndpoint(),
                    outs.get(0)));
    var emulator = emulate("--sample-rate=1MHz", "--duration=3ms", "--bench", bench);
    List<ZMQ.Socket> receivers = outs.stream().map(this::receiver).toList();
    for (int turn = 0; turn < 6; turn++) {
      reply(senders.get(turn % 2), Iq.random(1000, turn));
      int got = 0;
      while (got < 1000) {
        receivers.get(turn % 2).send(new byte[] {44, 1, 0, 0});
        int samples = receivers.get(turn % 2).recv().length / 8;
        assertThat(samples).isBetween(1, 300);
        got += samples;
      }
      assertThat(got).isEqualTo(1000);
    }
    emulator.join().expect(0);
  }

  @Test
  void aSenderThatRestartsIsTakenUpAgainAndReported() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    float[] x = Iq.random(2000, 2);
    ZMQ.Socket first = sender();
    String address = first.getLastEndpoint();
    var emulator =
        emulate(
            "--sample-rate=1MHz", "--duration=2ms", "--in", address, "--out", folder.resolve("y"));
    reply(first, Arrays.copyOf(x, 2000));
    assertThat(first.recv()).hasSize(1);
    first.close();
    ZMQ.Socket second = context.createSocket(SocketType.REP);
    Outside.await(() -> binds(second, address));
    reply(second, Arrays.copyOfRange(x, 2000, 4000));
    assertThat(emulator.join().expect(1).err()).contains("restarted after 1000 samples");
    assertThat(Iq.read(folder.resolve("y"))).isEqualTo(x);
  }

  @Test
  void aPortCheckIsNoRestart() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    int port = Outside.freePort();
    var emulator =
        emulate(
            "--sample-rate=1MHz",
            "--in",
            Iq.write(folder.resolve("x"), Iq.random(3, 4)),
            "--out=tcp://:" + port);
    ZMQ.Socket receiver = receiver("tcp://127.0.0.1:" + port);
    for (int sample = 0; sample < 3; sample++) {
      receiver.send(new byte[] {1, 0, 0, 0});
      assertThat(receiver.recv()).hasSize(8);
      if (sample == 0) {
        try (var check = new Socket(InetAddress.getLoopbackAddress(), port)) {
          check.shutdownOutput();
          check.getInputStream().readAllBytes();
        }
      }
    }
    emulator.join().expect(0);
  }

  @Test
  void aSecondReceiverOnAPortIsNamedAndTakesNoSample() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    float[] x = Iq.random(2, 5);
    String out = "tcp://127.0.0.1:" + Outside.freePort();
    var text = new StringWriter();
    var lines = new PrintWriter(text);
    String[] args = {
      "emulate",
      "" + folder.resolve("p.yaml"),
      "--sample-rate=1MHz",
      "--in=" + Iq.write(folder.resolve("x"), x),
      "--out=" + out
    };
    var exitCode =
        CompletableFuture.supplyAsync(
            () -> Main.run(lines, lines, args), work -> Times.startDaemon("test-emulate", work));
    ZMQ.Socket first = receiver(out);
    first.send(new byte[] {1, 0, 0, 0});
    assertThat(first.recv()).hasSize(8);
    receiver(out).send(new byte[1]);
    Outside.await(() -> text.toString().contains("two radios receive from " + out));
    first.send(new byte[1]);
    assertThat(first.recv()).isEqualTo(Iq.bytes(Arrays.copyOfRange(x, 2, 4)));
    assertThat(exitCode.join()).isEqualTo(1);
  }

  @Test
  void requestsThatOutrunTheSenderAreNotKeptWithoutEnd() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    String out = "tcp://127.0.0.1:" + Outside.freePort();
    var emulator = emulate("--sample-rate=1MHz", "--in", sender().getLastEndpoint(), "--out", out);
    ZMQ.Socket eager = context.createSocket(SocketType.DEALER);
    eager.setSndHWM(0);
    eager.connect(out);
    for (int request = 0; request < 1100; request++) {
      eager.sendMore("");
      eager.send("?");
    }
    assertThat(emulator.join().expect(2).err()).contains("asks faster than the samples come");
  }

  @Test
  @Tag("slow")
  void aReceiverThatWantsMoreThanItsSenderHasIsNamed() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    ZMQ.Socket sender = sender();
    String out = "tcp://127.0.0.1:" + Outside.freePort();
    ZMQ.Socket receiver = receiver(out);
    try (var emulator =
        Cli.start(
            folder,
            "emulate",
            folder.resolve("p.yaml"),
            "--sample-rate=1MHz",
            "--in=" + sender.getLastEndpoint(),
            "--out=" + out)) {
      reply(sender, Iq.random(10, 6));
      receiver.send(new byte[1]);
      assertThat(receiver.recv()).hasSize(80);
      receiver.send(new byte[1]);
      assertThat(emulator.await("stalled after 10 samples, with (.*) asking for more"))
          .isEqualTo("radio 'r0'");
    }
  }

  @Test
  void aStalledReceiverHoldsTheSenderBackUntilTheTimeout() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    ZMQ.Socket sender = sender();
    var emulator =
        emulate(
            "--sample-rate=1MHz",
            // Over the second after which a handshake that has stalled is made anew.
            "--timeout=2s",
            "--in",
            sender.getLastEndpoint(),
            "--out=tcp://:0");
    sender.setReceiveTimeOut(20);
    int replies = 0;
    while (!emulator.isDone()) {
      replies += sender.recv() != null && sender.send(new byte[80_000]) ? 1 : 0;
    }
    assertThat(emulator.join().expect(3).err())
        .contains("the output tcp://127.0.0.1:0 has not moved", "after 0 samples");
    assertThat(replies).as("replies of 10,000 samples").isBetween(1, 32);
  }

  @Test
  @Tag("slow")
  void aSignalEndsAStalledEmulationAndKeepsItsOutput() throws Exception {
    ZMQ.Socket sender = sender();
    float[] x = Iq.random(1000, 3);
    Path profile = Files.writeString(folder.resolve("p.yaml"), FLAT);
    try (var emulator =
        Cli.start(
            folder,
            "emulate",
            profile,
            "--sample-rate=1MHz",
            "--in",
            sender.getLastEndpoint(),
            "--out",
            folder.resolve("y"))) {
      reply(sender, x);
      assertThat(emulator.await("stalled after (\\d+) samples")).isEqualTo("1000");
      emulator.process().destroy();
      emulator.expect(143);
    }
    assertThat(Iq.read(folder.resolve("y"))).isEqualTo(x);
  }

  @Test
  void aReplyThatIsNotWholeSamplesIsRefused() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    ZMQ.Socket sender = sender();
    var emulator =
        emulate(
            "--sample-rate=1MHz", "--in", sender.getLastEndpoint(), "--out", folder.resolve("y"));
    reply(sender, new float[3]);
    assertThat(emulator.join().expect(2).err()).contains("12 bytes", "tags off");
  }

  private CompletableFuture<Cli.Result> emulate(Object... flags) {
    Object[] args =
        Stream.concat(Stream.of("emulate", folder.resolve("p.yaml")), Stream.of(flags)).toArray();
    return CompletableFuture.supplyAsync(
        () -> Cli.run(args), work -> Times.startDaemon("test-emulate", work));
  }

  private ZMQ.Socket sender() {
    ZMQ.Socket socket = context.createSocket(SocketType.REP);
    socket.bind("tcp://127.0.0.1:*");
    return socket;
  }

  private ZMQ.Socket receiver(String address) {
    ZMQ.Socket socket = context.createSocket(SocketType.REQ);
    socket.connect(address);
    return socket;
  }

  private static boolean binds(ZMQ.Socket socket, String address) {
    try {
      return socket.bind(address);
    } catch (ZMQException stillInUse) {
      return false;
    }
  }

  private static void reply(ZMQ.Socket sender, float[] samples) {
    assertThat(sender.recv()).isNotNull();
    sender.send(Iq.bytes(samples));
  }
}
