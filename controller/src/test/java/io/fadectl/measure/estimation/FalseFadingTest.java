package io.fadectl.measure.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.formats.measurements.Measurement;
import io.fadectl.formats.measurements.MeasurementFile;
import io.fadectl.formats.measurements.ReadOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What looks like fading and is not: guard tones, a fixed response, taps, shadowing and noise. */
class FalseFadingTest {
  private final SplittableRandom random = new SplittableRandom(1);

  private interface Source {
    double magnitude(int time, int tone);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.03, Double.NaN})
  void guardTonesAreLeftOutAndNamed(double guardLevel) {
    Estimate estimate =
        fit(
            200,
            64,
            0,
            (time, tone) -> tone >= 27 && tone <= 37 ? guardLevel * rice(0) : rice(0.9));
    assertThat(b(estimate)).isCloseTo(0.9, within(0.01));
    assertThat(estimate.warnings()).singleElement().asString().contains("11 tones", "27-37");
  }

  @Test
  void aResponseThatStandsStillIsNoFading() {
    double[] response = IntStream.range(0, 64).mapToDouble(tone -> rice(0)).toArray();
    Estimate estimate = fit(100, 64, 0, (time, tone) -> noise(0.01).add(response[tone]).abs());
    assertThat(b(estimate)).isGreaterThan(0.99);
    assertThat(estimate.warnings()).anyMatch(text -> text.contains("stands still"));
  }

  @Test
  void aLongImpulseResponseIsNotTakenForTones(@TempDir Path folder) throws IOException {
    List<Complex> taps = IntStream.range(0, 128).mapToObj(i -> noise(Math.exp(-i / 6.0))).toList();
    List<String> lines = new ArrayList<>();
    lines.add(IntStream.range(0, 128).mapToObj(i -> "h" + i).collect(Collectors.joining(",")));
    for (int time = 0; time < 100; time++) {
      lines.add(
          taps.stream()
              .map(tap -> tap.add(noise(0.005)))
              .map(tap -> tap.getReal() + "+" + tap.getImaginary() + "j")
              .collect(Collectors.joining(",")));
    }
    List<String> warnings = new ArrayList<>();
    Measurement measurement =
        Measurement.of(
            MeasurementFile.read(
                Files.write(folder.resolve("h.csv"), lines), ReadOptions.NONE, warnings::add),
            ReadOptions.NONE,
            warnings::add);
    assertThat(warnings).singleElement().asString().contains("looks like delays");
    assertThat(measurement.reading()).contains("128 taps");
    assertThat(b(Estimate.of(measurement, EstimateOptions.DEFAULT))).isGreaterThan(0.98);
  }

  /** The shadowing has 4 dB RMS and a period of two minutes. */
  @ParameterizedTest
  @ValueSource(doubles = {0.8, 0.97})
  void shadowedDataLikeThePapersKeepsThePapersWindows(double b) {
    Estimate estimate =
        fit(3000, 1, 0.38, (time, tone) -> rice(b) * Math.exp(0.65 * Math.sin(time / 50.0)));
    assertThat(estimate.window()).isEqualTo(20);
    assertThat(estimate.links().get(0).powerWindow()).isEqualTo(20);
    assertThat(b(estimate)).isCloseTo(b, within(0.03));
  }

  /** Readings scatter by 1.2 dB at 1 kHz, on fading with a Doppler shift of 10 Hz. */
  @Test
  void aRadiosJitterIsNotTheFading() {
    List<double[]> waves =
        Stream.generate(() -> random.doubles(2, 0, 2 * Math.PI).toArray()).limit(20).toList();
    Source source =
        (time, tone) ->
            waves.stream()
                    .map(
                        wave ->
                            ComplexUtils.polar2Complex(
                                0.1, wave[0] + 2 * Math.PI * 0.01 * time * Math.cos(wave[1])))
                    .reduce(new Complex(Math.sqrt(0.8)), Complex::add)
                    .abs()
                * Math.pow(10, 1.2 * random.nextGaussian() / 20);
    assertThat(b(fit(20_000, 1, 0.001, source))).isCloseTo(0.8, within(0.07));
    assertThat(fit(20_000, 1, 0, source).warnings())
        .as("without a time step it could be shadowing")
        .anyMatch(text -> text.contains("shadowing") && text.contains("--power-window"));
  }

  /** An interval of 0 stands for none. */
  private static Estimate fit(int times, int tones, double intervalS, Source source) {
    float[] values = new float[times * tones];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) source.magnitude(i / tones, i % tones);
    }
    OptionalDouble interval = intervalS > 0 ? OptionalDouble.of(intervalS) : OptionalDouble.empty();
    return Estimate.of(
        new Measurement(List.of("0"), tones, interval, "", link -> values.clone()),
        EstimateOptions.DEFAULT);
  }

  private static double b(Estimate estimate) {
    return estimate.links().get(0).b();
  }

  private double rice(double b) {
    return noise(Math.sqrt(1 - b)).add(Math.sqrt(b)).abs();
  }

  private Complex noise(double rms) {
    return new Complex(random.nextGaussian(), random.nextGaussian()).multiply(rms / Math.sqrt(2));
  }
}
