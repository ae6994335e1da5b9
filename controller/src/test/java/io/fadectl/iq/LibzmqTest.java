package io.fadectl.iq;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The ports against the real libzmq with its options, and against peers that break the rules. */
class LibzmqTest {
  /** It has the input's address in IN and the output's in OUT, and ends when told to. */
  private static final String PEER =
      """
      IN, OUT = sys.argv[1:3]
      context = zmq.Context()
      def make(kind, **options):
          made = context.socket(kind)
          made.IPV6 = '[' in IN
          for name, value in options.items():
              setattr(made, name, value)
          return made
      def sender(kind=zmq.REP, **options):
          made = make(kind, **options)
          made.bind(IN)
          return made
      def receiver(kind=zmq.REQ, **options):
          made = make(kind, **options)
          made.connect(OUT)
          return made
      def plain(address):
          return '127.0.0.1', int(address.split(':')[-1])
      def stranger():
          while True:
              try:
                  return socket.create_connection(plain(OUT))
              except ConnectionError:
                  time.sleep(0.01)
      SAMPLES = struct.pack('<2000f', *range(2000))
      exec(sys.argv[3])
      print('done', flush=True)
      sys.stdin.read()
      os._exit(0)
      """;

  private static final String RELAY =
      "tx.recv(); tx.send(SAMPLES); rx.send(b'?'); assert rx.recv() == SAMPLES";

  @TempDir Path folder;
  private final int inPort = Outside.freePort();
  private final int outPort = Outside.freePort();

  LibzmqTest() throws IOException {}

  @ParameterizedTest
  @ValueSource(
      strings = {
        "tx, rx = sender(), receiver(REQ_CORRELATE=1, REQ_RELAXED=1, IDENTITY=b'ue'); " + RELAY,
        """
        tx, rx = sender(zmq.ROUTER), receiver(zmq.DEALER)
        tx.send_multipart(tx.recv_multipart()[:2] + [SAMPLES])
        for part in range(4):
            rx.send_multipart([b'route %d' % part, b'', struct.pack('<i', 250)])
        for part in range(4):
            assert rx.recv_multipart() == [b'route %d' % part, b'', SAMPLES[2000 * part:][:2000]]
        """,
        "tx, rx = sender(), receiver(); tx.recv(); tx.send(b''); " + RELAY
      })
  void envelopesRoutersDealersAndEmptyRepliesAreUnderstood(String script) throws Exception {
    emulate("127.0.0.1", "127.0.0.1", script).expect(0);
  }

  @ParameterizedTest
  @CsvSource({"'', 127.0.0.1", "localhost, 127.0.0.1", "[::1], [::1]"})
  @Tag("slow")
  void aHostMayBeLeftOutOrNamedOrBeOfIpv6(String ours, String theirs) throws Exception {
    assumeTrue(!ours.contains("[") || hasIpv6(), "needs IPv6 on loopback");
    emulate(ours, theirs, "tx, rx = sender(), receiver(); " + RELAY).expect(0);
  }

  /** The receiver's pause fills the queues, so the input's own thread reads nothing. */
  @Test
  @Tag("slow")
  void peersWithHeartbeatsStayConnectedThroughAPause() throws Exception {
    String script =
        """
        beat = dict(HEARTBEAT_IVL=50, HEARTBEAT_TIMEOUT=700, HEARTBEAT_TTL=1000)
        tx, rx = sender(**beat), receiver(**beat)
        ends = [each.get_monitor_socket(zmq.EVENT_DISCONNECTED) for each in (tx, rx)]
        tx.recv(); tx.send(bytes(8_000_000))
        time.sleep(2)
        assert not any(end.poll(0) for end in ends)
        left = 8_000_000
        while left:
            rx.send(b'?')
            left -= len(rx.recv())
        """;
    emulate("127.0.0.1", "127.0.0.1", script, "--duration=1s").expect(0);
  }

