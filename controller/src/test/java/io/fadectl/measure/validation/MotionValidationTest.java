package io.fadectl.measure.validation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.measure.validation.StatisticalCheck.Verdict;
import io.fadectl.profile.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each stretch is held against the theory for its own speeds and scenario. */
@Tag("slow")
class MotionValidationTest {
  private static final String WALKS =
      """
      version: 2
      duration: 100 s
      update_rate: 200 Hz
      room: [8 m, 6 m]
      nodes:
        - {name: ap, role: rx, position: [4 m, 3 m]}
        - {name: t, count: 4, role: tx, walk: {speed: [0.3 m/s, 1.5 m/s], pause: [2 s, 9 s]}}
        - {name: r, role: rx}
      defaults: {taps: [{delay: 0 ns, power: 0 dB}, {delay: 50 ns, power: -3 dB}]}
      timeline: [{at: 20 s, node: r, speed: 1.5 m/s, over: 40 s}, {at: 80 s, node: r, speed: 0 m/s}]
      """;

  @TempDir Path folder;

  @Test
  void walksPausesAndARampPassEveryCheck() {
    Profile profile = Profiles.parse(WALKS);

    assertThat(new Validation(profile, ObservedChannel.generated(profile)).checks())
        .extracting(StatisticalCheck::name, StatisticalCheck::verdict)
        .contains(
            tuple("Envelope CDF", Verdict.PASS),
            tuple("Autocorrelation", Verdict.PASS),
            tuple("Level crossings", Verdict.PASS),
            tuple("Delay profile", Verdict.PASS));
  }

  @Test
  void aCaptureInWhichNobodyStopsFails() throws IOException {
    Path planned = Files.writeString(folder.resolve("planned.yaml"), WALKS);
    Path played =
        Files.writeString(folder.resolve("played.yaml"), WALKS.replace(", pause: [2 s, 9 s]", ""));
    Path capture = folder.resolve("capture.npy");
    Cli.run("generate", played, "-o", capture).expect(0);

    Cli.run("validate", played, "--capture", capture).expect(0);
    assertThat(Cli.run("validate", planned, "--capture", capture).expect(1).out())
        .containsPattern("(?i)fail +Envelope CDF")
        .containsPattern("(?i)fail +Autocorrelation");
  }
}
