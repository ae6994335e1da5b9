package io.fadectl.iq.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.iq.ports.IqLog;
import io.fadectl.run.UserTest;
import io.fadectl.time.Times;
import io.fadectl.time.VirtualClock;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A test is written as a letter for its start and for each of its seconds. */
class CheckedTestTest {
  private final VirtualClock clock = new VirtualClock();
  private final IqLog log = new IqLog(line -> {});
  private char state;
  private long channelNs;

  /** The radio sends (s), is connected but idle (i), or is gone (-). */
  @ParameterizedTest
  @CsvSource({
    "sssssssssss,,",
    "ssssssssss-,,",
    "sss---sssss,,",
    "ssiiiisssss,,",
    "-sssssssss-,,",
    "s-ssssss---,, the last 3 s of the test's 10 s",
    "-ss--------,, the last 8 s of the test's 10 s",
    "sssiiiiiiii,, the last 8 s of the test's 10 s",
    "sssss------, the last 6 s of the test's 10 s, the last 6 s of the test's 10 s"
  })
  void aRadioThatWasUpMustLastAndAnIdleEndIsNamed(String seconds, String gone, String idle) {
    state = seconds.charAt(0);
    UserTest test =
        (timeZero, variables, overrun) -> {
          for (int i = 1; i < seconds.length(); i++) {
            state = seconds.charAt(i);
            clock.sleepUntil(clock.nowNs() + Times.SECOND);
            channelNs += state == 's' ? Times.SECOND : 0;
            assertThat(overrun.get()).isEmpty();
          }
          return new UserTest.Reading(0, Map.of(), Optional.empty());
        };

    new CheckedTest(
            test, () -> channelNs, () -> state == '-' ? Set.of() : Set.of("radio 'ue'"), clock, log)
        .run(Instant.EPOCH, Map.of(), Optional::empty);

    assertThat(log.problems().stream().map(CheckedTestTest::span).findAny())
        .isEqualTo(Optional.ofNullable(gone));
    assertThat(log.warnings().stream().map(CheckedTestTest::span).findAny())
        .isEqualTo(Optional.ofNullable(idle));
  }

  private static String span(String message) {
    return message.replaceFirst(".*(the last .*?)[,;].*", "$1");
  }
}
