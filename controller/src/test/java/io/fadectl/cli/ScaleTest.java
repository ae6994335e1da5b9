package io.fadectl.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.cli.options.StartTime;
import io.fadectl.device.DeviceUri;
import io.fadectl.sim.WireDrivers;
import io.fadectl.time.Times;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Several controllers on one scenario, the machine's own measure, and files beyond the limits. */
@Tag("slow")
class ScaleTest {
  /**
   * The controllers have this long to get ready. The lead is as long, so that all frames are queued
   * before the first is due.
   */
  private static final long HEAD_START_MS = 4000;

  private static final DeviceUri ANY_PORT = DeviceUri.parse("tcp://:0");

  @TempDir Path folder;

  @Test
  void twoControllersThatShareAnInstantEqualOne() throws Exception {
    Instant zero = Instant.now().plusMillis(HEAD_START_MS).truncatedTo(ChronoUnit.MILLIS);
    List<Witness> devices = List.of(new Witness(), new Witness());
    List<String> shares = List.of("source:*", "relay:*");
    List<CompletableFuture<Cli.Result>> runs = new ArrayList<>();
    try (var first = new WireDrivers.Tcp().simulate(ANY_PORT, devices.get(0));
        var second = new WireDrivers.Tcp().simulate(ANY_PORT, devices.get(1))) {
      for (int i = 0; i < 2; i++) {
        Object[] args = {
          "run",
          "relay",
          "--duration=0.2s",
          "--lead=" + HEAD_START_MS + "ms",
          "--start-at",
          zero,
          "--links",
          shares.get(i),
          "--device",
          (i == 0 ? first : second).uri(),
          "--report",
          folder.resolve(i + ".json")
        };
        runs.add(
            CompletableFuture.supplyAsync(
                () -> Cli.run(args), work -> Times.startDaemon("test-run", work)));
      }
      runs.forEach(CompletableFuture::join);
    }
    runs.forEach(run -> run.join().expect(0));
    assertThat(Instant.now()).isAfter(zero);
    FloatBuffer joined = FloatBuffer.allocate(200 * 12);
    LongStream.range(0, 200)
        .forEach(frame -> devices.forEach(device -> joined.put(device.frames.get(frame))));
    assertThat(joined.array())
        .isEqualTo(Profiles.frames(Profiles.lasting(Profiles.shipped("relay"), 0.2, 1000)));
    for (String report : List.of("0.json", "1.json")) {
      assertThat(Cli.json(folder.resolve(report)).get("started_at").asText())
          .isEqualTo(zero.toString());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2030-01-31T13:00:00.25Z",
        "2030-01-31 14:00:00,25",
        "2030-01-31T08:00:00.25-05:00",
        "@1896094800.25"
      })
  void anInstantHasSeveralSpellings(String text) {
    Instant instant = Instant.parse("2030-01-31T13:00:00.25Z");
    assertThat(StartTime.parse(text, Clock.fixed(instant.minusSeconds(1), ZoneOffset.ofHours(1))))
        .isEqualTo(instant);
    assertThatThrownBy(
            () -> StartTime.parse(text, Clock.fixed(instant.plusSeconds(1), ZoneOffset.ofHours(1))))
        .hasMessageContaining("has passed");
  }

  @Test
  void benchPlaysTheProfileThatItMeasures() throws Exception {
    // With this lead, all frames are queued a second before the first is due.
    Cli.Result bench = Cli.run("bench", "relay", "--duration=50ms", "--lead=1s", "--json");
    JsonNode result = new ObjectMapper().readTree(bench.expect(0).out());
    assertThat(result.at("/streaming/0/frames_missed").asInt(-1)).isZero();
    assertThat(result.at("/streaming/0/frames_planned").asInt()).isEqualTo(50);
    assertThat(result.at("/generation/0/taps_per_second").asDouble())
        .isCloseTo(
            6000 * result.at("/generation/0/times_real_time").asDouble(), withinPercentage(1e-6));
  }

  @Test
  void capacityMeasuresWhereTheNodesAreFastestAndWithALeadThatItsSimulatorHolds() throws Exception {
    Path profile =
        Files.writeString(
            folder.resolve("late.yaml"),
            """
            version: 2
            update_rate: 100 kHz
            duration: 20 s
            nodes: [{name: a, role: tx, speed: 1 m/s}, {name: b, role: rx}]
            timeline: [{at: 10 s, node: a, speed: 15 m/s}, {at: 12 s, node: a, speed: 2 m/s}]
            """);

    Cli.Result result = Cli.run("capacity", profile, "--duration=20ms", "--lead=1s", "--json");

    JsonNode found = new ObjectMapper().readTree(result.out());
    assertThat(found.get("start_s").asDouble()).isEqualTo(10);
    assertThat(found.at("/streaming/0/lead_ms").asDouble()).isEqualTo(655.36);
    assertThat(result.err()).contains("fastest at 10 s", "holds a lead of only 655 ms");
  }

  static Stream<Arguments> excessiveProfiles() {
    String aliases =
        IntStream.range(1, 40)
            .mapToObj(i -> "k" + i + ": &a" + i + " [*a" + (i - 1) + ", *a" + (i - 1) + "]")
            .collect(joining("\n", "k0: &a0 x\n", ""));
    return Stream.of(
        Arguments.of("with aliases written out", aliases),
        Arguments.of("values", "nodes: [" + "a,".repeat(4_000_000) + "]"),
        Arguments.of("levels deep", "nodes: " + "[".repeat(4_000_000)),
        Arguments.of("8 MiB", "#".repeat(9 << 20)),
        Arguments.of("links times taps", Profiles.gridText(512, 1, 512, 1, Profiles.taps(17))));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("excessiveProfiles")
  void whatIsBeyondALimitIsRefusedInASmallHeap(String limit, String yaml) throws Exception {
    Path file = Files.writeString(folder.resolve("p.yaml"), yaml);
    try (var check =
        Cli.startOn(System.getProperty("java.home"), List.of("-Xmx256m"), folder, "check", file)) {
      assertThat(check.expect(2).output()).contains("p.yaml", limit);
    }
  }
}
