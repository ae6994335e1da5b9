package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.formats.arrays.NpyWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The taps between frames. The input is all ones, so the output is the one tap itself. */
class InterpolationTest {
  private static final int SAMPLES = 1 << 17;

  /** 243 Hz at the receiver's 75 km/h. */
  private static final String CAR =
      "carrier: 3.5 GHz\nnodes: [{name: tx, role: tx}, {name: rx, role: rx, speed: 75 km/h}]\n";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "3.5 GHz | 75 km/h | fading: rayleigh | 1e5 | 1kHz | 243",
        "28 GHz | 500 km/h | fading: rayleigh | 1e6 | 52kHz | 12972",
        "28 GHz | 500 km/h | fading: double-rayleigh | 2e7 | 1Hz | 18345",
        "3.5 GHz | 1 km/h | fading: {a: 0, b: 1}, los_doppler: -3 kHz | 1.01e6 | 1kHz | 3000",
      })
  void aProfileLosesNothingAndLeavesNoImagesAtAnyUpdateRate(
      String carrier, String speed, String link, double sampleRateHz, String rate, double edgeHz)
      throws IOException {
    String yaml =
        CAR.replace("3.5 GHz", carrier).replace("75 km/h", speed) + "defaults: {" + link + "}";
    float[] y = fromProfile(yaml, sampleRateHz, "--rate=" + rate);
    float[] exact = exact(yaml, sampleRateHz);
    assertNoLossNorImages(y, exact, edgeHz / sampleRateHz);
    assertThat(Iq.errorDb(y, n -> Iq.at(exact, n), 0, SAMPLES)).isLessThan(-50);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0 ms", "0.3 ms", "5 ms"})
  void changesOfStateAreFollowed(String crossfade) throws IOException {
    String yaml =
        Profiles.gridText(
            1,
            1,
            1,
            1,
            "fading: double-mobile-small-scale, state_step: 7.3 ms, crossfade: " + crossfade);
    float[] exact = exact(yaml, 1e5);
    assertThat(Iq.errorDb(fromProfile(yaml, 1e5, "--rate=1kHz"), n -> Iq.at(exact, n), 0, SAMPLES))
        .isLessThan(-55);
  }

  @Test
  void eventsOfAProfileBeginAtTheirOwnSamples() throws IOException {
    String yaml =
        Profiles.gridText(1, 0, 1, 0, "fading: none")
            + """
            timeline:
              - {at: 10.2505 ms, link: '*', loss: 0.1 dB}
              - {at: 20.1 ms, link: '*', block: true}
              - {at: 20.103 ms, link: '*', block: false}
              - {at: 30 ms, link: '*', loss: 0 dB}
              - {at: 40 ms, link: '*', loss: 40 dB, over: 400 us, steps: 4}
              - {at: 50 ms, link: '*', loss: 0 dB, over: 2 ms}
            """;
    float[] y = fromProfile(yaml, 1e6, "--rate=1kHz");
    for (int us = 0; us < 60_000; us++) {
      double lossDb = us > 10_250 && us < 30_000 ? 0.1 : 0;
      if (us >= 40_000 && us < 52_000) {
        lossDb = us < 50_000 ? Math.min(40, 10 * ((us - 40_000) / 100)) : (52_000 - us) / 50.0;
      }
      double expected = us >= 20_100 && us < 20_103 ? 0 : Math.pow(10, -lossDb / 20);
      assertThat((double) y[2 * us])
          .as("at %d us", us)
          .isCloseTo(expected, within(1e-3 * expected));
    }
  }

  @ParameterizedTest
  @CsvSource({"rayleigh, 1kHz, 243", "rayleigh, 4kHz, 243", "double-rayleigh, 2kHz, 344"})
  void storedTapsAreInterpolatedWithLittleLoss(String fading, String rate, double edgeHz)
      throws IOException {
    String yaml = CAR + "defaults: {fading: " + fading + "}";
    float[] y = fromStored(yaml, 1e5, rate, false);
    assertNoLossNorImages(y, exact(yaml, 1e5), edgeHz / 1e5);
  }

  @Test
  void storedTapsThatAreTooFewGetAWarning() throws IOException {
    assertThat(fromStored(CAR + "defaults: {fading: rayleigh}", 1e5, "500Hz", true))
        .hasSize(2 * SAMPLES);
  }

  /** Every event is on a frame, so the stored taps know all that the profile does. */
  @ParameterizedTest
  @CsvSource({"none, 0.0001", "rayleigh, 0.12"})
  void storedStepsNeitherRingNorMove(String fading, double mostError) throws IOException {
    String yaml =
        Profiles.gridText(1, 1, 1, 0, "fading: " + fading)
            + """
            timeline:
              - {at: 100 ms, link: '*', loss: 6 dB}
              - {at: 200 ms, link: '*', block: true}
              - {at: 203 ms, link: '*', block: false}
              - {at: 300 ms, link: '*', loss: 60 dB}
              - {at: 400 ms, link: '*', loss: 0 dB}
            """;
    float[] y = fromStored(yaml, 1e5, "1kHz", false);
    float[] exact = exact(yaml, 1e5);
    for (int step : new int[] {10_000, 20_000, 20_300, 30_000, 40_000}) {
      // The taps are held for the frame before a step, which leaves out that frame's fading.
      assertThat(Iq.errorDb(y, n -> Iq.at(exact, n), step - 600, step))
          .as("before %d", step)
          .isLessThan(20 * Math.log10(mostError));
    }
    assertThat(IntStream.range(2 * 20_000, 2 * 20_300).filter(i -> y[i] != 0)).isEmpty();
    assertThat(Iq.errorDb(y, n -> Iq.at(exact, n), 10_000, 19_900)).isLessThan(-60);
    assertThat(Iq.errorDb(y, n -> Iq.at(exact, n), 30_000, 39_900)).isLessThan(-60);
  }

  @ParameterizedTest
  @CsvSource({"25, 40, true", "10, 40, true", "25, 2, false", "10, 2, false"})
  void aShortTraceIsJudgedToo(int frames, int dopplerHz, boolean warns) throws IOException {
    Path taps = folder.resolve("short.npy");
    try (var file = new NpyWriter(taps, frames, 1, 1)) {
      var bytes = ByteBuffer.allocate(8 * frames).order(ByteOrder.LITTLE_ENDIAN);
      for (int frame = 0; frame < frames; frame++) {
        double phase = 2 * Math.PI * dopplerHz * frame / 25;
        bytes.putFloat((float) Math.cos(phase)).putFloat((float) Math.sin(phase));
      }
      file.write(bytes.flip());
      file.commit();
    }
    Path in = Iq.write(folder.resolve("x.cf32"), Iq.constant(40 * frames, 1));
    String err =
        Cli.run(
                "emulate",
                taps,
                "--rate=25Hz",
                "--sample-rate=1kHz",
                "--in",
                in,
                "--out",
                folder.resolve("y.cf32"))
            .expect(0)
            .err();

    assertThat(err.contains("fewer than 4 frames")).as(err).isEqualTo(warns);
  }

  private float[] fromProfile(String yaml, double sampleRateHz, String flag) throws IOException {
    return Iq.emulate(
        folder, yaml, Iq.constant(SAMPLES, 1), "--sample-rate=" + sampleRateHz + "Hz", flag);
  }

  private float[] fromStored(String yaml, double sampleRateHz, String rate, boolean warns)
      throws IOException {
    Path profile = Files.writeString(folder.resolve("p.yaml"), yaml);
    Path taps = folder.resolve("taps.sigmf-data");
    Path in = Iq.write(folder.resolve("x.cf32"), Iq.constant(SAMPLES, 1));
    Path out = folder.resolve("y.cf32");
    Cli.run("generate", profile, "--duration=2s", "--rate", rate, "-o", taps).expect(0);
    String err =
        Cli.run("emulate", taps, "--sample-rate=" + sampleRateHz + "Hz", "--in", in, "--out", out)
            .expect(0)
            .err();
    assertThat(err.contains("fewer than 4 frames")).as(err).isEqualTo(warns);
    return Iq.read(out);
  }

  /** The generator's tap at the time of each sample. */
  private static float[] exact(String yaml, double sampleRateHz) {
    return Profiles.frames(
        Profiles.lasting(Profiles.parse(yaml), (SAMPLES + 1) / sampleRateHz, sampleRateHz));
  }

  private static double powerDb(float[] y) {
    return 10 * Math.log10(IntStream.range(0, 2 * SAMPLES).mapToDouble(i -> y[i] * y[i]).sum());
  }

  /**
   * The model's own Rayleigh spectrum has -47 dB of its power beyond 1.5 times its edge, so images
   * are what the output has there on top of the exact tap.
   */
  private static void assertNoLossNorImages(float[] y, float[] exact, double edgeCyclesPerSample) {
    assertThat(powerDb(y) - powerDb(exact)).isCloseTo(0, within(0.02));
    double images =
        powerFrom(n -> Iq.at(y, n).subtract(Iq.at(exact, n)), 1.5 * edgeCyclesPerSample);
    assertThat(10 * Math.log10(images / powerFrom(n -> Iq.at(exact, n), 0))).isLessThan(-50);
  }

  /** The power from ± a frequency outwards, under a Hann window. */
  private static double powerFrom(IntFunction<Complex> signal, double cyclesPerSample) {
    Complex[] windowed =
        IntStream.range(0, SAMPLES)
            .mapToObj(n -> signal.apply(n).multiply(Math.pow(Math.sin(Math.PI * n / SAMPLES), 2)))
            .toArray(Complex[]::new);
    Complex[] spectrum =
        new FastFourierTransformer(DftNormalization.STANDARD)
            .transform(windowed, TransformType.FORWARD);
    return IntStream.range(0, SAMPLES)
        .filter(k -> Math.min(k, SAMPLES - k) >= cyclesPerSample * SAMPLES)
        .mapToDouble(k -> Math.pow(spectrum[k].abs(), 2))
        .sum();
  }
}
