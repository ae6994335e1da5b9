package io.fadectl.run.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Outside;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.run.schedule.LiveRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sweeps from the command line, with shell scripts as the user's test. */
class SweepCommandTest {
  private static final String FIGURE = "echo \"{\\\"mbps\\\": $((40 - FADECTL_LOSS_DB))}\"";

  /** A long lead and many attempts keep a busy machine from failing what is not about timing. */
  private static final String PATIENT = "--lead=250ms --attempts=20";

  @TempDir Path folder;

  /** The options for a channel that needs no clock. */
  private String onSamples;

  @BeforeEach
  void writeInputs() throws IOException {
    Files.writeString(
        folder.resolve("p.yaml"),
        "nodes: [{name: a, role: tx, speed: 1 m/s}, {name: b, role: rx}]");
    Path sent = Files.write(folder.resolve("sent.cf32"), new byte[800]);
    onSamples = "--sample-rate=100kHz --in=" + sent + " --out=" + folder.resolve("got.cf32");
  }

  @Test
  void aCommandLearnsItsPointAndARequirementGivesTheExitCode() throws Exception {
    String script = "echo $FADECTL_SEED $FADECTL_LOSS_DB $FADECTL_FADING >&2; " + FIGURE;
    String points = onSamples + " --seeds=7 --loss=0dB..10dB --fadings=rayleigh --require=";

    assertThat(sweep(points + "mbps>=32", script).expect(1).out()).contains("holds up to 8.0 dB");
    assertThat(out("points/rayleigh_5dB_seed7.err")).hasContent("7 5 rayleigh");
    assertThat(rows().get(2)).matches("7,5,rayleigh,0,clean,\\p{XDigit}{64},35");
    assertThat(junit("//failure/@message")).contains("missed at 10 dB");

    List<String> before = rows();
    assertThat(sweep(points + "mbps>=30", script).expect(2).err()).contains("finished", "--force");
    sweep("--resume " + points + "mbps>=30", script).expect(0);
    assertThat(rows()).isEqualTo(before);
    assertThat(junit("//testsuite/@failures")).isEqualTo("0");

    sweep("--force " + onSamples, "echo '{\"ber\": 1.5e-9}'").expect(0);
    assertThat(rows()).hasSize(2).last().asString().endsWith(",1.5e-9");
    assertThat(out("points/rayleigh_5dB_seed7.err")).doesNotExist();
  }

  @Test
  void aSearchWithOneSeedPlaysNoPointForAnInterval() throws IOException {
    String search = onSamples + " --search --loss=0dB..40dB --require=mbps>=26.5";

    assertThat(sweep(search, FIGURE).expect(0).out())
        .contains("holds up to 13.5 dB (one seed gives no interval)");
    assertThat(column(1)).hasSizeLessThanOrEqualTo(7);
  }

