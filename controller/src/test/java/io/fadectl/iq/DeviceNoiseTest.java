package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.cli.Cli;
import io.fadectl.frames.PlayedSnr;
import io.fadectl.notation.Numbers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The SNR in the samples that a radio receives, measured against those that were sent. */
@Tag("slow")
class DeviceNoiseTest {
  private static final int SAMPLES = 100_000;
  private static final double TOLERANCE_DB = 0.2;

  /** At 1 MHz the samples last for 100 ms. */
  private static final String PAIR =
      """
      version: 2
      duration: 100 ms
      nodes: [{name: a, role: tx}, {name: b, role: rx}]
      defaults: {fading: none, path_loss: 30 dB}
      """;

  private static final String JAMMED =
      PAIR.replace("{name: b,", "{name: jam, role: tx}, {name: b,")
          + "links: [{from: jam, to: b, path_loss: 23 dB}]";

  private static final String RADIOS =
      """
      sample_rate: 1 MHz
      radios: [{node: a, in: a.cf32}, {node: jam, in: jam.cf32}, {node: b, out: b.cf32}]
      """;

  @TempDir Path folder;

  private final float[] sent = Iq.random(SAMPLES, 1);
  private final float[] jamming = Iq.random(SAMPLES, 2);

  @BeforeEach
  void writeInputs() throws IOException {
    Iq.write(folder.resolve("a.cf32"), sent);
    Iq.write(folder.resolve("jam.cf32"), jamming);
  }

  /** The back-off of 10 dB, which the offset needs, and the offset itself move the noise too. */
  @Test
  void theSimulatedEmulatorGivesTheSnrFollowsALossAndMutes() throws Exception {
    Path profile = write("p.yaml", PAIR + "timeline: [{at: 40 ms, link: 'a:b', loss: 7 dB}]");
    try (var sim =
        sim(
            "--sample-rate=1MHz",
            "--in",
            folder.resolve("a.cf32"),
            "--out",
            folder.resolve("b.cf32"))) {
      Path bench =
          write(
              "bench.yaml",
              "devices: [{name: d, uri: '%s', links: [{link: 'a:b', offset: 40 dB}]}]"
                  .formatted(uri(sim)));
      Cli.Result run =
          Cli.run(
              "run",
              profile,
              "--bench",
              bench,
              "--duration=80ms",
              "--lead=1s",
              "--snr=20",
              "--snr-bandwidth=250kHz");
      assertThat(run.expect(0).out())
          .contains("backed off by 10 dB", "SNR of 20 dB on a:b, within 250 kHz");
      sim.expect(0);
    }
    float[] received = Iq.read(folder.resolve("b.cf32"));
    double outsideBandDb = 10 * Math.log10(4);

    assertThat(snrDb(received, 0, 25_000) + outsideBandDb).isCloseTo(20, within(TOLERANCE_DB));
    assertThat(snrDb(received, 45_000, 70_000) + outsideBandDb).isCloseTo(13, within(TOLERANCE_DB));
    assertThat(IntStream.range(2 * 81_000, received.length)).allMatch(i -> received[i] == 0);
  }

  @Test
  void aSweepsLossLowersIt() throws Exception {
    try (var sim =
        sim(
            "--sample-rate=1MHz",
            "--in",
            folder.resolve("a.cf32"),
            "--out",
            folder.resolve("b.cf32"))) {
      Cli.run(
              "sweep",
              write("p.yaml", PAIR),
              "-o",
              folder.resolve("sweep"),
              "--device",
              uri(sim),
              "--duration=60s",
              "--lead=1s",
              "--snr=20",
              "--loss=12dB",
              "--",
              "sh",
              "-c",
              "sleep 0.2; echo '{\"x\": 1}'")
          .expect(0);
      sim.expect(0);
    }
    assertThat(snrDb(Iq.read(folder.resolve("b.cf32")), 0, SAMPLES))
        .isCloseTo(8, within(TOLERANCE_DB));
  }

  @Test
  void onADeviceItIsTheWantedSendersAndTheDeviceSaysTheSame() throws Exception {
    try (var sim = sim("--bench", write("radios.yaml", RADIOS))) {
      Cli.run(
              "run",
              write("p.yaml", JAMMED),
              "--device",
              uri(sim),
              "--lead=1s",
              "--snr=20",
              "--wanted=a")
          .expect(0);
      assertThat(sim.expect(0).output()).contains("at an SNR of 20.0 dB for a");
    }
    assertThat(snrDb(withoutJammer(), 0, 80_000)).isCloseTo(20, within(TOLERANCE_DB));
  }

