package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.StoredFrames;
import io.fadectl.iq.filter.ReceiverFilter;
import io.fadectl.iq.taps.SequenceTaps;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.fading.SosfDistribution;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.inference.KolmogorovSmirnovTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The delay line, between files. */
class EmulateTest {
  @TempDir Path folder;

  @Test
  void onTheGridItEqualsAConvolutionWithTheTapsOfEachSample() throws Exception {
    String yaml =
        Profiles.gridText(
            1,
            1,
            1,
            1,
            "path_loss: 7 dB, taps: [{delay: 0 us, power: 0 dB}, {delay: 10 us, power: -2 dB},"
                + " {delay: 10 ms, power: -4 dB}]");
    float[] x = Iq.random(150_000, 1);
    float[] y = Iq.emulate(folder, yaml, x, "--sample-rate=100kHz", "--start=70s");
    float[] h =
        Profiles.frames(
            Profiles.parse(yaml).withTimes(70 * Times.SECOND, 1500 * Times.MS, Period.ofHz(1e5)));
    IntFunction<Complex> direct =
        n ->
            Iq.at(h, 3 * n)
                .multiply(Iq.at(x, n))
                .add(Iq.at(h, 3 * n + 1).multiply(Iq.at(x, n - 1)))
                .add(Iq.at(h, 3 * n + 2).multiply(Iq.at(x, n - 1000)));
    assertThat(y).hasSameSizeAs(x);
    assertThat(Iq.errorDb(y, direct, 0, 150_000)).isLessThan(-50);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.0004, 0.1, 0.25, 0.5, 0.9, 37.37})
  void aFractionalDelayIsAccurateOverMostOfTheBand(double delay) throws Exception {
    float[] impulse = new float[2 * 128];
    impulse[2 * 20] = 1;
    float[] y =
        Iq.emulate(
            folder,
            Profiles.gridText(
                1, 0, 1, 0, "fading: none, taps: [{delay: " + delay + " us, power: 0 dB}]"),
            impulse,
            "--sample-rate=1MHz");
    for (int percent = -40; percent <= 40; percent++) {
      Complex response = Complex.ZERO;
      for (int n = 0; n < 128; n++) {
        response = response.add(Iq.at(y, n).multiply(turn(-percent / 100.0 * (n - 20 - delay))));
      }
      assertThat(20 * Math.log10(response.subtract(1).abs()))
          .as("at %d%%", percent)
          .isLessThan(-45);
    }
  }

  @Test
  void anUnfadedTapChangesNoBit() throws Exception {
    float[] x = Iq.random(40_001, 2);
    x[7] = -0f;
    x[8] = Float.POSITIVE_INFINITY;
    assertThat(
            Iq.emulate(
                folder, Profiles.gridText(1, 0, 1, 0, "fading: none"), x, "--sample-rate=1MHz"))
        .isEqualTo(x);
  }

  @ParameterizedTest
  @CsvSource({"0.3, true", "1, true", "777.7, true", "23040, true", "0.3, false", "23040, false"})
  void theOutputIgnoresHowTheInputIsCut(double samplesPerFrame, boolean stored) {
    FrameSequence model = FrameSequence.of(Profiles.grid(1, 9, 1, 0, Profiles.taps(3)));
    var taps =
        new SequenceTaps(
            stored
                ? new StoredFrames(
                    "stored", Optional.empty(), 1e9, model.times(), model.links(), 3, model::open)
                : model);
    Supplier<ReceiverFilter> antenna =
        () ->
            new ReceiverFilter(
                List.of(
                    new ReceiverFilter.Input(
                        List.of(0.0, 2.4, 3000.0),
                        List.of(
                            new ReceiverFilter.Pair(
                                taps.open(List.of(0), 1000 * samplesPerFrame, warning -> {}).get(0),
                                0)))),
                1,
                7);
    float[] x = Iq.random(30_000, 3);
    float[] whole = new float[x.length];
    antenna.get().receive(new float[][] {x}, 30_000, new float[][] {whole});

    ReceiverFilter cut = antenna.get();
    var random = new Random(4);
    for (int at = 0, count; at < 30_000; at += count) {
      count = Math.min(30_000 - at, 1 + random.nextInt(at < 50 || random.nextBoolean() ? 3 : 1500));
      float[] y = new float[2 * count];
      cut.receive(
          new float[][] {Arrays.copyOfRange(x, 2 * at, 2 * (at + count))},
          count,
          new float[][] {y});
      assertThat(y).isEqualTo(Arrays.copyOfRange(whole, 2 * at, 2 * (at + count)));
    }
  }

  /** The first digest is that of release 28b42c6. */
  @ParameterizedTest
  @CsvSource({
    "1, 1c73f9d2faab3b7babbd91a1a8004cd31d5fd995c7cfb67cfe230efad64e969b",
    "2, 8e15e4d0ac88207b3b066e0d34d69684410628363b36ec501433d0b20c83ab8d"
  })
  void eachVersionKeepsItsNoise(int version, String digest) throws Exception {
    String yaml =
        "version: %d\nseed: 5\nnodes: [{name: a, role: tx}, {name: b, role: rx}]\ndefaults: {fading: none}"
            .formatted(version);
    float[] noise = Iq.emulate(folder, yaml, new float[200_000], "--sample-rate=1MHz", "--snr=0");
    assertThat(Profiles.sha256(noise)).isEqualTo(digest);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void noiseIsWhiteGaussianAtItsRatioAndFollowsTheSeed(int version) throws Exception {
    String yaml =
        "version: "
            + version
            + "\n"
            + Profiles.gridText(1, 0, 1, 0, "fading: none, path_loss: 20 dB");
    int count = 400_000;
    Object[] flags = {"--sample-rate=1MHz", "--snr=13", "--input-power=3"};
    float[] y = Iq.emulate(folder, yaml, new float[2 * count], flags);
    double[] scaled =
        IntStream.range(0, y.length).mapToDouble(i -> y[i] / Math.sqrt(1e-3 / 2)).toArray();
    assertThat(
            new KolmogorovSmirnovTest()
                .kolmogorovSmirnovStatistic(new NormalDistribution(), scaled))
        .isLessThan(2 / Math.sqrt(2 * count));
    for (int lag = 1; lag <= 3; lag++) {
      int apart = lag;
      assertThat(
              IntStream.range(lag, y.length)
                  .mapToDouble(i -> scaled[i] * scaled[i - apart])
                  .average()
                  .orElseThrow())
          .isCloseTo(0, within(4 / Math.sqrt(2 * count)));
    }
    assertThat(Iq.emulate(folder, yaml, new float[20], flags)).isEqualTo(Arrays.copyOf(y, 20));
    assertThat(Iq.emulate(folder, yaml.replace("seed: 5", "seed: 6"), new float[20], flags))
        .isNotEqualTo(Arrays.copyOf(y, 20));
  }

  @Test
  void aFrequencyOffsetShiftsUpwards() throws Exception {
    float[] y =
        Iq.emulate(
            folder,
            Profiles.gridText(1, 0, 1, 0, "fading: none"),
            Iq.constant(100_000, 1),
            "--sample-rate=1MHz",
            "--frequency-offset=1234Hz");
    assertThat(Iq.errorDb(y, n -> turn(1234e-6 * n), 0, 100_000)).isLessThan(-120);
  }

  @Test
  void eachReceiverGetsTheSumOverItsSenders() throws Exception {
    String yaml =
        "nodes: [{name: a, speed: 1 m/s}, {name: b}, {name: c, speed: 2 m/s}]\n"
            + "defaults: {taps: eva}";
    float[] fromA = Iq.random(300_000, 5);
    float[] fromB = Iq.random(100_000, 6);
    float[] viaA = Iq.emulate(folder, yaml, fromA, "--link=a:c", "--sample-rate=5MHz");
    float[] viaB =
        Iq.emulate(
            folder, yaml, Arrays.copyOf(fromB, fromA.length), "--link=b:c", "--sample-rate=5MHz");
    float[] back = Iq.emulate(folder, yaml, fromB, "--link=b:a", "--sample-rate=5MHz");
    Iq.write(folder.resolve("a.cf32"), fromA);
    Iq.write(folder.resolve("b.cf32"), fromB);
    Path bench =
        Files.writeString(
            folder.resolve("bench.yaml"),
            "sample_rate: 5 MS/s\n"
                + "radios: [{node: a, in: a.cf32, out: at-a.sigmf-data}, {node: b, in: b.cf32},"
                + " {node: c, out: at-c.cf32}]");
    Cli.run("emulate", folder.resolve("p.yaml"), "--bench", bench).expect(0);
    assertThat(
            Iq.errorDb(
                Iq.read(folder.resolve("at-c.cf32")),
                n -> Iq.at(viaA, n).add(Iq.at(viaB, n)),
                0,
                300_000))
        .isLessThan(-110);
    assertThat(Iq.read(folder.resolve("at-a.sigmf-data"))).isEqualTo(back);
    assertThat(
            Cli.json(folder.resolve("at-a.sigmf-meta")).at("/global/core:sample_rate").asDouble())
        .isEqualTo(5e6);
  }

  @Test
  void aDurationCutsTheOutputAndChangesNoSample() throws Exception {
    String yaml = Profiles.gridText(1, 1, 1, 0, "taps: eva");
    float[] x = Iq.random(5000, 9);
    assertThat(Iq.emulate(folder, yaml, x, "--sample-rate=1MHz", "--duration=2ms"))
        .isEqualTo(Arrays.copyOf(Iq.emulate(folder, yaml, x, "--sample-rate=1MHz"), 2 * 2000));
  }

  @Test
  @Tag("slow")
  void theSimulatedDeviceAppliesStreamedTapsInTheSameWay() throws Exception {
    float[] expected =
        Iq.emulate(
            folder,
            Profiles.gridText(1, 1, 1, 0, "taps: eva"),
            Iq.random(400_000, 7),
            "--sample-rate=1MHz");
    Path taps = folder.resolve("taps.sigmf-data");
    Path stored = folder.resolve("stored.cf32");
    Cli.run("generate", folder.resolve("p.yaml"), "--duration=0.3s", "-o", taps).expect(0);
    Cli.run(
            "emulate",
            taps,
            "--sample-rate=1MHz",
            "--in",
            folder.resolve("x.cf32"),
            "--out",
            stored)
        .expect(0);
    Path out = folder.resolve("device.cf32");
    try (var sim =
        Cli.start(
            folder,
            "sim",
            "--listen=tcp://:0",
            "--sample-rate=1MHz",
            "--in",
            folder.resolve("x.cf32"),
            "--out",
            out)) {
      Cli.run(
              "run",
              folder.resolve("p.yaml"),
              "--duration=0.3s",
              "--lead=500ms",
              "--device",
              sim.await("listening on (\\S+)\n"))
          .expect(0);
      sim.expect(0);
    }
    float[] y = Iq.read(out);
    assertThat(Arrays.copyOf(y, 2 * 300_000)).isEqualTo(Iq.read(stored));
    assertThat(Iq.errorDb(y, n -> Iq.at(expected, n), 0, 299_000)).isLessThan(-60);
    assertThat(Iq.errorDb(y, n -> Iq.at(expected, n), 299_000, 300_000)).isLessThan(-10);
    assertThat(IntStream.range(2 * 300_000, 2 * 400_000).filter(i -> y[i] != 0))
        .as("unmuted after the run")
        .isEmpty();
  }

  /** At 8 frames to a Doppler period, 1.5 million symbols meet some 200,000 independent fades. */
  @ParameterizedTest
  @ValueSource(strings = {"rayleigh", "double-rayleigh", "double-mobile-small-scale"})
  @Tag("slow")
  void bpskHasTheErrorRateOfTheory(String fading) throws Exception {
    String yaml =
        Profiles.gridText(1, 10, 1, 0, "state_step: 50 ms, crossfade: 0 ms, fading: " + fading);
    int count = 1_500_000;
    float[] bits = Iq.constant(count, 1);
    float[] h = Iq.emulate(folder, yaml, bits, "--sample-rate=1kHz");
    var random = new SplittableRandom(8);
    IntStream.range(0, count).forEach(n -> bits[2 * n] = random.nextBoolean() ? 1 : -1);
    for (int snrDb : new int[] {5, 20}) {
      float[] y = Iq.emulate(folder, yaml, bits, "--sample-rate=1kHz", "--snr", snrDb);
      long errors =
          IntStream.range(0, count)
              .filter(n -> bits[2 * n] * (y[2 * n] * h[2 * n] + y[2 * n + 1] * h[2 * n + 1]) < 0)
              .count();
      double expected = count * errorRate(fading, Math.pow(10, snrDb / 10.0));
      // Four deviations of the count, and 1.5% for the finite number of fades and states.
      assertThat((double) errors)
          .isCloseTo(expected, within(4 * Math.sqrt(expected) + 0.015 * expected));
    }
  }

  @Test
  void badInputIsNamed() throws Exception {
    Path x = Files.write(folder.resolve("x.cf32"), new byte[83]);
    Path y = folder.resolve("y.cf32");
    Function<String, Cli.Result> emulate =
        link ->
            Cli.run(
                "emulate", "relay", "--link", link, "--sample-rate=1MHz", "--in", x, "--out", y);
    assertThat(emulate.apply("source:relay").expect(2).err())
        .contains("middle of sample 10", "80 bytes");
    assertThat(y).doesNotExist();
    Files.write(x, new byte[80]);
    assertThat(emulate.apply("*").expect(2).err()).contains("for one link");
    assertThat(emulate.apply("source:relay").expect(0).err())
        .contains("too low for the delays", "16.7 MHz");
    assertThat(y).hasSize(80);
    assertThat(
            Cli.run(
                    "emulate",
                    "relay",
                    "--link=source:relay",
                    "--sample-rate=1MHz",
                    "--in",
                    x,
                    "--out",
                    x)
                .expect(2)
                .err())
        .contains("input itself");
  }

  private static double errorRate(String fading, double snr) {
    if (fading.equals("rayleigh")) {
      return (1 - Math.sqrt(snr / (1 + snr))) / 2;
    }
    if (fading.equals("double-rayleigh")) {
      return errorRate(1, 0, snr);
    }
    // The scenario's figures in Tables II and III.
    double rdr = 0.68 / (0.68 + 0.12);
    double rate = rdr * 0.27 * errorRate(1, 0, snr);
    for (int i = 0; i < 12; i++) {
      double a = new BetaDistribution(3.1, 1.4).inverseCumulativeProbability((i + 0.5) / 12);
      double b =
          new BetaDistribution(1.8, 9.7).inverseCumulativeProbability((i + 0.5) / 12)
              / Math.sqrt(2);
      rate += (rdr * 0.73 * errorRate(a, 0, snr) + (1 - rdr) * errorRate(1 - b, b, snr)) / 12;
    }
    return rate;
  }

  /** The mean of erfc(r·√snr) / 2 over the envelope, integrated by parts. */
  private static double errorRate(double a, double b, double snr) {
    var envelope = new SosfDistribution(new Sosf(a, b));
    return new GaussIntegratorFactory()
        .legendre(24, 0, 3.5 / Math.sqrt(snr))
        .integrate(r -> envelope.cdf(r) * Math.sqrt(snr / Math.PI) * Math.exp(-snr * r * r));
  }

  private static Complex turn(double turns) {
    return ComplexUtils.polar2Complex(1, 2 * Math.PI * turns);
  }
}
