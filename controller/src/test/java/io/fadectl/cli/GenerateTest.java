package io.fadectl.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.time.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GenerateTest {
  @TempDir Path folder;

  @Test
  void numpyReadsTheSameTapsFromAllThreeFormats() throws Exception {
    Path profile =
        Files.writeString(
            folder.resolve("p.yaml"),
            """
            duration: 0.3 s
            nodes: [{name: '=a,"1"', role: tx, speed: 1 m/s}, {name: b, role: rx}, {name: c, role: rx}]
            links: [{from: '=a,"1"', to: c, taps: epa}]
            """);
    for (String name : List.of("h.npy", "h.sigmf-data", "h.csv")) {
      Cli.run("generate", profile, "--start", "2s", "-o", folder.resolve(name)).expect(0);
    }
    String script =
        """
        base = sys.argv[1]
        h = numpy.load(base + '.npy')
        meta = json.load(open(base + '.sigmf-meta'))['global']
        raw = numpy.fromfile(base + '.sigmf-data', '<c8').reshape(-1, meta['core:num_channels'])
        rows = list(csv.DictReader(open(base + '.csv')))
        names = list(dict.fromkeys(row['link'] for row in rows))
        text = numpy.zeros_like(h)
        for row in rows:
            text[int(row['frame']), names.index(row['link']), int(row['tap'])] = complex(float(row['re']), float(row['im']))
        print(h.shape, h.dtype, (raw.reshape(h.shape) == h).all(), (text == h).all(), h[:, 0, 1:].any(), h[:, 1].all())
        print(meta['core:sample_rate'], names[0], rows[-1]['time_s'], rows[-1]['delay_ns'])
        """;
    assertThat(Outside.run(Outside.python("csv, json, numpy", script, folder.resolve("h"))).lines())
        .containsExactly(
            "(300, 2, 7) complex64 True True False True", "1000.0 '=a,\"1\":b 2.299 410");
  }

  @ParameterizedTest
  @ValueSource(strings = {"office-8x8", "office-crowd"})
  @Tag("slow")
  void theBitsDoNotDependOnThreadsOrSimd(String profile) throws Exception {
    assertSameBits(
        profile,
        System.getProperty("java.home"),
        List.of("-XX:-UseSuperWord", "-Duser.language=de"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"office-8x8", "office-crowd"})
  @Tag("slow")
  void theBitsAreTheSameOnJava25(String profile) throws Exception {
    String home = System.getenv("JAVA25_HOME");
    Outside.require(home != null, "a Java 25 in JAVA25_HOME");
    assertSameBits(profile, home, List.of());
  }

  private void assertSameBits(String profile, String javaHome, List<String> options)
      throws Exception {
    Path here = folder.resolve("here.npy");
    Path there = folder.resolve("there.npy");
    Cli.run("generate", profile, "--start=720h", "--duration=10s", "--threads=1", "-o", here)
        .expect(0);
    try (var child =
        Cli.startOn(
            javaHome,
            options,
            folder,
            "generate",
            profile,
            "--start=720h",
            "--duration=10s",
            "--threads=3",
            "-o",
            there)) {
      child.expect(0);
    }
    assertThat(Files.mismatch(here, there)).isEqualTo(-1);
  }

  @Test
  void statesListEveryLinkAndStep() throws IOException {
    Path states = folder.resolve("s.csv");
    Cli.run("generate", "office-8x8", "--rate=1Hz", "-o", "/dev/null", "--states", states)
        .expect(0);
    List<String> lines = Files.readAllLines(states);
    assertThat(lines).hasSize(1 + 64 * 300).startsWith("link,step,time_s,state,a,b");
    assertThat(lines.get(4)).matches("tx1:rx1,3,1.13,(rdr|mixture),.*");
    assertThat(lines.get(64 * 300)).startsWith("tx8:rx8,299,").contains("ricean,0.0,0.909");
  }

  @Test
  void aPipeIsWrittenAndNotReplaced() throws Exception {
    Path pipe = Outside.namedPipe(folder);
    var reader = new FutureTask<>(() -> Files.readAllBytes(pipe));
    Times.startDaemon("reader", reader);
    Cli.run("generate", "relay", "--duration=1s", "-o", pipe).expect(0);
    assertThat(reader.get()).hasSize(128 + 1000 * 3 * 2 * 8);
    assertThat(Files.isRegularFile(pipe)).isFalse();
  }

  /** A day of this profile is 400 GB, so it also shows that the taps are streamed. */
  @Test
  void anInterruptedFileLeavesTheOldOneAndNothingElse(@TempDir Path logs) throws Exception {
    Path file = Files.writeString(folder.resolve("h.npy"), "old");
    try (var child =
        Cli.startOn(
            System.getProperty("java.home"),
            List.of("-Xmx48m"),
            logs,
            "generate",
            "office-8x8",
            "--duration=24h",
            "-o",
            file)) {
      Outside.await(
          () ->
              Stream.of(folder.toFile().listFiles()).anyMatch(part -> part.length() > 100 << 20)
                  || !child.process().isAlive());
      child.process().destroy();
      child.expect(143);
    }
    assertThat(folder.toFile().list()).containsExactly("h.npy");
    assertThat(file).hasContent("old");
  }

  @Test
  void sparseSamplingIsOnlyAWarningOffline() {
    assertThat(Cli.run("generate", "relay", "--rate=10Hz", "-o", "/dev/null").expect(0).err())
        .contains("warning", "undersamples");
    assertThat(Cli.run("run", "relay", "--rate=10Hz").expect(2).err())
        .contains("at least 66 Hz", "--allow-undersampling");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "check absent.yaml | cannot read absent.yaml: no such file",
            "check relay --duration 10 | --duration: '10' has no unit",
        "check relay --links relay:x | --links: unknown link",
            "generate relay -o absent/h.npy | cannot write absent/h.npy",
        "generate relay -o /dev/full | No space left", "generate relay -o h.txt | give --format",
        "run relay --report absent/r.json | cannot write",
            "run relay --device sim: --bench b | either --device or --bench",
        "genrate | did you mean 'generate'?", "sim --listen sim: | no simulated device"
      })
  void badUsageGetsItsCauseAndExitCodeTwo(String line, String message) {
    assertThat(Cli.run((Object[]) line.split(" ", -1)).expect(2).err()).contains(message);
  }

  @Test
  void everyShippedProfileChecks() throws IOException {
    try (Stream<Path> files = Files.list(Profiles.ROOT.resolve("profiles"))) {
      assertThat(files.filter(Files::isRegularFile).toList())
          .hasSizeGreaterThanOrEqualTo(7)
          .allSatisfy(
              file ->
                  assertThat(Cli.run("check", file, "--device=sim:").expect(0).err()).isEmpty());
    }
  }
}