  @ParameterizedTest(name = "{1}: {2}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          tx = sender(zmq.PUB)                                          | input  | of type 'PUB', and must be REP or ROUTER
          rx = receiver(zmq.PULL)                                       | output | of type 'PULL', and must be REQ or DEALER
          tx = sender(PLAIN_SERVER=1)                                   | input  | the security mechanism 'PLAIN'
          rx = receiver(PLAIN_USERNAME=b'a', PLAIN_PASSWORD=b'b')       | output | the security mechanism 'PLAIN'
          tx = sender(); tx.recv(); tx.send(bytes((64 << 20) + 8))      | input  | a reply of 67108872 bytes, and the limit is 67108864
          rx = receiver(); rx.send(bytes(1025))                         | output | a request of 1025 bytes, and the limit is 1024
          tx = sender(); tx.recv(); tx.send_multipart([b'tag', SAMPLES]) | input  | a reply in more than 2 parts
          rx = receiver(zmq.DEALER); rx.send(b'?')                      | output | does not have an empty part
          rx = stranger(); rx.send(b'GET / HTTP/1.0')                   | output | does not speak ZeroMQ
          tx = socket.create_server(plain(IN)).accept()[0]; tx.send(SAMPLES) | input  | does not speak ZeroMQ
          """)
  @Tag("slow")
  void aPeerThatBreaksARuleIsNamedAndTheRunIsNotClean(String script, String port, String cause)
      throws Exception {
    String subject =
        "the %s tcp://127.0.0.1:%s: ".formatted(port, port.equals("input") ? inPort : outPort);
    Path report = folder.resolve("report.json");

    Cli.Result result =
        emulate("127.0.0.1", "127.0.0.1", script, "--duration=1s", "--report=" + report);

    assertThat(result.expect(2).err().lines())
        .anyMatch(line -> line.contains(subject) && line.contains(cause));
    assertThat(Cli.json(report).get("result").asText()).isEqualTo("degraded");
    assertThat(Cli.json(report).get("problems").toString()).contains(cause);
  }

  /** The rubbish is there before the last sample is asked for. */
  @Test
  void rubbishCountsEvenIfAllSamplesPass() throws Exception {
    String script =
        """
        tx, rx = sender(), receiver()
        tx.recv(); tx.send(SAMPLES)
        rx.send(struct.pack('<i', 999)); rx.recv()
        tx.recv(); tx.send(bytes(7)); tx.close(5000)
        time.sleep(0.1)
        rx.send(b'?')
        """;

    assertThat(emulate("127.0.0.1", "127.0.0.1", script).expect(2).err()).contains("7 bytes");
  }

  /** Without flags, it passes 1000 samples. The script must run to its end. */
  private Cli.Result emulate(String ourHost, String theirHost, String script, String... flags)
      throws Exception {
    Path profile =
        Files.writeString(folder.resolve("p.yaml"), Profiles.gridText(1, 0, 1, 0, "fading: none"));
    List<String> command =
        Outside.python(
            "os, socket, struct, time, zmq",
            PEER,
            "tcp://" + theirHost + ":" + inPort,
            "tcp://" + theirHost + ":" + outPort,
            script);
    Stream<Object> fixed =
        Stream.of(
            "emulate",
            profile,
            "--sample-rate=1MHz",
            "--timeout=20s",
            "--in=tcp://" + ourHost + ":" + inPort,
            "--out=tcp://" + ourHost + ":" + outPort);
    Process peer = new ProcessBuilder(command).redirectErrorStream(true).start();
    try (BufferedReader output = peer.inputReader(UTF_8)) {
      Cli.Result result =
          Cli.run(
              Stream.concat(
                      fixed, flags.length == 0 ? Stream.of("--duration=1ms") : Stream.of(flags))
                  .toArray());
      peer.getOutputStream().close();
      assertThat(output.lines()).as(result.err()).containsExactly("done");
      return result;
    } finally {
      peer.destroyForcibly();
    }
  }

  private static boolean hasIpv6() {
    try (var probe = new ServerSocket(0, 1, InetAddress.getAllByName("::1")[0])) {
      return probe.isBound();
    } catch (IOException none) {
      return false;
    }
  }
}
