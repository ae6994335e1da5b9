package io.fadectl.measure.estimation;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.formats.measurements.Measurement;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Many logs with a known a and b. benchmarks/estimator does the same at three logging rates. */
@Tag("slow")
class FitIntervalsTest {
  /** Each level is held for some samples, so the intervals must not count every sample. */
  @ParameterizedTest
  @CsvSource({"0, 0.6, 1", "0.5, 0.3, 1", "0.2, 0.6, 5", "0, 0.9, 5"})
  void theIntervalsCoverTheTruthAndNoFitIsPoor(double a, double b, int held) {
    List<Estimate.LinkEstimate> links =
        fit(
            100,
            2000 * held,
            link -> {
              var fading = new Envelopes(link);
              float[] magnitudes = new float[2000 * held];
              for (int i = 0; i < magnitudes.length; i++) {
                magnitudes[i] =
                    i % held > 0
                        ? magnitudes[i - 1]
                        : (float) Math.pow(10, Math.rint(fading.levelDb(a, b) + 0.3) / 20);
              }
              return magnitudes;
            });
    // With a true rate of 95%, fewer than 87 of 100 comes once in 2,000 times.
    assertThat(links)
        .filteredOn(link -> link.aInterval().from() <= a && a <= link.aInterval().to())
        .hasSizeGreaterThanOrEqualTo(87);
    assertThat(links)
        .filteredOn(link -> link.bInterval().from() <= b && b <= link.bInterval().to())
        .hasSizeGreaterThanOrEqualTo(87);
    assertThat(links).allMatch(link -> link.poorFit() == null);
    double[] found = links.stream().mapToDouble(Estimate.LinkEstimate::b).toArray();
    double widthB =
        links.stream()
            .mapToDouble(link -> link.bInterval().to() - link.bInterval().from())
            .average()
            .orElseThrow();
    assertThat(widthB)
        .as("the interval is about four deviations wide")
        .isLessThan(6 * Math.sqrt(StatUtils.variance(found)));
  }

  @Test
  void rayleighFadingHasNoLineOfSight() {
    List<Estimate.LinkEstimate> links =
        fit(
            20,
            20_000,
            link -> {
              var fading = new Envelopes(link);
              float[] magnitudes = new float[20_000];
              for (int i = 0; i < magnitudes.length; i++) {
                magnitudes[i] = (float) fading.gaussian().abs();
              }
              return magnitudes;
            });
    assertThat(links).filteredOn(link -> link.b() < 0.15).hasSizeGreaterThanOrEqualTo(19);
  }

  private static List<Estimate.LinkEstimate> fit(int links, int window, Measurement.Loader loader) {
    var measurement =
        new Measurement(Collections.nCopies(links, "link"), 1, OptionalDouble.empty(), "", loader);
    return Estimate.of(
            measurement, new EstimateOptions(Optional.of(window), true, Optional.empty(), 10, 0.02))
        .links();
  }
}
