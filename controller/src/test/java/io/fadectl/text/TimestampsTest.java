package io.fadectl.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimestampsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2026-03-01T14:05:09.250Z                | 2026-03-01T14:05:09.250Z
          2026-03-01 14:05:09,25                  | 2026-03-01T14:05:09.250Z
          2026/03/01 4:05:09 UTC                  | 2026-03-01T04:05:09Z
          2026-03-01 16:05:09 +0200               | 2026-03-01T14:05:09Z
          2026-03-01t08:35-05:30                  | 2026-03-01T14:05:00Z
          2026-03-01T15:05:09+01                  | 2026-03-01T14:05:09Z
          2026-03-01T15:05:09+01:00[Europe/Paris] | 2026-03-01T14:05:09Z
          25:00:01.5                              | 1970-01-02T01:00:01.500Z
          """)
  void readsWhatLogsWrite(String text, Instant wanted) {
    assertThat(Timestamps.seconds(text)).isEqualTo(wanted.toEpochMilli() / 1e3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "12:30", "2026-03-01", "2026-02-30T10:00", "2026-03-01T25:00", "10:61:00"})
  void anythingElseIsNoTime(String text) {
    assertThat(Timestamps.seconds(text)).isNaN();
  }
}
