package io.fadectl.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.InputException;
import io.fadectl.LoggedAttenuator;
import io.fadectl.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Callers of the API are not told to use flags, while users of the command line still are. */
class RemedyTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sim:?queue=10 | 1 kHz | --lead 10ms | use Scenario.withLead(10ms), or lower the update"
            + " rate",
        "sim:?links=1 | 1 kHz | --links | share them out with Scenario.onBench",
        "sim:?taps=1 | 1 kHz | --max-dropped-power | use at most 1 tap",
        "sim: | 10 Hz | --allow-undersampling | Hz; raise Scenario.withRateHz"
      })
  void aRefusalNamesWhatTheCallerCanChange(String device, String rate, String flag, String ending)
      throws IOException {
    String yaml =
        """
        update_rate: %s
        duration: 0.2 s
        nodes:
        - {name: a, role: tx, speed: 1 m/s}
        - {name: b, role: rx}
        - {name: c, role: rx}
        defaults:
          taps: [{delay: 0 ns, power: 0 dB}, {delay: 50 ns, power: 0 dB}]
        """
            .formatted(rate);
    String profile = Files.writeString(folder.resolve("p.yaml"), yaml).toString();

    assertThat(Cli.run("run", profile, "--device", device).expect(2).err()).contains(flag);
    assertThatThrownBy(() -> play(Scenario.load(profile).onDevice(device)))
        .isInstanceOf(InputException.class)
        .hasMessageEndingWith(ending)
        .hasMessageNotContaining("--")
        .hasNoCause();
  }

  @Test
  void aRemedyThatOnlyTheCommandLineHasIsLeftOut() throws IOException {
    Path profile =
        Files.writeString(
            folder.resolve("p.yaml"),
            """
            update_rate: 10 Hz
            nodes: [{name: a, role: tx}, {name: b, role: rx}]
            defaults: {fading: none, path_loss: 120 dB}
            """);
    try (var unit = new LoggedAttenuator()) {
      assertThat(Cli.run("run", profile, "--device", unit.uri()).expect(2).err())
          .contains("--level-tolerance");
      assertThatThrownBy(() -> play(Scenario.load("" + profile).onDevice(unit.uri())))
          .hasMessageContaining("give the link 25 dB less loss")
          .hasMessageNotContaining("tolerance");
    }
  }

  @Test
  void aFilesNameIsLeftAsItIs() throws IOException {
    Path taken = Files.writeString(folder.resolve("a, b--force.fadectl"), "");
    assertThatThrownBy(
            () ->
                play(Scenario.load("relay").withDuration(Duration.ofMillis(10)).recordingTo(taken)))
        .hasMessage(taken + " exists; choose another name");
  }

  @Test
  void anOutcomesProblemsNameNoFlagEither() throws IOException {
    Path profile = Files.writeString(folder.resolve("p.yaml"), LoggedAttenuator.PROFILE);
    try (var unit = new LoggedAttenuator();
        Emulation channel =
            Scenario.load("" + profile)
                .onDevice(unit.uri())
                .withDuration(Duration.ofMillis(400))
                .open()) {
      channel.link("a:b").setLossDb(100);
      channel.play();
      assertThat(channel.awaitEnd().problems())
          .anyMatch(text -> text.contains("less loss"))
          .noneMatch(text -> text.contains("tolerance"));
    }
  }

  private static void play(Scenario scenario) {
    try (Emulation channel = scenario.open()) {
      channel.play();
      channel.awaitEnd();
    }
  }
}
