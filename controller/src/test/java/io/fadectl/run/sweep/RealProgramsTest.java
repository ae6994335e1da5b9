package io.fadectl.run.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.run.sweep.results.FolderReader;
import io.fadectl.run.sweep.results.SweepResults;
import io.fadectl.run.sweep.statistics.Criteria;
import io.fadectl.run.sweep.statistics.Curve;
import io.fadectl.run.sweep.statistics.Margin;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Sweeps of programs that know nothing of fadectl. */
@Tag("slow")
class RealProgramsTest {
  private static final Path MODEM = Profiles.ROOT.resolve("examples/gnuradio-modem");

  @TempDir Path folder;

  @Test
  void iperf3GivesItsFigureWithOneOption() throws Exception {
    String iperf3 = Outside.program("iperf3");
    String port = "" + Outside.freePort();
    Path log = folder.resolve("server.log");
    Process server =
        new ProcessBuilder(iperf3, "-s", "-B", "127.0.0.1", "-p", port, "--forceflush")
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      Outside.await(() -> Files.readString(log).contains("listening") || !server.isAlive());
      Map<String, Double> figures =
          figures(
              "--figure=bps=/end/sum_received/bits_per_second",
              "--",
              iperf3,
              "-J",
              "-c",
              "127.0.0.1",
              "-p",
              port,
              "-t1",
              "-b10M");

      double printed =
          Cli.json(folder.resolve("out/points/profile_0dB_seed1.out"))
              .get("end")
              .get("sum_received")
              .get("bits_per_second")
              .asDouble();
      assertThat(figures).containsExactly(Map.entry("bps", printed));
      assertThat(printed).isPositive();
    } finally {
      server.destroyForcibly();
    }
  }

  @Test
  void pingGivesItsFiguresByPatterns() {
    assertThat(
            figures(
                "--pattern=lost= ([0-9.,]+)% packet loss",
                "--pattern=received=(\\d+) received",
                "--",
                Outside.program("ping"),
                "-c3",
                "-i0.2",
                "127.0.0.1"))
        .isEqualTo(Map.of("lost", 0.0, "received", 3.0));
  }

  @Test
  @Timeout(900)
  void aGnuRadioModemFailsItsBaselineWithADecibelMoreNoiseAndPassesUnchanged() throws Exception {
    Outside.run(Outside.python("gnuradio.digital", ""));
    Outside.run(List.of("" + MODEM.resolve("modem.py"), "send", "" + folder.resolve("sent.cf32")));

    modem("old", -35, 1, "--fadings=rayleigh,measured").expect(0);
    SweepResults old = FolderReader.read(folder.resolve("old"));
    var none = new Criteria(List.of(), Margin.NONE, Map.of());
    for (String fading : List.of("rayleigh", "measured")) {
      List<Double> errorRates =
          Curve.of(old.points(), old.manifest().grid(), "per", fading, none).means().stream()
              .map(mean -> mean.value().estimate())
              .toList();
      assertThat(errorRates).hasSize(4).isSorted().doesNotHaveDuplicates();
      assertThat(errorRates.get(0)).isLessThan(0.2);
      assertThat(errorRates.get(3)).isGreaterThan(0.8);
    }

    String baseline = "--baseline=" + folder.resolve("old");
    modem("same", -35, 2, "--fadings=measured", baseline).expect(0);
    Matcher shift =
        Pattern.compile("regression of per under measured: \\S+ dB \\((\\S+) to (\\S+)\\)")
            .matcher(modem("noisier", -34, 3, "--fadings=measured", baseline).expect(1).err());
    assertThat(shift.find()).isTrue();
    assertThat(-1.0).isBetween(Double.valueOf(shift.group(1)), Double.valueOf(shift.group(2)));
  }

  @Test
  void aRadioOnZeroMqIsServedAnewAtEachPointAndItsNoiseStaysAsTheLossGrows() throws Exception {
    String radio =
        """
        context = zmq.Context()
        sender, receiver = context.socket(zmq.REP), context.socket(zmq.REQ)
        sender.bind(sys.argv[1])
        receiver.connect(sys.argv[2])
        sender.recv()
        sender.send(numpy.ones(20000, numpy.complex64).tobytes())
        got = numpy.empty(0)
        while len(got) < 20000:
            receiver.send(b"?")
            got = numpy.append(got, numpy.frombuffer(receiver.recv(), numpy.complex64))
        powers = {"signal_db": abs(got.mean()) ** 2, "noise_db": got.var()}
        print(json.dumps({name: 10 * numpy.log10(power) for name, power in powers.items()}))
        """;
    String in = "tcp://127.0.0.1:" + Outside.freePort();
    String out = "tcp://127.0.0.1:" + Outside.freePort();
    Cli.run(
            Stream.of(
                    List.of("sweep", MODEM.resolve("walk.yaml"), "-o", folder, "--fadings=none"),
                    List.of("--sample-rate=100kHz", "--snr=30", "--in=" + in, "--out=" + out),
                    List.of("--loss=0dB..10dB", "--time-limit=1min", "--"),
                    Outside.python("json, numpy, sys, zmq", radio, in, out))
                .flatMap(List::stream)
                .toArray())
        .expect(0);

    assertThat(FolderReader.read(folder).points().values())
        .hasSize(3)
        .allSatisfy(
            each -> {
              assertThat(each.figures().get("signal_db"))
                  .isCloseTo(-each.point().lossDb(), within(0.05));
              assertThat(each.figures().get("noise_db")).isCloseTo(-30, within(0.15));
            });
  }

  /** Each point of each sweep has noise of its own, as on a bench. */
  private Cli.Result modem(String name, int noiseDb, int night, String... options) {
    Path received = folder.resolve("received.cf32");
    String script =
        "exec \"$0\" receive \"$1\" --noise $2 --noise-seed $3$FADECTL_SEED$FADECTL_LOSS_DB";
    return Cli.run(
        Stream.of(
                Stream.of("sweep", MODEM.resolve("walk.yaml"), "-o", folder.resolve(name)),
                Stream.of(
                    "--sample-rate=100kHz", "--in", folder.resolve("sent.cf32"), "--out", received),
                Stream.of(
                    "--seeds=1..5",
                    "--loss=15dB..33dB",
                    "--loss-step=6dB",
                    "--require=per<=0.2@15dB"),
                Stream.of(options),
                Stream.of(
                    "--",
                    Outside.program("sh"),
                    "-c",
                    script,
                    MODEM.resolve("modem.py"),
                    received,
                    noiseDb,
                    night))
            .flatMap(words -> words)
            .toArray());
  }

  /** Of one point on the simulated emulator. */
  private Map<String, Double> figures(String... words) {
    Path out = folder.resolve("out");
    Cli.run(
            Stream.concat(
                    Stream.of(
                        "sweep", "relay", "-o", out, "--seeds=1", "--lead=500ms", "--attempts=20"),
                    Stream.of(words))
                .toArray())
        .expect(0);
    return FolderReader.read(out).points().values().iterator().next().figures();
  }
}
