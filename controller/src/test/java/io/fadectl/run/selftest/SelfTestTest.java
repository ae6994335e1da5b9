package io.fadectl.run.selftest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Outside;
import io.fadectl.Ptys;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.device.DeviceUri;
import io.fadectl.instruments.parts.SimulatedCabling;
import io.fadectl.instruments.parts.SounderParts;
import io.fadectl.instruments.vertex.Vertex;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.sim.DeviceObserver;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** "probe --self-test" against the simulated devices. */
class SelfTestTest {
  @TempDir Path folder;

  /** One at a time: each run collects garbage before it plays, which would stall the others. */
  @ParameterizedTest
  @CsvSource({
    "tcp://:0, timed",
    "serial://FAR, timed",
    "propsim://:0, playback",
    "vertex://:0, playback",
    "sionna://:0, immediate",
    "x310://:0, immediate",
    "minicircuits://:0, immediate",
    "adaura://FAR, immediate",
    "vrtsim://127.0.0.1:PORT?sample-rate=61.44MHz, immediate"
  })
  @Tag("slow")
  void everyDriverPlaysTheKnownLevelsAndEndsMuted(String listen, String kind) throws Exception {
    assertThat(pass(listen.replace("PORT", "" + Outside.freePort()))).isEqualTo(kind);
  }

  @Test
  @Tag("slow")
  void aSignalEndsItMutedAndTheFileIsStillWritten() throws Exception {
    Path file = folder.resolve("result.json");
    var witness = new Witness();
    try (var device = LiveRun.simulate("tcp://:0", witness);
        Cli.Child probe = Cli.start(folder, "probe", device.uri(), "--self-test", "-o", file)) {
      Outside.await(() -> !witness.frames.isEmpty());
      probe.process().destroy();
      probe.expect(143);

      assertThat(witness.silent).isTrue();
      assertThat(Cli.json(file).get("result").asText()).isEqualTo("incomplete");
    }
  }

  @ParameterizedTest
  @CsvSource({"pna://:0, SENS1:SWE:POIN 11", "minicircuits-switch://:0, :SP8T:STATE:2"})
  void takesASoundersPartThroughItsCommands(String listen, String command) throws Exception {
    DeviceUri uri = DeviceUri.parse(listen);
    Path file = folder.resolve("result.json");
    try (var part = SounderParts.of(uri).orElseThrow().simulate(uri, new SimulatedCabling())) {
      Cli.run("probe", part.uri(), "--self-test", "-o", file).expect(0);
    }

    assertThat(Cli.json(file).get("transcript").toString()).contains(command);
  }

  @Test
  void theManualsExportsAreOnesThatTheUnitsTake() throws Exception {
    List<String> commands =
        Files.readAllLines(Path.of("../docs/self-test.md")).stream()
            .filter(line -> line.startsWith("    fadectl export"))
            .toList();
    assertThat(commands).hasSize(2);
    for (String command : commands) {
      Stream<Object> arguments =
          Stream.of(command.strip().split(" ", -1))
              .skip(1)
              .map(word -> word.equals("DIR") ? folder : word);
      assertThat(Cli.run(arguments.toArray()).expect(0).err()).doesNotContain("wants more");
    }
    int headerLines = 5;
    assertThat(Files.readAllLines(folder.resolve(Vertex.FILE_NAME)))
        .hasSizeGreaterThan(headerLines + 10_000);
  }

  @Test
  @Tag("slow")
  void aDeviceThatRefusesASettingIsAFaultAndTheFileSaysWhy() throws Exception {
    Path file = folder.resolve("result.json");
    try (var device = LiveRun.simulate("minicircuits://:0?refuse=1", DeviceObserver.NONE)) {
      Cli.run("probe", device.uri(), "--self-test", "-o", file).expect(3);
    }

    JsonNode report = Cli.json(file);
    assertThat(report.get("result").asText()).isEqualTo("device-fault");
    assertThat(report.get("problems")).isNotEmpty();
    assertThat(report.get("transcript").toString()).contains("SETATT");
  }

  @Test
  void badInputIsRefusedBeforeTheDeviceIsTouched() throws Exception {
    var witness = new Witness();
    Path file = folder.resolve("result.json");
    try (var device = LiveRun.simulate("tcp://:0", witness)) {
      assertThat(Cli.run("probe", device.uri(), "-o", file).expect(2).err())
          .contains("add --self-test");
      assertThat(
              Cli.run("probe", device.uri() + "?novelty=1", "--self-test", "-o", file)
                  .expect(2)
                  .err())
          .contains("unknown option");
      assertThat(
              Cli.run("probe", device.uri(), "--self-test", "-o", folder.resolve("no/such.json"))
                  .expect(2)
                  .err())
          .contains("no/such.json");
      assertThat(
              Cli.run("probe", device.uri(), "--self-test", "-o", file, "--transcript", file)
                  .expect(2)
                  .err())
          .contains("two things");
    }

    assertThat(witness.notes).isEmpty();
    assertThat(folder).isEmptyDirectory();
  }

  /** Returns the device's kind. */
  private String pass(String listen) throws Exception {
    Path own = Files.createTempDirectory(folder, "test");
    Path file = own.resolve("result.json");
    var witness = new Witness();
    String out;
    try (var ptys = new Ptys(own);
        var device = LiveRun.simulate(listen.replace("FAR", ptys.far.toString()), witness)) {
      String uri =
          listen.contains("FAR") ? listen.replace("FAR", ptys.near.toString()) : device.uri();
      out = Cli.run("probe", uri, "--self-test", "-o", file).expect(0).out();
    }

    assertThat(out.contains("only its output can show"))
        .as(listen)
        .isEqualTo(listen.matches("(propsim|vertex|x310|vrtsim):.*"));
    JsonNode report = Cli.json(file);
    assertThat(witness.notes).as(listen).last().asString().startsWith("safe state (mute)");
    assertThat(report.get("result").asText()).isEqualTo("passed");
    assertThat(report.get("fadectl").asText()).contains("protocol version 1");
    assertThat(report.get("identity").asText()).isNotBlank();
    String kind = report.at("/details/kind").asText();
    assertThat(report.get("rules")).hasSize(kind.equals("timed") ? 29 : 0);
    if (!kind.equals("playback")) {
      List<Long> levelsDb = witness.frames.values().stream().map(SelfTestTest::levelDb).toList();
      assertThat(levelsDb).as(listen).containsSubsequence(-10L, -20L, -30L);
    }
    return kind;
  }

  /** Of the strongest tap, to the nearest decibel. */
  private static long levelDb(float[] frame) {
    double most =
        IntStream.range(0, frame.length / 2)
            .mapToDouble(tap -> Math.hypot(frame[2 * tap], frame[2 * tap + 1]))
            .max()
            .orElseThrow();
    return Math.round(20 * Math.log10(most));
  }
}
