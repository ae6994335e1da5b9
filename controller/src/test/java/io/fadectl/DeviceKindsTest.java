package io.fadectl;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.cli.Cli;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Drivers;
import io.fadectl.sim.Simulator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One play from the command line to the device's log, for each kind of device. */
class DeviceKindsTest {
  private static final String PROFILE = "single-mobile-large-scale";
  private static final double DURATION_S = 0.4;
  private static final String TIMED = "tcp://:0";
  private static final String IMMEDIATE = "minicircuits://:0?latency=0s";
  private static final String PLAYBACK = "vertex://:0?compile=0s";

  @TempDir Path folder;
  private final Witness witness = new Witness();

  private record Played(Cli.Result result, JsonNode device) {}

  /** The lead is longer than the run, so all frames are queued before the first is due. */
  @Test
  void aTimedDeviceAppliesEveryFrame() throws Exception {
    Played played = play(TIMED, 1000, "--lead=1s");

    played.result().expect(0);
    float[] expected = frames(1000);
    assertThat(witness.frames).hasSize(400);
    witness.assertFramesAreAmong(expected);
    assertThat(played.device().get("device_digest").asText()).isEqualTo(Profiles.sha256(expected));
  }

  /** A stall of the host costs frames here, so the report must name just those in the log. */
  @Test
  void anImmediateDeviceAppliesTheFramesThatTheReportSays() throws Exception {
    Played played = play(IMMEDIATE, 55);

    List<Integer> reported = IntStream.range(0, 22).boxed().collect(Collectors.toList());
    for (JsonNode gap : played.device().get("gaps")) {
      int first = gap.get("first_frame").asInt();
      reported.removeIf(n -> n >= first && n < first + gap.get("frames").asInt());
    }
    assertThat(witness.frames).isNotEmpty().hasSameSizeAs(reported);
    assertThat(played.device().get("frames_applied").asInt()).isEqualTo(reported.size());
    float[] expected = frames(55);
    double gain = Math.pow(10, -played.device().at("/fit/back_off_db").asDouble() / 20);
    Iterator<float[]> applied = witness.frames.values().iterator();
    for (int n : reported) {
      double wanted = gain * sum(Arrays.copyOfRange(expected, 6 * n, 6 * n + 6)).abs();
      assertThat(sum(applied.next()).subtract(wanted).abs()).as("frame %d", n).isLessThan(0.008);
    }
    if (reported.size() < 22) {
      played.result().expect(1);
    } else if (played.result().exitCode() != 0) {
      // The log shows that a frame arrived, but not that its reply was held up on the way back.
      assertThat(played.result().expect(1).out() + played.result().err())
          .contains("only when the next was due");
    }
  }

  /** The start is a command, which a busy host may send late. */
  @Test
  void aPlaybackDeviceIsStartedOnceAndNoFrameIsClaimed() throws Exception {
    Played played = play(PLAYBACK, 1000, "--max-skew=1s");

    played.result().expect(0);
    assertThat(witness.notes).containsOnlyOnce("running");
    assertThat(Stream.of("frames_applied", "frames_late", "frames_lost", "device_digest"))
        .allMatch(key -> played.device().get(key).isNull());
  }

  @ParameterizedTest
  @ValueSource(strings = {TIMED, IMMEDIATE, PLAYBACK})
  void aSatellitesDelayIsRefusedBeforeAnythingIsSet(String listen) throws Exception {
    Path far =
        Files.writeString(
            folder.resolve("far.yaml"), Profiles.gridText(1, 0, 1, 0, "delay: 120 ms"));
    try (var simulation = simulate(listen)) {
      Cli.Result run = Cli.run("run", far, "--rate=55Hz", "--device", simulation.uri());
      assertThat(run.expect(2).err()).contains("link t0:r0 has a", "120 ms");
    }
    assertThat(witness.frames).isEmpty();
    assertThat(witness.notes).isEmpty();
  }

  /** Plays the profile, and checks that the device did not fail and was left mute. */
  private Played play(String listen, int rateHz, String... options) throws IOException {
    Path report = folder.resolve("report.json");
    Cli.Result result;
    try (var simulation = simulate(listen)) {
      Stream<String> command =
          Stream.of(
              "run",
              PROFILE,
              "--duration=" + DURATION_S + "s",
              "--rate=" + rateHz + "Hz",
              "--report=" + report,
              "--device=" + simulation.uri());
      result = Cli.run(Stream.concat(command, Stream.of(options)).toArray());
    }
    assertThat(result.exitCode()).as(result.err()).isIn(0, 1);
    JsonNode device = Cli.json(report).at("/devices/0");
    assertThat(device.get("failure").isNull()).isTrue();
    assertThat(witness.notes).last().asString().startsWith("safe state (mute)");
    return new Played(result, device);
  }

  private Simulator.Simulation simulate(String listen) throws IOException {
    DeviceUri uri = DeviceUri.parse(listen);
    return ((Simulator) Drivers.of(uri)).simulate(uri, witness);
  }

  private static float[] frames(int rateHz) {
    return Profiles.frames(Profiles.lasting(Profiles.shipped(PROFILE), DURATION_S, rateHz));
  }

  private static Complex sum(float[] frame) {
    return IntStream.range(0, frame.length / 2)
        .mapToObj(i -> new Complex(frame[2 * i], frame[2 * i + 1]))
        .reduce(Complex.ZERO, Complex::add);
  }
}
