package io.fadectl.iq.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import io.fadectl.iq.ports.IqLog;
import io.fadectl.run.UserTest;
import io.fadectl.run.report.Pace;
import io.fadectl.time.Times;
import io.fadectl.time.VirtualClock;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PacedTestTest {
  private final VirtualClock clock = new VirtualClock();
  private long channelNs = 7 * Times.SECOND;

  @Test
  void aTestReadsBothTimesSinceItsStartFromAFileThatIsGoneAfterwards() {
    List<String> readings = new ArrayList<>();
    List<Path> files = new ArrayList<>();
    UserTest test =
        (timeZero, variables, overrun) -> {
          assertThat(variables).containsEntry("FADECTL_SEED", "3");
          files.add(Path.of(variables.get("FADECTL_PACE_FILE")));
          for (long stepMs : List.of(500, 1500)) {
            pass(stepMs, 2000);
            assertThat(overrun.get()).contains("is late");
            readings.add(contentOf(files.get(0).toFile()).strip());
          }
          pass(0, 1000);
          return UserTest.Reading.failed(1, "no link");
        };
    var paced = new PacedTest(test, () -> channelNs, clock, new IqLog(line -> {}));

    UserTest.Reading reading =
        paced.run(Instant.EPOCH, Map.of("FADECTL_SEED", "3"), () -> Optional.of("is late"));

    assertThat(reading.problem()).contains("no link");
    assertThat(readings)
        .containsExactly(
            "{\"channel_s\":0.5,\"host_s\":2.0,\"ratio\":0.25}",
            "{\"channel_s\":2.0,\"host_s\":4.0,\"ratio\":0.5}");
    assertThat(paced.pace()).contains(new Pace(2, 5, 0.4));
    assertThat(files.get(0).getParent()).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({"0,", "400, 0.4", "940, 0.94", "960,", "1040,", "1060, 1.06"})
  void onlyAPaceBeyondFivePercentOfRealTimeIsWarnedOf(long channelMs, String ratio) {
    Optional<String> warning = Pace.of(channelMs * Times.MS, Times.SECOND).warning();

    assertThat(warning.map(text -> text.replaceFirst(".* ran at (\\S+) times the host's.*", "$1")))
        .isEqualTo(Optional.ofNullable(ratio));
  }

  private void pass(long channelMs, long hostMs) {
    channelNs += channelMs * Times.MS;
    clock.sleepUntil(clock.nowNs() + hostMs * Times.MS);
  }
}
