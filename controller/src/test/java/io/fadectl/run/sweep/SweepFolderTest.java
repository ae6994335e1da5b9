package io.fadectl.run.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.notation.Numbers;
import io.fadectl.run.sweep.results.FolderReader;
import io.fadectl.run.sweep.results.PointResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a sweep's folder shows by itself. */
class SweepFolderTest {
  private static final String POINTS = "--seeds=1..2 --loss=20dB..30dB --require=mbps>=27@20dB";

  @TempDir Path folder;

  @Test
  void itNamesTheToolTheLabelsAndWhatTheTestReported() throws IOException {
    var radio = new SweptRadio(folder);
    String summary = radio.sweep("out", POINTS + " --label=build=<b>&1", "0 0 1").expect(0).out();

    JsonNode results = radio.results("out");
    assertThat(results.get("result").asText()).isEqualTo("pass");
    assertThat(Cli.run("--version").out())
        .contains("fadectl " + results.get("fadectl_version").asText());
    assertThat(results.at("/labels/build").asText()).isEqualTo("<b>&1");
    assertThat(results.at("/texts/firmware/=v1.0").asInt()).isEqualTo(6);
    assertThat(summary)
        .contains(
            "reported firmware '=v1.0'",
            "up to " + Numbers.fixed(results.at("/thresholds/0/loss_db").asDouble(), 1));
    assertThat(Instant.parse(results.get("ended_at").asText()))
        .isAfterOrEqualTo(results.get("started_at").asText());
    assertThat(Files.readAllLines(folder.resolve("out/results.csv")).get(1)).endsWith(",'=v1.0");
    assertThat(folder.resolve("out/report.html"))
        .content()
        .contains("&lt;b&gt;&amp;1")
        .doesNotContain("<b>");
    assertThat(folder.resolve("out/copies/one.yaml")).hasSameTextualContentAs(radio.profile);

    assertThat(
            radio.sweep("out", "--resume " + POINTS + " --label=build=2", "0 0 1").expect(2).err())
        .contains("for the label 'build'");
    assertThat(
            radio
                .sweep("out", "--resume " + POINTS + " --label=firmware=2", "0 0 1")
                .expect(2)
                .err())
        .contains("no text for the label 'firmware'");
    radio.sweep("out", "--resume " + POINTS, "0 0 1").expect(0);
    assertThat(radio.results("out").get("labels")).isEqualTo(results.get("labels"));
  }

  @Test
  void itReplacesOnlyItsOwnUnchangedCopies() throws IOException {
    var radio = new SweptRadio(folder);
    radio.sweep("out", "", "0 0 1").expect(0);
    Path edited = Files.writeString(folder.resolve("out/copies/one.yaml"), "# mine");

    assertThat(radio.sweepWith("out", "--force", "echo", "{\"x\": 1}").expect(2).err())
        .contains("one.yaml is not the copy");
    assertThat(edited).hasContent("# mine");
    assertThat(radio.results("out").get("texts").has("firmware")).isTrue();
    Files.delete(edited);
    radio.sweepWith("out", "--force", "echo", "{\"x\": 1}").expect(0);
    assertThat(folder.resolve("out/copies").toFile().list())
        .containsExactlyInAnyOrder("one.yaml", "s.cf32");
  }

  @Test
  void aScriptThatChangesIsNamedAndBothVersionsAreKept() throws IOException {
    var radio = new SweptRadio(folder);
    Path script = Files.writeString(folder.resolve("test.sh"), "echo '{\"x\": 1}'");
    String[] command = {"sh", script.toString(), "--rx=" + folder.resolve("o.cf32")};
    radio.sweepWith("out", "--seeds=1", command).expect(0);
    Files.writeString(script, "echo '{\"x\": 2}'");

    assertThat(radio.sweepWith("out", "--resume --seeds=1..2", command).expect(0).err())
        .contains("another test script");
    assertThat(radio.sweepWith("out", "--resume --seeds=1..3", command).expect(0).err())
        .contains("changed between");
    JsonNode results = radio.results("out");
    assertThat(results.get("inputs").findValuesAsText("copy"))
        .filteredOn(copy -> copy.contains("test.sh"))
        .extracting(copy -> Files.readString(folder.resolve("out").resolve(copy)))
        .containsExactly("echo '{\"x\": 2}'", "echo '{\"x\": 1}'");
    assertThat(results.get("replay").asText())
        .contains("--out=o.cf32")
        .endsWith("-- sh copies/test.sh --rx=o.cf32");
  }

  /** The inputs lie in several folders, and name each other by relative and by full paths. */
  @Tag("slow")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--bench=lab/bench.yaml --calibration=lab/cal.csv --lead=500ms --snr=20",
        "--bench=lab/radios.yaml"
      })
  void fromACopyOfTheFolderAloneAPointPlaysAgain(String options) throws Exception {
    Path work = Files.createDirectories(folder.resolve("first place"));
    Path lab = Files.createDirectories(work.resolve("lab"));
    var radio = new SweptRadio(lab);
    Path taps =
        Files.writeString(
            Files.createDirectory(work.resolve("tables")).resolve("taps.csv"),
            "delay_ns,power_db\n0,0\n1000000,-3\n");
    Files.copy(
        Profiles.ROOT.resolve("profiles/fading/single-mobile-small-scale.yaml"),
        work.resolve("tables/site.yaml"));
    Files.writeString(
        radio.profile,
        SweptRadio.PROFILE.replace("rayleigh", "../tables/site.yaml, taps: '" + taps + "'"));
    Files.writeString(
        lab.resolve("bench.yaml"),
        "devices: [{name: d, uri: 'sim:', links: [{link: 'a:b', offset: -2 dB}]}]");
    Files.writeString(lab.resolve("cal.csv"), "link,offset_db\na:b,-1\n");
    Files.writeString(
        lab.resolve("radios.yaml"),
        "sample_rate: 1 kHz\nradios: [{node: a, in: '"
            + radio.samples
            + "'}, {node: b, out: o.cf32}]");
    Cli.install(folder);
    shell(
        work,
        "fadectl sweep lab/one.yaml -o out --seeds=5..6 --loss=3dB"
            + " --fadings=tables/site.yaml,rayleigh --attempts=20 "
            + options
            + " -- lab/radio.sh 0 0 1");
    Path moved = Files.move(work.resolve("out"), folder.resolve("elsewhere"));
    Files.move(work, folder.resolve("gone"));

    JsonNode first = Cli.json(moved.resolve("results.json"));
    shell(moved, first.get("replay").asText().replace(" -- ", " --attempts=20 -- "));
    try (var found = Files.newDirectoryStream(moved, "replay-*")) {
      Path again = found.iterator().next();
      assertThat(FolderReader.read(again).points().values())
          .extracting(PointResult::digest)
          .containsExactly(FolderReader.read(moved).points().values().iterator().next().digest());
      assertThat(Cli.json(again.resolve("results.json")).get("bench"))
          .isEqualTo(first.get("bench"));
    }
  }

  private void shell(Path where, String line) throws Exception {
    Outside.run(
        List.of(
            Outside.program("sh"),
            "-c",
            "cd \"$0\" && PATH=$1:$PATH && " + line,
            where.toString(),
            folder.toString()));
  }
}
