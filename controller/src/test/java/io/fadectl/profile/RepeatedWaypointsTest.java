package io.fadectl.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A node that goes its way again and again. */
class RepeatedWaypointsTest {
  private static final String PROFILE =
      """
      version: 2
      duration: 70 s
      update_rate: 200 Hz
      nodes:
        - {name: ap, role: tx, position: [0 m, 1 m]}
        - {name: sta, role: rx, position: [0 m, 0 m], %s}
      defaults: {path_loss: {exponent: 3}}
      """;
  private static final String FAR = "{position: [10 m, 0 m], pause: 2 s}";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"", ", [0 m, 0 m]"})
  void playsAsItsRoundsDoWhenTheyAreWrittenOut(String back) {
    String writtenOut = String.join(", [0 m, 0 m], ", FAR, FAR, FAR) + back;

    assertThat(Profiles.frames(parse("speed: 1 m/s, repeat: 3, waypoints: [" + FAR + back + "]")))
        .isEqualTo(Profiles.frames(parse("speed: 1 m/s, waypoints: [" + writtenOut + "]")));
  }

  @ParameterizedTest
  @CsvSource({"3, false", "4, true"})
  void checkWarnsIfTheDurationEndsFirst(int rounds, boolean warns) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("p.yaml"),
            PROFILE.formatted("speed: 1 m/s, repeat: " + rounds + ", waypoints: [" + FAR + "]"));

    assertThat(
            Cli.run("check", file)
                .expect(0)
                .err()
                .contains("its last waypoint only at 76 s, after the end at 70 s"))
        .isEqualTo(warns);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          speed: 1 m/s, repeat: 2                                     | none to go to
          speed: 1 m/s, repeat: true, waypoints: [[1 m, 0 m]]         | how often
          speed: 1 m/s, repeat: 60000, waypoints: [[1 m, 0 m]]        | 50000
          repeat: 2, waypoints: [{at: 3 s, position: [1 m, 0 m]}]     | no speed at which to go back
          """)
  void whatCannotBeRepeatedIsRefused(String keys, String cause) {
    assertThatThrownBy(() -> parse(keys)).hasMessageContainingAll("test.yaml:6", cause);
  }

  private static Profile parse(String keys) {
    return Profiles.parse(PROFILE.formatted(keys));
  }
}
