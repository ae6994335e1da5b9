package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Docs;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.cli.Main;
import io.fadectl.time.Times;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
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

/** Samples to and from peers, which stall and restart. */
@Tag("slow")
class ZeroMqTest {
  private static final String FLAT = Profiles.gridText(1, 0, 1, 0, "fading: none");

  private final List<AutoCloseable> peers = new ArrayList<>();
  @TempDir Path folder;

  @AfterEach
  void closeSockets() throws Exception {
    for (AutoCloseable peer : peers) {
      peer.close();
    }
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
    List<SendingPeer> senders = List.of(sender(), sender());
    List<String> outs =
        List.of("tcp://127.0.0.1:" + Outside.freePort(), "tcp://127.0.0.1:" + Outside.freePort());
    Path bench =
        Files.writeString(
            folder.resolve("bench.yaml"),
            "radios:\n- {node: a, in: '%s', out: '%s'}\n- {node: b, in: '%s', out: '%s'}"
                .formatted(
                    senders.get(0).address(), outs.get(1), senders.get(1).address(), outs.get(0)));
    var emulator = emulate("--sample-rate=1MHz", "--duration=3ms", "--bench", bench);
    List<ReceivingPeer> receivers = List.of(receiver(outs.get(0)), receiver(outs.get(1)));
    for (int turn = 0; turn < 6; turn++) {
      senders.get(turn % 2).reply(Iq.random(1000, turn));
      int got = 0;
      while (got < 1000) {
        int samples = receivers.get(turn % 2).next(300).length / 2;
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
    SendingPeer first = sender();
    String address = first.address();
    var emulator =
        emulate(
            "--sample-rate=1MHz", "--duration=2ms", "--in", address, "--out", folder.resolve("y"));
    first.reply(Arrays.copyOf(x, 2000));
    assertThat(first.isAskedWithin(Long.MAX_VALUE)).isTrue();
    first.close();
    sender(first.port()).reply(Arrays.copyOfRange(x, 2000, 4000));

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
    ReceivingPeer receiver = receiver("tcp://127.0.0.1:" + port);
    for (int sample = 0; sample < 3; sample++) {
      assertThat(receiver.next(1)).hasSize(2);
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
    ReceivingPeer first = receiver(out);
    assertThat(first.next(1)).hasSize(2);
    ReceivingPeer second = receiver(out);
    assertThat(second.poll(0, 0)).isNull();
    Outside.await(() -> text.toString().contains("two radios receive from " + out));
    assertThat(second.poll(0, 0)).isNull();
    assertThat(first.next(0)).isEqualTo(Arrays.copyOfRange(x, 2, 4));
    assertThat(exitCode.join()).isEqualTo(1);
  }

  @Test
  void requestsThatOutrunTheSenderAreNotKeptWithoutEnd() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    String out = "tcp://127.0.0.1:" + Outside.freePort();
    Outside.python("zmq", "");
    var emulator = emulate("--sample-rate=1MHz", "--in", sender().address(), "--out", out);
    Outside.run(
        Outside.python(
            "zmq",
            """
            with zmq.Context() as context, context.socket(zmq.DEALER) as eager:
                eager.SNDHWM, eager.LINGER = 0, 0
                ended = eager.get_monitor_socket(zmq.EVENT_DISCONNECTED)
                eager.connect(sys.argv[1])
                for _ in range(1100):
                    eager.send_multipart([b'', b'?'])
                with ended:
                    ended.recv()
            """,
            out));

    assertThat(emulator.join().expect(2).err()).contains(out, "asks faster than it is answered");
  }

  @Test
  void aReceiverThatWantsMoreThanItsSenderHasIsNamed() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    SendingPeer sender = sender();
    String out = "tcp://127.0.0.1:" + Outside.freePort();
    ReceivingPeer receiver = receiver(out);
    try (var emulator =
        Cli.start(
            folder,
            "emulate",
            folder.resolve("p.yaml"),
            "--sample-rate=1MHz",
            "--in=" + sender.address(),
            "--out=" + out)) {
      sender.reply(Iq.random(10, 6));
      assertThat(receiver.next(0)).hasSize(20);
      assertThat(receiver.poll(0, 0)).isNull();
      assertThat(emulator.await("stalled after 10 samples, with (.*) asking for more"))
          .isEqualTo("radio 'r0'");
    }
  }

  @Test
  void aStalledReceiverHoldsTheSenderBackUntilTheTimeout() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    SendingPeer sender = sender();
    var emulator =
        emulate("--sample-rate=1MHz", "--timeout=1s", "--in", sender.address(), "--out=tcp://:0");
    int replies = 0;
    while (!emulator.isDone()) {
      if (sender.isAskedWithin(20 * Times.MS)) {
        sender.reply(new byte[80_000]);
        replies++;
      }
    }
    assertThat(emulator.join().expect(3).err())
        .contains("the output tcp://127.0.0.1:0 has not moved", "after 0 samples");
    assertThat(replies).as("replies of 10,000 samples").isBetween(1, 32);
  }

  @Test
  void aSignalEndsAStalledEmulationAndKeepsItsOutput() throws Exception {
    SendingPeer sender = sender();
    float[] x = Iq.random(1000, 3);
    Path profile = Files.writeString(folder.resolve("p.yaml"), FLAT);
    try (var emulator =
        Cli.start(
            folder,
            "emulate",
            profile,
            "--sample-rate=1MHz",
            "--in",
            sender.address(),
            "--out",
            folder.resolve("y"))) {
      sender.reply(x);
      assertThat(emulator.await("stalled after (\\d+) samples")).isEqualTo("1000");
      emulator.process().destroy();
      emulator.expect(143);
    }
    assertThat(Iq.read(folder.resolve("y"))).isEqualTo(x);
  }

  @Test
  void aReplyThatIsNotWholeSamplesIsRefused() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), FLAT);
    SendingPeer sender = sender();
    var emulator =
        emulate("--sample-rate=1MHz", "--in", sender.address(), "--out", folder.resolve("y"));
    sender.reply(new float[3]);
    assertThat(emulator.join().expect(2).err()).contains("12 bytes", "tags off");
  }

  private CompletableFuture<Cli.Result> emulate(Object... flags) {
    Object[] args =
        Stream.concat(Stream.of("emulate", folder.resolve("p.yaml")), Stream.of(flags)).toArray();
    return CompletableFuture.supplyAsync(
        () -> Cli.run(args), work -> Times.startDaemon("test-emulate", work));
  }

  private SendingPeer sender() throws IOException {
    return sender(0);
  }

  private SendingPeer sender(int port) throws IOException {
    var sender = new SendingPeer(port);
    peers.add(sender);
    return sender;
  }

  private ReceivingPeer receiver(String address) throws IOException {
    var receiver = new ReceivingPeer(URI.create(address).getPort());
    peers.add(receiver);
    return receiver;
  }
}