  @ParameterizedTest
  @CsvSource({
    "--wanted=a, '', a, 20",
    "--snr-bandwidth=1MHz, ', wanted: a', a, 20",
    "--snr-bandwidth=1MHz, '', jam, 13"
  })
  void emulateSaysWhoseSnrItIs(String flag, String key, String sender, double wantedDb)
      throws IOException {
    Path radios = write("radios.yaml", RADIOS.replace("b.cf32", "b.cf32" + key));

    String log =
        Cli.run("emulate", write("p.yaml", JAMMED), "--bench", radios, "--snr=20", flag)
            .expect(0)
            .err();

    assertThat(log).contains("at an SNR of 20.0 dB for " + sender);
    assertThat(
            log.contains("another's is up to 7.0 dB lower; name one wanted sender with --wanted"))
        .isEqualTo(sender.equals("jam"));
    assertThat(snrDb(withoutJammer(), 0, SAMPLES)).isCloseTo(wantedDb, within(TOLERANCE_DB));
  }

  @Test
  void aSweepOfSamplesGivesItsThresholdAsAnSnrUnlessOnlyTheInterfererGetsTheLoss()
      throws IOException {
    for (String lossLinks : List.of("a:b", "jam:b")) {
      String summary =
          Cli.run(
                  "sweep",
                  write("p.yaml", JAMMED),
                  "--bench",
                  write("radios.yaml", RADIOS),
                  "-o",
                  folder.resolve("sweep"),
                  "--force",
                  "--snr=20",
                  "--wanted=a",
                  "--loss=0dB..10dB",
                  "--loss-links",
                  lossLinks,
                  "--require=x<=7@0dB",
                  "--",
                  "sh",
                  "-c",
                  "echo \"{\\\"x\\\": $FADECTL_LOSS_DB}\"")
              .expect(0)
              .out();

      assertThat(summary).contains("holds up to 7.0 dB");
      assertThat(summary.contains("down to an SNR of 13.0 dB on a:b"))
          .isEqualTo(lossLinks.equals("a:b"));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "path_loss: 30 dB, shadowing: {static: 9 dB} | ''",
        "path_loss: {exponent: 3} | ''",
        "path_loss: 30 dB | timeline: [{at: 0 s, link: '*', loss: 12 dB}]"
      })
  void aLinkAwayFromItsPathLossIsGivenTheSnrThatItHad(String settings, String more)
      throws IOException {
    Path profile =
        write(
            "p.yaml",
            """
            version: 2
            nodes:
              - {name: a, role: tx, position: [0 m, 0 m]}
              - {name: b, role: rx, speed: 1 m/s, waypoints: [[1 m, 0 m], [100 m, 0 m]]}
            defaults: {fading: none, %s}
            %s
            """
                .formatted(settings, more));
    List<Object> flags =
        List.of(
            profile,
            "--start=50s",
            "--snr=60",
            "--sample-rate=1MHz",
            "--in",
            folder.resolve("a.cf32"),
            "--out",
            folder.resolve("b.cf32"));
    Path report = folder.resolve("report.json");

    String log =
        Cli.run(
                Stream.of(List.of("emulate", "--report", report), flags)
                    .flatMap(List::stream)
                    .toArray())
            .expect(0)
            .err();

    double measuredDb = snrDb(Iq.read(folder.resolve("b.cf32")), 0, 20_000);
    double meanDb = Cli.json(report).at("/snrs/0/mean_db").asDouble();
    assertThat(meanDb).isCloseTo(measuredDb, within(TOLERANCE_DB)).isNotCloseTo(60, within(1.0));
    assertThat(log).contains("the mean SNR on a:b is " + Numbers.fixed(meanDb, 1) + " dB");
    assertThat(
            Cli.run("check", profile, "--start=50s", "--duration=100ms", "--snr=60")
                .expect(0)
                .out())
        .contains("as played, the mean SNR on a:b");
    List<Object> test = List.of("--require=x<=7", "--", "echo", "{\"x\": 1}");
    List<Object> sweep = List.of("sweep", "-o", folder.resolve("sweep"));
    String summary =
        Cli.run(Stream.of(sweep, flags, test).flatMap(List::stream).toArray()).expect(0).out();
    assertThat(summary).contains("at an SNR of " + Numbers.fixed(meanDb, 1) + " dB on a:b");
    Stream<Object> resumed =
        Stream.of(sweep, List.<Object>of("--resume", "--snr-bandwidth=1kHz"), flags, test)
            .flatMap(List::stream);
    assertThat(Cli.run(resumed.toArray()).expect(2).err()).contains("has other noise");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sim:?noise=none | --snr=20 | the device makes no noise; leave out --snr, and combine",
        "minicircuits://127.0.0.1:9 | --snr=20 | the device makes no noise",
        "sim:?noise=5MHz | --snr=20 --snr-bandwidth=20MHz | the device's noise is only 5 MHz wide",
        "sim: | --snr=290 | needs noise at -313 dB",
        "sim: | --snr=20 --wanted=b | --wanted: 'b' sends on none of the links",
        "sim: | --snr-bandwidth=20MHz | --snr-bandwidth has no effect without --snr"
      })
  void noiseThatADeviceCannotMakeIsRefused(String device, String flags, String message)
      throws IOException {
    Stream<Object> command =
        Stream.of(
            "run",
            write("p.yaml", JAMMED),
            "--rate=10Hz",
            "--device",
            device.startsWith("sim") ? device : device + "?channels=2");

    assertThat(
            Cli.run(Stream.concat(command, Stream.of(flags.split(" ", -1))).toArray())
                .expect(2)
                .err())
        .contains(message);
  }

  /** Within the only frame, the link is 10 dB up for a quarter of the time and then blocked. */
  @Test
  void theMeanCoversTheTimeBetweenFramesAndABlock() throws IOException {
    String timeline =
        "timeline: [{at: 0 s, link: '*', loss: -10 dB}, {at: 25 ms, link: '*', block: true}]";

    JsonNode snr = emulate(write("p.yaml", PAIR + timeline), "--rate=1Hz").at("/snrs/0");

    assertThat(snr.get("mean_db").asDouble()).isCloseTo(30 - 10 * Math.log10(4), within(0.02));
    assertThat(snr.get("least_db").asDouble()).isEqualTo(PlayedSnr.NO_SIGNAL_DB);
  }

  @Test
  void aRecordingAndAFileOfTapsKeepTheLevelThatTheNoiseRefersTo() throws IOException {
    Path profile = write("p.yaml", PAIR + "timeline: [{at: 99 ms, link: '*', loss: -20 dB}]");
    Path recording = folder.resolve("run.fadectl");
    Path taps = folder.resolve("taps.sigmf-data");
    double noiseDb =
        emulate(profile, "--record", recording).at("/radios/1/noise_power_db").asDouble();
    Cli.run("generate", profile, "-o", taps).expect(0);

    JsonNode replay = emulate(recording, "--record", folder.resolve("again.fadectl"));

    assertThat(replay.at("/radios/1/noise_power_db").asDouble()).isEqualTo(noiseDb).isEqualTo(-50);
    assertThat(replay.at("/snrs/0/mean_db").asDouble()).isCloseTo(23, within(0.1));
    assertThat(emulate(taps).at("/radios/1/noise_power_db").asDouble()).isCloseTo(-47, within(0.1));
  }

  private JsonNode emulate(Path channel, Object... flags) throws IOException {
    Path report = folder.resolve("report.json");
    Stream<Object> command =
        Stream.of(
            "emulate",
            channel,
            "--snr=20",
            "--sample-rate=1MHz",
            "--in",
            folder.resolve("a.cf32"),
            "--out",
            folder.resolve("b.cf32"),
            "--report",
            report);
    Cli.run(Stream.concat(command, Stream.of(flags)).toArray()).expect(0);
    return Cli.json(report);
  }

  private float[] withoutJammer() throws IOException {
    float[] received = Iq.read(folder.resolve("b.cf32"));
    for (int i = 0; i < received.length; i++) {
      received[i] -= (float) Math.pow(10, -23 / 20.0) * jamming[i];
    }
    return received;
  }

  /** Over the whole sample rate. The gain is the one that fits the samples best. */
  private double snrDb(float[] received, int from, int to) {
    double product = 0;
    double power = 0;
    for (int i = 2 * from; i < 2 * to; i++) {
      product += (double) received[i] * sent[i];
      power += (double) sent[i] * sent[i];
    }
    double gain = product / power;
    return -Iq.errorDb(received, n -> Iq.at(sent, n).multiply(gain), from, to);
  }

  private Cli.Child sim(Object... ports) throws IOException {
    return Cli.start(
        folder,
        Stream.concat(Stream.of("sim", "--listen=tcp://:0?range=90dB"), Stream.of(ports))
            .toArray());
  }

  private static String uri(Cli.Child sim) throws Exception {
    return sim.await("listening on (\\S+)\n");
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }
}
