package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.InputException;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.StoredFrames;
import io.fadectl.iq.job.SampleJobs;
import io.fadectl.iq.ports.FilePort;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.taps.SequenceTaps;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.UserTest;
import io.fadectl.time.NanoClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Samples are clean only on evidence, in an emulation and in a sweep alike. */
@Tag("slow")
class SampleEvidenceTest {
  private static final String PROFILE = "single-mobile-small-scale";

  /** Sends from argv[1], receives from argv[2], and then runs argv[3]. */
  private static final String RADIO =
      """
      context = zmq.Context()
      tx, rx = context.socket(zmq.REP), context.socket(zmq.REQ)
      tx.RCVTIMEO = rx.RCVTIMEO = 20000
      tx.bind(sys.argv[1])
      rx.connect(sys.argv[2])
      tx.recv(); tx.send(bytes(8000)); rx.send(b'x'); rx.recv()
      print('{"x": 1}', flush=True)
      exec(sys.argv[3])
      os._exit(0)
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anInputWithoutSamplesIsNotCleanAndTheOlderOutputIsKept(boolean isPipe) throws Exception {
    Path in = isPipe ? Path.of("/dev/null") : Files.createFile(folder.resolve("empty.cf32"));
    Path out = Files.writeString(folder.resolve("out.cf32"), "older result");
    Path report = folder.resolve("r.json");
    Path xml = folder.resolve("j.xml");
    Object[] results = {"--report", report, "--junit-xml", xml};
    assertThat(fadectl("emulate", PROFILE, ports(in, out), results).expect(1).err())
        .contains("no sample passed through the channel");
    assertThat(Cli.json(report).get("result").asText()).isEqualTo("degraded");
    assertThat(xml).content().contains("failures=\"1\"");
    assertThat(out).hasContent("older result");
  }

  @ParameterizedTest
  @ValueSource(strings = {"emulate", "sweep"})
  void portsThatPassedNoSampleAreNamed(String command) throws Exception {
    String[] at = {address(), address(), address(), address()};
    Path profile =
        Files.writeString(
            folder.resolve("two.yaml"), "nodes: [{name: a, speed: 1 m/s}, {name: b}]");
    Path bench =
        Files.writeString(
            folder.resolve("bench.yaml"),
            """
            sample_rate: 100 kHz
            radios: [{node: a, in: '%s', out: '%s'}, {node: b, in: '%s', out: '%s'}]
            """
                .formatted(at[0], at[1], at[2], at[3]));
    Object[] own = command.equals("sweep") ? sweepOnce() : new Object[0];
    assertThat(
            fadectl(command, profile, "--bench", bench, own, "--", radio(at[2], at[1], "pass"))
                .expect(1)
                .err()
                .lines())
        .filteredOn(line -> line.contains("no sample passed"))
        .anyMatch(line -> line.contains(at[0]))
        .anyMatch(line -> line.contains(at[3]))
        .noneMatch(line -> line.contains(at[1]) || line.contains(at[2]));
  }

  @Test
  void failedAsDoesNotExcuseAChannelThatWasNotPlayed() throws Exception {
    Object[] test = {"--failed-as=mbps=0", "--", "echo", "{\"mbps\": 50}"};
    assertThat(
            fadectl("sweep", PROFILE, sweepOnce(), ports(address(), address()), test)
                .expect(1)
                .err())
        .contains("no sample passed through the channel");
    assertThat(folder.resolve("out/junit.xml")).content().containsPattern("\"channel\".*<error");
  }

  @Test
  void aTestThatCrashesBeforeItConnectsIsNamedToo() throws Exception {
    assertThat(
            fadectl("sweep", PROFILE, sweepOnce(), ports(address(), address()), "--", "false")
                .expect(1)
                .err())
        .contains("no sample passed through the channel; the command failed with exit code 1");
  }

  @Test
  void aTestOnFilesFindsThePhaseEnded() throws Exception {
    Path in = Iq.write(folder.resolve("x.cf32"), Iq.random(100, 1));
    String script =
        """
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert json.load(opener.open(os.environ['FADECTL_URL'] + 'api/status'))['phase'] == 'ended'
        """;
    Object[] test = Outside.python("json, os, urllib.request", script).toArray();
    fadectl("emulate", PROFILE, ports(in, folder.resolve("y.cf32")), "--http=0", "--", test)
        .expect(0);
  }

  @Test
  void aPortThatBreaksJustBeforeTheTestEndsLeavesNoPointClean() throws Exception {
    String in = address();
    String out = address();
    Object[] radio =
        radio(in, out, "tx.recv(); tx.send(bytes(7)); tx.close(5000); rx.close(0); context.term()");
    fadectl("sweep", PROFILE, sweepOnce(), "--seeds=1..8", ports(in, out), "--", radio).expect(1);
    assertThat(Files.readAllLines(folder.resolve("out/points.jsonl")))
        .hasSize(8)
        .allMatch(point -> point.contains("\"degraded\"") && point.contains("7 bytes"));
  }

  @Test
  void aDigestThreadThatDiesIsInTheReport() throws IOException {
    FrameSequence real = FrameSequence.of(Profiles.shipped(PROFILE));
    var failing =
        new StoredFrames(
            "taps",
            Optional.empty(),
            real.carrierHz(),
            real.times(),
            real.links(),
            real.tapsPerLink(),
            () -> {
              FrameSource source = real.open();
              return (first, count, out) -> {
                if (Thread.currentThread().getName().equals("fadectl-digest")) {
                  throw new InputException("the taps cannot be read");
                }
                source.render(first, count, out);
              };
            });
    var in =
        new FilePort(Iq.write(folder.resolve("x.cf32"), Iq.random(10_000, 1)), Optional.empty());
    var out = new FilePort(folder.resolve("y.cf32"), Optional.empty());
    List<Radio> radios =
        Radios.pair(real.linkIds().get(0), List.of(in), List.of(out), Levels.DEFAULT, 0).radios();
    var options = new IqOptions(Optional.of(1e5), 0, Optional.empty(), Optional.empty());
    var log = new IqLog(line -> {});
    var jobs =
        new SampleJobs(
            (taps, seed, lines) ->
                new SampleEmulator(taps, radios, options, NanoClock.system(), lines),
            Optional.empty(),
            Optional.empty(),
            true);
    var jobOptions =
        JobOptions.of(
            "taps",
            (zero, variables, overrun) -> new UserTest.Reading(0, Map.of(), Optional.empty()));
    Job job = jobs.job(failing, new SequenceTaps(failing), 0, jobOptions, log, log::warn);
    assertThatThrownBy(job::play).hasMessageContaining("the taps cannot be read");
    assertThat(job.report().result()).hasToString("degraded");
    assertThat(job.report().problems()).contains("the taps cannot be read");
  }

  private Object[] sweepOnce() {
    return new Object[] {"-o", folder.resolve("out"), "--attempts=1"};
  }

  private static Object[] ports(Object in, Object out) {
    return new Object[] {"--sample-rate=100kHz", "--in", in, "--out", out};
  }

  private static Object[] radio(String sendsAt, String receivesAt, String lastStep)
      throws Exception {
    return Outside.python("os, zmq", RADIO, sendsAt, receivesAt, lastStep).toArray();
  }

  private static String address() throws IOException {
    return "tcp://127.0.0.1:" + Outside.freePort();
  }

  /** An array stands for its elements. */
  private static Cli.Result fadectl(Object... args) {
    return Cli.run(
        Stream.of(args)
            .flatMap(arg -> arg instanceof Object[] several ? Stream.of(several) : Stream.of(arg))
            .toArray());
  }
}
