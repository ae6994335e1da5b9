package io.fadectl.instruments;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.instruments.propsim.Propsim;
import io.fadectl.run.schedule.LiveRun;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** PROPSIM and Vertex, against simulations that have the habits which their sources describe. */
@Tag("slow")
class PlaybackUnitTest {
  private static final String PAIR = "nodes: [{name: a, speed: 1 m/s}, {name: b}]\n";
  private static final String PAIR_EMULATION = "propsim://:0?inputs=2&outputs=2&links=2";

  @TempDir Path folder;
  private final Witness witness = new Witness();

  @Test
  void aPropsimPlaysAPairBothWaysAndConfirmsAllButTheLevelAndTheSeed() throws Exception {
    run(
            PAIR_EMULATION + "&routing=1-2,2-1&responses=50&sources=ch0001-a-b.asc,ch0002-b-a.asc",
            "?gain=-45dB")
        .expect(0);
    assertThat(witness.notes)
        .containsSubsequence(
            "bypass off", "output 2 at -45 dB", "running", "safe state (mute): stopped");
    assertThat(unconfirmed())
        .hasSize(2)
        .anyMatch(line -> line.contains("absolute level"))
        .anyMatch(line -> line.contains("seed"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "status=1 | ?gain=-60dB | output 1 takes a gain from -45 to 0 dB",
        "responses=49 | '' | the emulation has 49 impulse responses and the run needs 50",
        "responses=1000&rate=2kHz | '' | was exported at about 2 kHz",
        "routing=1-1,1-2 | '' | a and b would both be at input RF-1",
        "sources=ch0002-b-a.asc,ch0001-a-b.asc | '' | channel 1 is to play a:b, but was built from"
            + " 'ch0002-b-a.asc'",
        "sources=tdl-a.tap | '' | was built from 'tdl-a.tap'"
      })
  void aPropsimThatWouldPlayAnotherChannelIsRefusedBeforeAnySetting(
      String emulation, String options, String message) throws Exception {
    assertThat(run(PAIR_EMULATION + "&" + emulation, options).expect(2).err()).contains(message);
    assertThat(witness.notes).isSubsetOf("rewound");
  }

  @Test
  void aPropsimThatClipsSpoilsTheRun() throws Exception {
    run(PAIR_EMULATION + "&status=Digital Clipping", "").expect(1);
    assertThat(report().at("/problems/0").asText()).contains("Digital Clipping");
  }

  @Test
  void aPropsimsUnusedChannelsAreSwitchedOff() throws Exception {
    try (var unit = LiveRun.simulate("propsim://:0?inputs=2&outputs=2", witness)) {
      String bench =
          "devices: [{name: p, uri: '"
              + unit.uri()
              + "', links: ['a:b', {link: 'b:a', channel: 4}]}]";
      play("--bench", Files.writeString(folder.resolve("bench.yaml"), bench)).expect(0);
    }
    assertThat(witness.notes)
        .contains("channel 2 is off", "channel 3 is off")
        .doesNotContain("channel 4 is off");
  }

  @Test
  void aPropsimThatWasLeftRunningIsStoppedBeforeItIsClosed() throws Exception {
    try (var unit = LiveRun.simulate(PAIR_EMULATION, witness)) {
      try (var socket = new Socket(InetAddress.getLoopbackAddress(), LiveRun.port(unit))) {
        String commands = "CALC:FILT:FILE " + Propsim.DEFAULT_FILE + ";DIAG:SIMU:GO;*OPC?\n";
        socket.getOutputStream().write(commands.getBytes(StandardCharsets.US_ASCII));
        assertThat(socket.getInputStream().read()).isEqualTo('1');
      }
      play("--device", unit.uri()).expect(0);
    }
  }

  /** Each missing query costs a timeout. */
  @Test
  void queriesThatAFirmwareLacksAreReportedAndAClampedGainIsStillFound() throws Exception {
    assertThat(run(PAIR_EMULATION + "&firmware=basic", "").expect(0).out())
        .contains("not confirmed: the emulation's length");
    assertThat(String.join("\n", unconfirmed()))
        .contains("clipping", "OUTP:EN", "which file", "connectors");
    assertThat(run(PAIR_EMULATION + "&firmware=basic", "?gain=-60dB").expect(3).err())
        .contains("'OUTP:GAIN:CH 1,-60'", "reads back '-45'");
  }

  @Test
  void aVertexPlaysAPairBothWaysAndGetsItsSettingsBack() throws Exception {
    run("vertex://:0?compile=0s", "").expect(0);
    assertThat(witness.notes)
        .contains("IQP:TYPe FREErun", "IQP:MODe WRAPAROUND", "CHM1:BYPass OFF")
        .containsSubsequence(
            "CON:RLCM UNCOMPensated",
            "running",
            "links on: AB11 BA11",
            "CON:RLCM NORMal",
            "safe state (mute): stopped");
    assertThat(unconfirmed()).anyMatch(line -> line.contains("CON:RLCM"));
  }

  @ParameterizedTest
  @CsvSource({"two-way, '', AB11", "one-way, '', AB11", "two-way, ?base-station=b, BA11"})
  void aVertexPassesOnlyTheRunsLinks(String connection, String options, String link)
      throws Exception {
    try (var unit = LiveRun.simulate("vertex://:0?compile=0s&connection=" + connection, witness)) {
      play("--links=a:b", "--device", unit.uri() + options).expect(0);
    }
    assertThat(witness.notes).contains("links on: " + link, "safe state (mute): stopped");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "connection=one-way | 50ms | 3 | the unit's connection has no link B1-A1; choose a two-way",
        "samples=1000 | 50ms | 3 | more than 10000 samples",
        "samples=10001 | 11s | 2 | the file has 10001 samples and the run needs 11000"
      })
  void aVertexThatCannotPlayTheRunSaysWhy(
      String unit, String duration, int exitCode, String message) throws Exception {
    try (var vertex = LiveRun.simulate("vertex://:0?compile=0s&" + unit, witness)) {
      Path profile = Files.writeString(folder.resolve("p.yaml"), PAIR);
      assertThat(
              Cli.run("run", profile, "--duration", duration, "--device", vertex.uri())
                  .expect(exitCode)
                  .err())
          .contains(message);
    }
    assertThat(witness.notes).doesNotContain("running");
  }

  private Cli.Result run(String listen, String options) throws Exception {
    try (var unit = LiveRun.simulate(listen, witness)) {
      return play("--device", unit.uri() + options);
    }
  }

  private Cli.Result play(Object... flags) throws IOException {
    Path profile = Files.writeString(folder.resolve("p.yaml"), PAIR);
    Stream<Object> command =
        Stream.of(
            "run",
            profile,
            "--duration=50ms",
            "--lead=5ms",
            "--max-skew=10s",
            "--report",
            folder.resolve("report.json"));
    return Cli.run(Stream.concat(command, Stream.of(flags)).toArray());
  }

  private JsonNode report() throws IOException {
    return Cli.json(folder.resolve("report.json"));
  }

  private List<String> unconfirmed() throws IOException {
    List<String> lines = new ArrayList<>();
    report().at("/devices/0/unconfirmed").forEach(line -> lines.add(line.asText()));
    return lines;
  }
}
