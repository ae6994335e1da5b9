package io.fadectl.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.profile.Profile;
import io.fadectl.run.report.JunitXml;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.time.Times;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xml.sax.InputSource;

/** What a CI server uses: a command, a digest, JUnit XML, and the search for fades. */
@Tag("slow")
class RegressionTest {
  @TempDir Path folder;

  @Test
  void aCommandGetsItsWordsAsTheyAreAndEndsTheRun() throws Exception {
    Path said = folder.resolve("said");
    var witness = new Witness();
    try (var sim = LiveRun.simulate("tcp://:0", witness)) {
      play(
              "--device",
              sim.uri(),
              "--",
              Outside.program("sh"),
              "-c",
              "echo \"$FADECTL_SEED $1\" >\"$0\"",
              said,
              "--x $(y)")
          .expect(0);
    }
    assertThat(said).hasContent("11 --x $(y)");
    assertThat(witness.notes).containsExactly("safe state (mute): stopped");
    assertThat(xml("/testsuites/testsuite/@tests") + xml("/testsuites/testsuite/@failures"))
        .isEqualTo("20");
  }

  @Test
  void aCommandLearnsTimeZeroAndTheUrl() throws Exception {
    Path said = folder.resolve("said");
    Path report = folder.resolve("report.json");
    String script = "echo $FADECTL_TIME_ZERO $FADECTL_URL >\"$0\"";
    String err =
        play("--http=:0", "--report", report, "--", Outside.program("sh"), "-c", script, said)
            .expect(0)
            .err();

    String[] words = Files.readString(said).strip().split(" ", -1);
    assertThat(Double.parseDouble(words[0]) * 1e3)
        .isCloseTo(
            (double) Instant.parse(Cli.json(report).get("started_at").asText()).toEpochMilli(),
            within(1.1));
    assertThat(err).contains("listening on " + words[1] + "\n");
  }

  @Test
  void aFailedCommandFailsTheRun() throws Exception {
    play("--", Outside.program("sh"), "-c", "exit 7 # <&>").expect(1);
    assertThat(xml("//testcase[@name='command']/failure/@message")).contains("<&>", "exit code 7");
  }

  /** Jenkins splits a class at its last dot, and GitLab merges cases of one class and name. */
  @Test
  void eachSeedAndStartIsAClassOfItsOwnInAPackageNamedAfterTheProfile() throws Exception {
    play("--duration=10ms").expect(0);
    assertThat(xml("//testcase/@classname")).isEqualTo("fadectl.relay.seed-11");
    play("--duration=10ms", "--seed=3", "--start=1.5s").expect(0);
    assertThat(xml("//testcase/@classname")).isEqualTo("fadectl.relay.seed-3-from-1_5s");
  }

  @Test
  void casesOfOneNameStayApart() throws Exception {
    var passed = new JunitXml.Case("rate >= 5", 0, List.of(), false);
    var failed = new JunitXml.Case("rate >= 5", 0, List.of("too slow"), false);
    Files.writeString(
        folder.resolve("r.xml"),
        JunitXml.of("../lab/office.v2.YML", "run", 0, Map.of(), List.of(passed, failed)));

    assertThat(xml("//testcase/@classname")).isEqualTo("fadectl.lab_office_v2.run");
    assertThat(xml("//testcase[failure]/@name")).isEqualTo("rate >= 5 (2)");
  }

  @Test
  void aCommandThatOutlastsTheChannelIsEnded() throws Exception {
    assertThat(play("--duration=0.3s", "--", Outside.program("sleep"), "600").expect(1).err())
        .contains("still running");
    assertThat(ProcessHandle.current().children().flatMap(child -> child.info().command().stream()))
        .noneMatch(program -> program.endsWith("sleep"));
  }

  @Test
  void aStrayWordOrAMissingProgramIsRefusedBeforeAnythingPlays() {
    assertThat(play("true").expect(2).err()).contains("put -- before it");
    assertThat(play("--", "./no-such-test").expect(2).err()).contains("no such executable");
  }

  @Test
  void anotherDigestFailsTheRun() throws Exception {
    play("--loop=1s..1.05s", "--duration=0.1s", "--expect-digest", "0".repeat(64)).expect(1);
    Profile relay = Profiles.shipped("relay");
    float[] lap = Profiles.frames(relay.withTimes(Times.SECOND, 50 * Times.MS, relay.period()));
    float[] twice = Arrays.copyOf(lap, 2 * lap.length);
    System.arraycopy(lap, 0, twice, lap.length, lap.length);
    assertThat(xml("//testcase[@name='digest']/failure/@message"))
        .contains("is " + Profiles.sha256(twice));
  }

  @Test
  void findAgreesWithNumPy() throws Exception {
    Path taps = folder.resolve("h.npy");
    Cli.run("generate", "relay", "--start=10s", "--links=source:relay", "-o", taps).expect(0);
    String expected =
        Outside.run(
            Outside.python(
                "numpy",
                """
                p = (abs(numpy.load(sys.argv[1]).astype(complex)) ** 2).sum((1, 2))
                edges = numpy.flatnonzero(numpy.diff(numpy.r_[0, p < p.mean() / 10, 0]))
                print(len(edges) // 2, 10000 + p.argmin(), (edges[1::2] - edges[::2]).max())
                """,
                taps));
    JsonNode found =
        new ObjectMapper()
            .readTree(
                Cli.run("find", "relay", "--start=10s", "--link=source:relay", "--json")
                    .expect(0)
                    .out())
            .at("/links/0");
    assertThat(
            found.get("count")
                + " "
                + Math.round(1e3 * found.at("/deepest/0/deepest_s").asDouble())
                + " "
                + Math.round(1e3 * found.at("/longest/0/duration_s").asDouble()))
        .isEqualTo(expected);
  }

  private Cli.Result play(Object... args) {
    return Cli.run(
        Stream.concat(
                Stream.of("run", "relay", "--lead=500ms", "--junit-xml", folder.resolve("r.xml")),
                Stream.of(args))
            .toArray());
  }

  private String xml(String query) throws Exception {
    return XPathFactory.newInstance()
        .newXPath()
        .evaluate(query, new InputSource(folder.resolve("r.xml").toUri().toString()));
  }
}
