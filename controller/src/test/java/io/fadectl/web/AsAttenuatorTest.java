package io.fadectl.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.frames.FrameSequence;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.web.attenuator.AttenuatorServer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A job that answers as an attenuator, judged by the frames that its device applies. */
class AsAttenuatorTest {
  /** The channels are ap:phone and back, then ap:tag, which has two antenna pairs. */
  private static final String PROFILE =
      """
      version: 2
      update_rate: 50 Hz
      duration: 60 s
      connect: listed
      nodes: [{name: ap}, {name: phone}, {name: tag, role: rx, antennas: 2}]
      defaults: {fading: none, path_loss: 20 dB}
      links: [{from: ap, to: phone}, {from: ap, to: tag}]
      """;

  private static final String PYVISA =
      """
      import os
      host, port = os.environ["FADECTL_ATTENUATOR"].split(":")
      unit = pyvisa.ResourceManager("@py").open_resource(
          f"TCPIP0::{host}::{port}::SOCKET", read_termination="\\r\\n", timeout=30000)
      unit.write("*CLS")
      assert unit.query("*IDN?").startswith("fadectl,RC2DAT")
      assert unit.query(":CHAN:2:SETATT:12.5") == "1"
      assert unit.query("*OPC?") == "1"
      assert unit.query(":ATT?") == "0.00 12.50"
      assert unit.query("SYST:ERR?").startswith("0,")
      """;

  @TempDir Path folder;

  @Test
  void aSettingIsTheAddedLossOfALinkAndItsReverse() throws Exception {
    try (var served = new Served(Profiles.parse(PROFILE), Optional.empty());
        var attenuator = AttenuatorServer.of(served.job, "0", false);
        var client = new Client(attenuator)) {
      assertThat(attenuator.channels()).containsExactly("ap:phone and back", "ap:tag");
      assertThat(client.ask("MN?")).isEqualTo("MN=RC2DAT-6000-95");
      assertThat(client.ask("CHAN:1:SETATT:30")).isEqualTo("1");
      served.job.start();
      Outside.await(() -> !served.witness.frames.isEmpty());

      assertThat(get(attenuator, "/PWD=secret;CHAN:2:SETATT:10.5", ""))
          .startsWith("HTTP/1.1 200")
          .endsWith("\r\n\r\n1");
      assertThat(client.ask("*OPC?")).isEqualTo("1");

      assertThat(lossesDb(served.witness.frames.firstEntry().getValue()))
          .containsExactly(new double[] {50, 20, 20, 50}, within(1e-4));
      assertThat(lossesDb(served.witness.frames.lastEntry().getValue()))
          .containsExactly(new double[] {50, 30.5, 30.5, 50}, within(1e-4));
      assertThat(client.ask(":chan:2:att?")).isEqualTo("10.50");
      assertThat(client.ask("TEMP?")).startsWith("-99");
      assertThat(problems(served)).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "CHAN:3:SETATT:30 | 0 | links make 2 channels",
        "CHAN:1:SETATT:MAX | 0 | not a number",
        "CHAN:1:SETATT:-5 | 0 | out of range",
        "CHAN:1:SETATT:110 | 2 | the greatest loss, 95 dB",
        "PWD=123&SETATT=15 | -99 | no such command",
        "SWEEP:MODE:ON | -99 | no such command"
      })
  void aCommandThatIsNotCarriedOutSpoilsTheRun(String command, String reply, String cause)
      throws Exception {
    try (var served = new Served(Profiles.parse(PROFILE), Optional.empty());
        var attenuator = AttenuatorServer.of(served.job, "0", false);
        var client = new Client(attenuator)) {
      assertThat(client.ask(command)).startsWith(reply);

      assertThat(client.ask("SYST:ERR?")).startsWith("-");
      assertThat(client.ask("SYST:ERR?")).startsWith("0,");
      assertThat(problems(served)).singleElement().asString().contains(command, cause);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Origin: http://localhost:1\r\n",
        "Sec-Fetch-Site: cross-site\r\n",
        "Host: rebound.example\r\n"
      })
  void aWebPageCannotSetALoss(String header) throws Exception {
    try (var served = new Served(Profiles.parse(PROFILE), Optional.empty());
        var attenuator = AttenuatorServer.of(served.job, "0", false)) {
      assertThat(get(attenuator, "/CHAN:1:SETATT:30", header)).startsWith("HTTP/1.1 403");

      assertThat(served.job.actionLog().taken(0)).isEmpty();
    }
  }

