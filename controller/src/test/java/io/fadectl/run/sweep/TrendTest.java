package io.fadectl.run.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.cli.Cli;
import io.fadectl.run.sweep.results.FolderReader;
import io.fadectl.run.sweep.results.PointResult;
import io.fadectl.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Thirty nights, of which the eighteenth brings a firmware that is 1 dB worse. */
class TrendTest {
  private static final String POINTS = "--seeds=1..4 --loss=15dB..35dB --require=mbps>=20@15dB";

  @TempDir Path folder;

  @Test
  void aPlantedStepAndAChangedInputAreShownOnTheirNights() throws IOException {
    var radio = new SweptRadio(folder);
    radio.sweep("played", POINTS + " --label=firmware=1.10", "0 0 1").expect(0);
    Files.writeString(radio.samples, ">".repeat(80));
    radio.sweep("later", POINTS, "0 0 1").expect(0);
    List<Object> line = new ArrayList<>(List.of("plot"));
    var random = new Random(1);
    for (int night = 30; night >= 1; night--) {
      line.add(
          night(
              folder.resolve(night < 25 ? "played" : "later"), night, night < 18 ? 0 : 1, random));
    }

    Path page = folder.resolve("trend.html");
    List<String> summary = plot(line, "-o", page).expect(0).out().lines().toList();
    assertThat(summary).hasSize(2);
    assertThat(summary.get(0)).matches("2030-01-18 .*mbps >= 20 moved by -(0\\.9|1\\.0)\\d dB.*");
    assertThat(summary.get(1)).startsWith("2030-01-25").contains("other input samples");
    assertThat(page)
        .content()
        .contains("dB worse at 2030-01-18", "input samples changed")
        .doesNotContain("NaN");

    List<String> rows =
        plot(line, "-o", folder.resolve("trend.csv"), "--by=firmware", "--require=mbps>=27")
            .expect(0)
            .out()
            .lines()
            .toList();
    assertThat(rows.get(0)).startsWith("1.10 (");
    assertThat(Files.readAllLines(folder.resolve("trend.csv")))
        .hasSize(31)
        .element(1, STRING)
        .containsPattern("mbps >= 27,profile,23\\.6");
    assertThat(plot(line, "-o", page, "--by=build").expect(2).err()).contains("unknown label");
    assertThat(plot(line, "-o", page, "--seed=1").expect(2).err())
        .contains("--seed is for one channel");
  }

  @Test
  void aSweepOfOtherSeedsInBetweenDoesNotPassForARecovery() throws IOException {
    var radio = new SweptRadio(folder);
    radio.sweep("a", POINTS, "0 0 1").expect(0);
    radio.sweep("b", POINTS.replace("1..4", "7..8"), "1 0 1").expect(0);
    radio.sweep("c", POINTS, "1 0 1").expect(0);
    List<Object> line =
        List.of("plot", folder.resolve("a"), folder.resolve("b"), folder.resolve("c"));

    assertThat(plot(line, "-o", folder.resolve("t.csv")).expect(0).out())
        .containsPattern("c \\(.* moved by -(0\\.9|1\\.0)");
    assertThat(Files.readAllLines(folder.resolve("t.csv")))
        .extracting(row -> row.split(",", -1)[8].replaceFirst("-(0\\.9|1\\.0).*", "-1"))
        .containsExactly("shift_db", "0.000", "", "-1");
    assertThat(plot(line, "-o", folder.resolve("a/report.html")).expect(2).err())
        .contains("is the input");
  }

  @Test
  void aFolderOfVersion1NeedsItsRequirementGiven() throws Exception {
    Path old = Path.of(getClass().getResource("/sweeps/version-1").toURI());
    Path picture = folder.resolve("trend.svg");

    assertThat(Cli.run("plot", old, "-o", picture).expect(2).err()).contains("--require");
    assertThat(Cli.run("plot", old, "-o", picture, "--require=mbps>=33").expect(0).err())
        .contains("cannot show");
    assertThat(Cli.run("plot", old, folder, "-o", picture).expect(2).err())
        .contains("not the folder of a sweep");
  }

  private static Cli.Result plot(List<Object> line, Object... options) {
    return Cli.run(Stream.concat(line.stream(), Stream.of(options)).toArray());
  }

  /** A copy of a sweep with another date, and with the figures of a radio that scatters. */
  private Path night(Path played, int night, double worseDb, Random random) throws IOException {
    Path copy = Files.createDirectory(folder.resolve("night " + night));
    ObjectNode manifest = (ObjectNode) Cli.json(played.resolve("sweep.json"));
    manifest.put("started_at", "2030-01-%02dT22:00:00Z".formatted(night));
    Files.writeString(copy.resolve("sweep.json"), manifest.toString());
    var lines = new StringBuilder();
    for (PointResult result : FolderReader.read(played).points().values()) {
      double lossDb = result.point().lossDb() + worseDb + 2 * Math.sin(7.0 * result.point().seed());
      ObjectNode point = (ObjectNode) Json.tree(result);
      point
          .putObject("figures")
          .put("mbps", 54 / (1 + Math.exp((lossDb - 25) / 4)) + 0.2 * random.nextGaussian());
      lines.append(point).append('\n');
    }
    Files.writeString(copy.resolve("points.jsonl"), lines);
    return copy;
  }
}
