package io.fadectl.frames.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.run.schedule.LiveRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands' messages about levels that a device or a format cannot play. */
class LevelCommandsTest {
  private static final String ATTENUATOR = "--device=minicircuits://:1?max=95dB";
  private static final String LOSS_STEPS =
      "{at: 1 s, link: 't0:r0', loss: 60 dB, over: 4 s, steps: 4}";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"check", "run"})
  void lossStepsBeyondAnAttenuatorsRangeAreRefused(String command) throws Exception {
    Path profile = profile("fading: none, path_loss: 60 dB", LOSS_STEPS);
    try (var unit = LiveRun.simulate("minicircuits://:0", new Witness())) {
      assertThat(
              Cli.run(command, profile, "--duration=6s", "--rate=10Hz", "--device", unit.uri())
                  .expect(2)
                  .err())
          .contains("link t0:r0 is planned at -105 dB at 4 s and goes on to -120 dB")
          .contains("playable level is -95 dB", "25 dB less loss");
    }
  }

  @ParameterizedTest
  @CsvSource({"4s, 1dB, 0", "4.1s, 1dB, 2", "6s, 24dB, 2", "6s, 25dB, 0"})
  void onlyThePlayedIntervalCountsAndTheToleranceCanBeSet(String time, String tolerance, int code)
      throws IOException {
    Path profile = profile("fading: none, path_loss: 60 dB", LOSS_STEPS);
    Cli.run(
            "check",
            profile,
            "--rate=10Hz",
            ATTENUATOR,
            "--offline",
            "--duration",
            time,
            "--level-tolerance",
            tolerance)
        .expect(code);
  }

  @Test
  void aStrongOpeningDoesNotHideAStepIntoSilence() throws Exception {
    Path profile = profile("fading: rayleigh", "{at: 180 ms, link: 't0:r0', loss: 90 dB}");
    try (var unit = LiveRun.simulate("x310://:0", new Witness())) {
      assertThat(Cli.run("run", profile, "--duration=1.8s", "--device", unit.uri()).expect(2).err())
          .contains("link t0:r0 is planned at -105 dB at 180 ms (with 15 dB of back-off)");
    }
  }

  /** A third of the frames round to zero, yet rounding noise keeps the mean power within 1 dB. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void weakTapsAreNotExported(boolean stored) throws IOException {
    Path profile = profile("fading: rayleigh, path_loss: 81 dB", "");
    assertThat(export(stored ? stored(profile) : profile).expect(2).err())
        .containsPattern("link t0:r0 is planned at -8\\d");
    assertThat(folder.resolve("out")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({
    "'{at: 2 s, link: t0:r0, loss: 90 dB}, {at: 2.02 s, link: t0:r0, loss: 0 dB}', at 2 s",
    "'{at: 0 s, link: t0:r0, loss: 90 dB}, {at: 0.02 s, link: t0:r0, loss: 0 dB}', at 0 s",
    "'{at: 2 s, link: t0:r0, loss: 90 dB, over: 2 s}', at 3."
  })
  void aWeakStretchOfStoredTapsIsFound(String events, String time) throws IOException {
    assertThat(export(stored(profile("fading: rayleigh", events))).expect(2).err())
        .contains("link t0:r0", time);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void deepFadesAreExportedAndNoted(boolean stored) throws IOException {
    Path profile = profile("fading: rayleigh, path_loss: 60 dB", "");
    export(stored ? stored(profile) : profile).expect(0);
    assertThat(folder.resolve("out/README.txt")).content().contains("(deep fades)");
  }

  /** At -85 dB, a Rayleigh tap is more than 1 dB below -95 dB for 1 − exp(−10^−1.1) of the time. */
  @Test
  void theShareOfDeepFadesIsRayleighs() throws IOException {
    Path profile = profile("fading: rayleigh, path_loss: 85 dB", "");
    String out =
        Cli.run("check", profile, "--duration=10h", ATTENUATOR, "--offline").expect(0).out();
    Matcher share = Pattern.compile("([\\d.]+)% of the worst link's frames").matcher(out);
    assertThat(share.find()).as(out).isTrue();
    assertThat(Double.parseDouble(share.group(1)) / 100)
        .isCloseTo(1 - Math.exp(-Math.pow(10, -1.1)), within(0.01));
  }

  @Test
  void theReportSaysWhatABlockedLinkIsPlayedAt() throws Exception {
    Path profile = profile("fading: none", "{at: 0 s, link: 't0:r0', block: true, loss: 200 dB}");
    Path report = folder.resolve("report.json");
    try (var unit = LiveRun.simulate("minicircuits://:0", new Witness())) {
      assertThat(
              Cli.run(
                      "run",
                      profile,
                      "--duration=0.5s",
                      "--rate=2Hz",
                      "--device",
                      unit.uri(),
                      "--report",
                      report)
                  .expect(0)
                  .out())
          .contains("a blocked link is played at -95 dB");
    }
    JsonNode mapping = Cli.json(report).at("/devices/0/fit");
    assertThat(mapping.get("blocked_level_db").asDouble()).isEqualTo(-95);
    assertThat(mapping.get("deep_fade_share").asDouble()).isZero();
  }

  private Path profile(String settings, String events) throws IOException {
    return Files.writeString(
        folder.resolve("p.yaml"),
        Profiles.gridText(1, settings.contains("none") ? 0 : 1, 1, 0, settings)
            + "duration: 10 s\n"
            + (events.isEmpty() ? "" : "timeline: [" + events + "]\n"));
  }

  private Path stored(Path profile) {
    Path taps = folder.resolve("taps.sigmf-meta");
    Cli.run("generate", profile, "-o", taps).expect(0);
    return taps;
  }

  private Cli.Result export(Path input) {
    return Cli.run("export", input, "--format=vertex-iq", "-o", folder.resolve("out"));
  }
}