  @ParameterizedTest
  @CsvSource({
    "--fadings=rayleigh, true",
    "--fadings=rayleigh --start=2s, false",
    "--seeds=1, false"
  })
  void aTimelineThatOverridesTheSweptFadingIsNamed(String options, boolean named)
      throws IOException {
    Files.writeString(
        folder.resolve("p.yaml"),
        "\ntimeline: [{at: 1 s, node: a, fading: none}, {at: 2 s, node: a, fading: auto}]",
        StandardOpenOption.APPEND);

    String log = sweep(onSamples + " " + options, FIGURE).expect(0).err();

    assertThat(log.contains("the timeline sets the fading of link a:b")).as(log).isEqualTo(named);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --seeds=1-5                       | write FROM..TO
          --loss-links=a:c                  | get the loss: unknown link 'a:c'
          --loss=10,20dB                    | a unit on each loss
          --loss=0dB..10dB,5dB              | given twice
          --require=mbps>=5@6dB,4@0dB       | let the losses ascend
          --require=mbps>=5@0dB,4@6dB --search | not for a list
          --label=v1                        | put NAME= before it
          --loss=0dB..12dB                  | miss 12 dB
          --fadings=raleigh                 | did you mean 'rayleigh'
          --require=mbps=10                 | not a requirement
          --search --loss=0dB..9dB          | needs a requirement
          --figure=bps=/a --require=mbps>1  | unknown figure 'mbps'
          --loss-links=a:c                  | a:c
          """)
  void aMistakeIsRefusedBeforeAFolderIsMade(String options, String message) {
    assertThat(sweep(options, FIGURE).expect(2).err()).contains(message);
    assertThat(out("")).doesNotExist();
  }

  @Test
  void aCommandsTextStaysText() throws Exception {
    sweep(onSamples, "echo '{\"=1+<script>\": 1}' # </code><script>").expect(0);

    assertThat(Files.readString(out("report.html")))
        .contains("&lt;script")
        .doesNotContain("<script");
    assertThat(Files.readString(out("curves.svg"))).doesNotContain("<script");
    assertThat(rows().get(0)).endsWith(",'=1+<script>");
  }

  @Tag("slow")
  @Test
  void aHangACrashAndSilenceAreFailedPointsWithTheirOutputKept() throws Exception {
    String script =
        "echo said $FADECTL_SEED; case $FADECTL_SEED in 1) sleep 600;; 2) kill -SEGV $$;; 3) ;; 4) "
            + FIGURE
            + "; exit 5;; *) "
            + FIGURE
            + ";; esac";
    var witness = new Witness();
    try (var sim = LiveRun.simulate("tcp://:0", witness)) {
      sweep(PATIENT + " --seeds=1..5 --duration=2s --device=" + sim.uri(), script).expect(1);
    }

    assertThat(column(3)).containsExactly("", "139", "0", "5", "0");
    assertThat(column(4)).containsExactly("failed", "failed", "failed", "failed", "clean");
    assertThat(junit("//testcase[@name='command']/failure"))
        .contains("still running", "exit code 139", "no JSON object", "exit code 5");
    assertThat(junit("//testcase/@classname")).matches("fadectl\\.[^.]+\\.sweep-from-seed-1");
    for (int seed = 1; seed <= 4; seed++) {
      assertThat(out("points/profile_0dB_seed" + seed + ".out"))
          .content()
          .startsWith("said " + seed);
    }
    assertThat(witness.silent).isTrue();
    assertThat(
            ProcessHandle.current().descendants().flatMap(each -> each.info().command().stream()))
        .noneMatch(program -> program.endsWith("sleep"));
  }

  /** The device stalls a second into each run, which only the first attempt lasts for. */
  @Tag("slow")
  @Test
  void aPointWhoseChannelWasNotCleanIsPlayedAgain() throws Exception {
    String script =
        "if mkdir \"$0/tried\"; then sleep 2; echo '{\"mbps\": 0}'; else " + FIGURE + "; fi";

    Cli.Result result =
        sweep(PATIENT + " --device=sim:?stall=600ms@1s --require=mbps>=40", script).expect(0);

    assertThat(result.err()).contains("frames were not played", "playing it again");
    assertThat(column(6)).containsExactly("40");
  }

  /** The third point waits, and is still there to print a figure while it is played again. */
  @Tag("slow")
  @Test
  void afterKill9TheResultsAreWholeAndTheSweepGoesOn() throws Exception {
    String script =
        """
        cd "$0"; echo $FADECTL_SEED >>played
        await() { for i in $(seq 600); do [ -e $1 ] || sleep 0.1; done; }
        if [ $FADECTL_SEED = 3 ] && mkdir waiting; then
          await again; printf '%100s{"mbps": -1}'; touch printed; exit
        elif [ $FADECTL_SEED = 3 ]; then
          touch again; await printed
        fi
        """
            + FIGURE;
    String options = onSamples + " --seeds=1..4";
    try (Cli.Child child = Cli.start(folder, line(options, script))) {
      Outside.await(() -> Files.exists(folder.resolve("waiting")) || !child.process().isAlive());
      assertThat(sweep("--force " + options, script).expect(2).err()).contains("another sweep");
      child.process().destroyForcibly().waitFor();
    }
    assertThat(column(6)).containsExactly("40", "40");

    sweep(options, script).expect(0);
    assertThat(column(6)).containsExactly("40", "40", "40", "40");
    assertThat(Files.readAllLines(folder.resolve("played")))
        .containsExactly("1", "2", "3", "3", "4");
  }

  @Tag("slow")
  @Test
  void aSignalLeavesTheDeviceSafeAndAReportOfThePointsSoFar() throws Exception {
    String script = "[ $FADECTL_SEED = 1 ] || { touch \"$0/waiting\"; sleep 600; }; " + FIGURE;
    var witness = new Witness();
    try (var sim = LiveRun.simulate("tcp://:0", witness);
        Cli.Child child =
            Cli.start(folder, line(PATIENT + " --seeds=1..3 --device=" + sim.uri(), script))) {
      Outside.await(
          () ->
              (Files.exists(folder.resolve("waiting")) && !witness.silent)
                  || !child.process().isAlive());
      child.process().destroy();
      child.expect(143);
      assertThat(witness.silent).isTrue();
    }
    assertThat(column(0)).containsExactly("1");
    assertThat(junit("//testcase[@name='completion']/error/@message")).contains("not finished");
  }

  @Tag("slow")
  @Test
  void thePagesCommandPlaysTheWorstPointAgain() throws Exception {
    sweep(
            onSamples
                + " --seeds=3..4 --loss=0dB..5dB --fadings={k_factor:~6~dB} --require=mbps>=38",
            FIGURE)
        .expect(1);
    Matcher command =
        Pattern.compile(">(fadectl sweep [^<]*)<").matcher(Files.readString(out("report.html")));
    assertThat(command.find()).isTrue();
    Cli.install(folder);
    String typed =
        command.group(1).replace("&apos;", "'").replace("&quot;", "\"").replace("&amp;", "&");
    Outside.run(
        List.of(Outside.program("sh"), "-c", "cd \"$0\"; PATH=$0:$PATH; " + typed, "" + folder));

    try (var found = Files.newDirectoryStream(folder, "replay-*")) {
      assertThat(Files.readAllLines(found.iterator().next().resolve("results.csv")))
          .containsExactly(rows().get(0), rows().get(2));
    }
  }

  private Cli.Result sweep(String options, String script) {
    return Cli.run(line(options, script));
  }

  /** A ~ in an option stands for a space. The script's $0 is the test's folder. */
  private Object[] line(String options, String script) {
    return Stream.of(
            Stream.of("sweep", folder.resolve("p.yaml"), "-o", out("")),
            Stream.of(options.split(" ", -1)).map(option -> option.replace('~', ' ')),
            Stream.of("--", Outside.program("sh"), "-c", script, folder))
        .flatMap(words -> words)
        .toArray();
  }

  private Path out(String name) {
    return folder.resolve("out").resolve(name);
  }

  private List<String> rows() throws IOException {
    return Files.readAllLines(out("results.csv"));
  }

  private List<String> column(int index) throws IOException {
    return rows().stream().skip(1).map(row -> row.split(",", -1)[index]).toList();
  }

  private String junit(String path) throws Exception {
    return XPathFactory.newInstance()
        .newXPath()
        .evaluate(
            path,
            DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(out("junit.xml").toFile()));
  }
}
