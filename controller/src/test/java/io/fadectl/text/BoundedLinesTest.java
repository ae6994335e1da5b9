package io.fadectl.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BoundedLinesTest {
  @TempDir Path folder;

  @Test
  void aLineBeyondTheLimitIsRefusedWithItsNumber() throws IOException {
    Path log =
        Files.writeString(
            folder.resolve("log.csv"),
            "rssi\r\n-50\r\n" + "1".repeat(BoundedLines.MAX_LINE_CHARS + 1));
    assertThat(Cli.run("fit", log).expect(2).err())
        .contains("log.csv:3: the line is longer than the limit of 4 MiB");
  }

  @Test
  void tooManyLinesAreRefusedBeforeAnyIsRead() throws IOException {
    Path log =
        Files.writeString(folder.resolve("log.csv"), "\n".repeat(BoundedLines.MAX_LINES + 1));
    assertThatThrownBy(() -> TextFile.stream(log, warning -> {}))
        .hasMessageContaining("limit of 20 million lines");
  }

  @ParameterizedTest
  @ValueSource(strings = {",", " ", "\t"})
  void aLineOfTooManyValuesIsRefused(String delimiter) throws IOException {
    Path log =
        Files.writeString(folder.resolve("log.csv"), "rssi\n" + ("1" + delimiter).repeat(100_001));
    assertThat(Cli.run("fit", log).expect(2).err())
        .contains("log.csv:2: the line has more than the limit of 100,000 values");
  }

  @Test
  void aHeadingBeyondTheLimitIsRefusedAndNotPrinted() throws IOException {
    Path log =
        Files.writeString(
            folder.resolve("log.csv"), "x_".repeat(1 << 20) + "\n" + "-50\n".repeat(100));
    assertThat(Cli.run("fit", log).expect(2).err())
        .contains("heading of column 1 is longer")
        .hasSizeLessThan(500);
  }
}
