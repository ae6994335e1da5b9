package io.fadectl.run.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.control.Emulation;
import io.fadectl.control.Outcome;
import io.fadectl.control.Scenario;
import io.fadectl.control.Sweep;
import io.fadectl.device.SafeState;
import io.fadectl.run.schedule.LiveRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stored frames go wherever a profile does. The judge is what a simulated emulator applied. */
@Tag("slow")
class ChannelSourceTest {
  /** Two reciprocal links, and frames of 4 floats. */
  private static final String YAML =
      "update_rate: 100 Hz\nduration: 0.3 s\nnodes: [{name: a, speed: 1 m/s}, {name: b}]";

  private static final Duration LEAD = Duration.ofMillis(500);

  @TempDir static Path stored;
  private static float[] frames;
  private final Witness witness = new Witness();
  @TempDir Path folder;

  @BeforeAll
  static void store() throws IOException {
    Path profile = Files.writeString(stored.resolve("p.yaml"), YAML);
    frames = Profiles.frames(Profiles.parse(YAML));
    Cli.run("generate", profile, "-o", stored.resolve("taps.sigmf-meta")).expect(0);
    Cli.run("run", profile, "--lead=500ms", "--record", stored.resolve("run.fadectl")).expect(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"run.fadectl", "taps.sigmf-meta"})
  void javaPlaysStoredFramesAndChangesAReciprocalPairAsOne(String name) throws Exception {
    try (var sim = LiveRun.simulate("tcp://:0", witness);
        Emulation channel = load(name).onDevice(sim.uri()).open()) {
      channel.link("b:a").setLossDb(20);
      assertThatThrownBy(() -> channel.link("a:b").setFading("rayleigh"))
          .hasMessageContaining("stored frames");
      channel.play();
      Outcome outcome = channel.awaitEnd();
      assertThat(outcome.problems()).isEmpty();
      assertThat(outcome.framesApplied()).hasValue(30);
      assertThat(outcome.framesLost()).hasValue(0);
      assertThat(outcome.isSafeStateConfirmed()).isTrue();
      witness.assertFramesAreAmong(scaled(0.1f));
      assertThat(outcome.reportJson()).contains("\"source\"", stored.resolve(name).toString());
    }
  }

  @Test
  void theCommandOfAJavaRunPlaysTheSameFrames() throws Exception {
    Path calibration = Files.writeString(folder.resolve("cal.csv"), "link,offset_db\nb:a,-20\n");
    try (var sim = LiveRun.simulate("tcp://:0", witness);
        Emulation channel =
            load("run.fadectl")
                .onDevice(sim.uri())
                .withLinks("b:a")
                .withRateHz(50)
                .withLoop(Duration.ofMillis(100), Duration.ofMillis(200))
                .withDuration(Duration.ofMillis(300))
                .withCalibration(calibration)
                .withSafeState(SafeState.HOLD)
                .abortingOnFault()
                .open()) {
      channel.play();
      Outcome outcome = channel.awaitEnd();
      assertThat(witness.frames).hasSize(15);
      witness.frames.forEach(
          (n, frame) ->
              assertThat(frame[0])
                  .isCloseTo(0.1f * frames[4 * (10 + 2 * (n.intValue() % 5)) + 2], within(1e-6f)));
      assertThat(witness.silent).isFalse();
      List<String> words = List.of(outcome.command().split(" "));
      assertThat(Cli.run(words.subList(1, words.size()).toArray()).expect(0).out())
          .contains(outcome.digest().orElseThrow());
    }
  }

  @Test
  void closeThrowsForAFailedRunOnlyIfNobodyHasItsOutcome() {
    Scenario failing = load("run.fadectl").onDevice("sim:?reboot=20ms@100ms");
    Emulation unread = failing.open();
    unread.play();
    unread.awaitTime(Duration.ofMillis(300));
    assertThatThrownBy(unread::close).hasMessageContaining("was not clean");
    try (Emulation read = failing.open()) {
      read.play();
      assertThat(read.awaitEnd().isClean()).isFalse();
    }
    failing.open().close();
  }

  @Test
  void aSweepLowersStoredFramesAndRefusesTheirFading() throws Exception {
    try (var sim = LiveRun.simulate("tcp://:0", witness)) {
      Sweep sweep = load("run.fadectl").onDevice(sim.uri()).sweep().withLossDb(20, 20, 1);
      sweep.run(
          folder,
          point -> {
            Outside.await(() -> !witness.frames.isEmpty());
            return Map.of("x", 1);
          });
      witness.assertFramesAreAmong(scaled(0.1f));
      assertThatThrownBy(() -> sweep.withFadings("rayleigh").run(folder, point -> Map.of()))
          .hasMessageContaining("fading cannot be swept");
    }
  }

  @Test
  void verifyGivesTheRecordedRunsResultBesideItsOwn() {
    Path recording = folder.resolve("lost.fadectl");
    Cli.run(
            "replay",
            stored.resolve("p.yaml"),
            "--device=sim:?reboot=50ms@100ms",
            "--record",
            recording)
        .expect(1);
    assertThat(Cli.run("verify", recording).expect(0).out())
        .contains("the recorded run's result: degraded", "frames were not played", "verified");
  }

  @Test
  void aShippedNameThatHidesTheUsersFileIsNamed() throws Exception {
    Files.writeString(folder.resolve("relay.yaml"), YAML);
    Cli.install(folder);
    String line =
        "cd %s && ./fadectl run relay --duration 10ms --lead 500ms --report -".formatted(folder);
    assertThat(Outside.run(List.of(Outside.program("sh"), "-c", line)))
        .contains("not your file relay.yaml")
        .containsPattern("\"source\" ?: \"shipped\"");
  }

  private static Scenario load(String name) {
    return Scenario.load(stored.resolve(name).toString()).withLead(LEAD);
  }

  private static float[] scaled(float amplitude) {
    float[] scaled = frames.clone();
    for (int i = 0; i < scaled.length; i++) {
      scaled[i] *= amplitude;
    }
    return scaled;
  }
}
