package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.run.sweep.results.FolderReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Stand-ins for a cell on the real libzmq; their scripts say what they do. */
@Tag("slow")
class LockStepTest {
  private static final int RESTARTS = 20;
  private static final int SUBFRAME = 1920;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"true, 2", "false, 1"})
  void aUeHasTheSameRoundTripAfterEachRestart(boolean optional, int antennas) throws Exception {
    List<Object> args = new ArrayList<>(List.of(RESTARTS, optional ? 16 * SUBFRAME : 0));
    var bench = new StringBuilder("sample_rate: 1.92 MHz\nradios:\n");
    for (String node : List.of("enb", "ue1", "ue2")) {
      args.addAll(addRadio(bench, node, antennas, optional && !node.equals("enb")));
    }
    List<String> radios = Outside.python("numpy, zmq", script("lock_step.py"), args.toArray());
    Path profile = profile(antennas);

    try (var emulator =
        Cli.start(
            folder,
            "emulate",
            profile,
            "--links=enb:*,*:enb",
            "--bench",
            Files.writeString(folder.resolve("bench.yaml"), bench))) {
      emulator.await("(waiting for)");
      String printed = Outside.run(radios);
      JsonNode result = new ObjectMapper().readTree(printed.substring(printed.lastIndexOf('{')));
      emulator.process().destroy();
      String log = emulator.expect(143).output();

      assertThat(result.get("round_trips"))
          .as(log)
          .hasSize(RESTARTS + 1)
          .allMatch(samples -> samples.asInt() == 4 * SUBFRAME);
      assertThat(result.get("breaks").asInt()).isZero();
      assertThat(List.of(result.get("uplink"), result.get("downlink")))
          .allMatch(samples -> samples.asInt() > RESTARTS * 4 * SUBFRAME);
      assertThat(log)
          .contains(optional ? "'ue1' has joined after" : "'ue1' restarted after")
          .doesNotContain("stalled", "one port only", "two radios");
    }
  }

  /** With a second UE, each point's test starts and ends that one, and gives its figures. */
  @ParameterizedTest
  @CsvSource({"1, false", "2, false", "1, true"})
  void aCellStaysUpThroughASweepAndLosesNoSample(int antennas, boolean secondUe) throws Exception {
    var bench = new StringBuilder("sample_rate: 1.92 MHz\nradios:\n");
    List<String> ports = new ArrayList<>();
    for (String node : List.of("enb", "ue1", "ue2")) {
      ports.addAll(addRadio(bench, node, antennas, node.equals("ue2")));
    }
    String script = script("stay_up.py");
    List<String> test =
        secondUe
            ? Outside.python("numpy, zmq", script, "visit", ports.get(4), ports.get(5))
            : List.of(Outside.program("cat"), folder.resolve("ue1.json").toString());
    List<Process> cell = new ArrayList<>();
    try {
      for (int i = 0; i < 2; i++) {
        Path state = folder.resolve(List.of("enb.json", "ue1.json").get(i));
        List<String> radio =
            Outside.python(
                "numpy, zmq", script, "stay", ports.get(2 * i), ports.get(2 * i + 1), state);
        cell.add(new ProcessBuilder(radio).redirectError(ProcessBuilder.Redirect.INHERIT).start());
      }
      Stream<Object> options =
          Stream.of(
              "sweep",
              profile(antennas),
              "--links=enb:*,*:enb",
              "--bench",
              Files.writeString(folder.resolve("bench.yaml"), bench),
              "-o",
              folder.resolve("out"),
              "--loss=0dB..19dB",
              "--loss-step=1dB",
              "--settle=30ms",
              "--attempts=1",
              "--time-limit=1min",
              "--");
      Cli.start(folder, Stream.concat(options, test.stream()).toArray()).expect(0);
      assertThat(cell).allMatch(Process::isAlive);
    } finally {
      cell.forEach(Process::destroyForcibly);
    }

    assertThat(FolderReader.read(folder.resolve("out")).points().values())
        .hasSize(20)
        .allSatisfy(
            each -> {
              assertThat(each.figures().get("loss_db"))
                  .isCloseTo(each.point().lossDb(), within(1e-3));
              assertThat(each.figures().get("breaks")).isZero();
            });
    for (String node : List.of("enb", "ue1")) {
      JsonNode state = Cli.json(folder.resolve(node + ".json"));
      assertThat(state.get("breaks").asInt()).as(node).isZero();
      assertThat(state.get("samples").asInt()).as(node).isGreaterThan(20 * 20 * SUBFRAME);
      assertThat(state.get("losses_db").toString())
          .as(node)
          .isEqualTo(IntStream.range(0, 20).boxed().toList().toString().replace(" ", ""));
    }
  }

  /** Returns the radio's two lists of addresses, as the scripts take them. */
  private static List<String> addRadio(
      StringBuilder bench, String node, int antennas, boolean optional) throws IOException {
    List<String> in = freePorts(antennas);
    List<String> out = freePorts(antennas);
    bench.append(
        "- {node: %s, in: ['%s'], out: ['%s'], optional: %s}\n"
            .formatted(node, String.join("', '", in), String.join("', '", out), optional));
    return List.of(String.join(",", in), String.join(",", out));
  }

  private Path profile(int antennas) throws IOException {
    return Files.writeString(
        folder.resolve("p.yaml"),
        """
        version: 2
        nodes: [{name: enb, antennas: %1$s}, {name: ue1, antennas: %1$s}, {name: ue2, antennas: %1$s}]
        defaults: {fading: none%2$s}
        """
            .formatted(antennas, antennas == 1 ? "" : ", los_matrix: [[1, 1], [1, 1]]"));
  }

  private static String script(String name) throws IOException {
    Path scripts = Profiles.ROOT.resolve("controller/src/test/resources/radios");
    return Files.readString(scripts.resolve("radio.py")) + Files.readString(scripts.resolve(name));
  }

  private static List<String> freePorts(int count) throws IOException {
    List<String> ports = new ArrayList<>();
    while (ports.size() < count) {
      ports.add("tcp://127.0.0.1:" + Outside.freePort());
    }
    return ports;
  }
}