  @Test
  void aPairIsOneChannelEvenIfOneDirectionLacksAnAntenna() throws Exception {
    FrameSequence all =
        FrameSequence.of(Profiles.parse("nodes: [{name: a, antennas: 2}, {name: b}]"));
    try (var served =
            new Served(all.select(List.of(0, 2, 3), all.times().period()), Optional.empty());
        var attenuator = AttenuatorServer.of(served.job, "0", false);
        var client = new Client(attenuator)) {
      assertThat(client.ask("CHAN:1:SETATT:30")).isEqualTo("1");

      assertThat(attenuator.channels()).containsExactly("a:b and back");
      assertThat(IntStream.range(0, 3))
          .allMatch(row -> served.job.actionLog().adjustment(row, 0).lossDb() == 30);
    }
  }

  @Test
  void aLeadThatClientsCannotWaitForIsRefused() {
    assertThat(Cli.run("run", "relay", "--as-attenuator=0", "--lead=2s").expect(2).err())
        .contains("--lead below 700 ms");
  }

  @Test
  void anAddressBeyondLoopbackNeedsItsOption() {
    assertThat(Cli.run("run", "relay", "--as-attenuator=0.0.0.0:0").expect(2).err())
        .contains("no authentication", "--allow-any-client");
  }

  @Test
  @Tag("slow")
  void pyVisaDrivesIt() throws Exception {
    var witness = new Witness();
    List<String> client = Outside.python("pyvisa, pyvisa_py", PYVISA);
    try (var device = LiveRun.simulate("tcp://:0", witness)) {
      Path profile = Files.writeString(folder.resolve("p.yaml"), PROFILE);
      Stream<Object> run =
          Stream.of(
              "run", profile, "--device", device.uri(), "--lead=500ms", "--as-attenuator=0", "--");

      assertThat(Cli.run(Stream.concat(run, client.stream()).toArray()).expect(0).err())
          .contains("channel 2: ap:tag");
    }
    assertThat(lossesDb(witness.frames.lastEntry().getValue()))
        .containsExactly(new double[] {20, 32.5, 32.5, 20}, within(1e-4));
  }

  /** Only those of the attenuator, once the job has ended. */
  private static List<String> problems(Served served) {
    served.job.finish();
    return served.report.join().checks().stream()
        .filter(check -> check.name().equals("attenuator"))
        .findFirst()
        .orElseThrow()
        .problems();
  }

  private static double[] lossesDb(float[] frame) {
    return IntStream.range(0, frame.length / 2)
        .mapToDouble(row -> -20 * Math.log10(Math.hypot(frame[2 * row], frame[2 * row + 1])))
        .toArray();
  }

  static String get(AttenuatorServer attenuator, String target, String header) throws IOException {
    try (var client = new Client(attenuator)) {
      client.send("GET " + target + " HTTP/1.1\r\n" + header);
      return new String(client.socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }

  private static final class Client implements AutoCloseable {
    final Socket socket;
    private final BufferedReader replies;

    Client(AttenuatorServer attenuator) throws IOException {
      socket =
          new Socket(
              InetAddress.getLoopbackAddress(),
              Integer.parseInt(attenuator.address().replaceFirst(".*:", "")));
      replies = new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
    }

    void send(String line) throws IOException {
      socket.getOutputStream().write((line + "\r\n").getBytes(ISO_8859_1));
    }

    String ask(String line) throws IOException {
      send(line);
      return replies.readLine();
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }
}
