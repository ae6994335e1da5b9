package io.fadectl.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs of the same frames at other levels. */
@Tag("slow")
class PlayedDigestTest {
  @TempDir Path folder;
  private String profile = "relay";

  @Test
  void differInTheirDigestAsPlayedWhichCanBeExpected() throws IOException {
    Path calibration =
        Files.writeString(folder.resolve("cal.csv"), "link,offset_db\nsource:relay,-3\n");
    JsonNode plain = run(0);
    JsonNode lower = run(0, "--calibration=" + calibration);
    JsonNode noisy = run(0, "--snr=20");

    assertThat(plain.get("fadectl_version").asText()).matches("\\d+\\.\\d+\\.\\d+");
    assertThat(Stream.of(plain, lower, noisy).map(report -> report.get("digest")))
        .containsOnly(plain.get("digest"));
    assertThat(Stream.of(plain, lower, noisy).map(report -> report.get("played_digest")))
        .doesNotHaveDuplicates();
    String expected = "--expect-digest=" + lower.get("played_digest").asText();
    run(0, expected, "--calibration=" + calibration);
    run(1, "--snr=20", "--expect-digest=" + plain.get("played_digest").asText());
  }

  @Test
  void soDoRunsWithOtherDelays() throws IOException {
    List<JsonNode> reports = new ArrayList<>();
    for (int delayNs : new int[] {100, 900}) {
      profile =
          Files.writeString(
                  folder.resolve("p.yaml"),
                  "nodes: [{name: source}, {name: relay}]\ndefaults: {taps: [{delay: "
                      + delayNs
                      + " ns, power: 0 dB}]}")
              .toString();
      reports.add(run(0));
    }

    assertThat(reports.get(0).get("digest")).isEqualTo(reports.get(1).get("digest"));
    assertThat(reports.get(0).get("played_digest"))
        .isNotEqualTo(reports.get(1).get("played_digest"));
  }

  private JsonNode run(int exitCode, String... options) throws IOException {
    Path report = folder.resolve("report.json");
    Stream<Object> line =
        Stream.of(
            "run",
            profile,
            "--link=source:relay",
            "--duration=20ms",
            "--lead=300ms",
            "--report",
            report);
    Cli.run(Stream.concat(line, Stream.of(options)).toArray()).expect(exitCode);
    return Cli.json(report);
  }
}
