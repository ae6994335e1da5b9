package io.fadectl.measure.estimation;

import io.fadectl.model.fading.Sosf;
import io.fadectl.model.numerics.Decibels;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A link's mean power, in dB against a magnitude of 1.
 *
 * @param step the time samples in each local mean
 * @param localDb the local means, if they differ by more than fast fading explains; else empty
 */
public record MeanLevel(double overallDb, int step, List<Double> localDb) {
  private static final double LEAST_SCATTER_DB = 0.5;

  /**
   * The local means must scatter this many times as widely as fast fading alone makes them, and by
   * 4 standard errors more.
   */
  private static final double BEYOND_FADING = 1.3;

  private static final int LEAST_MEANS = 4;

  /**
   * From each time sample's level.
   *
   * @param independentSamples in a step, on all its tones
   * @param independentTimes its independent time samples
   */
  static MeanLevel of(
      double[] levelsDb,
      int step,
      Sosf fading,
      double independentSamples,
      double independentTimes) {
    double[] powers = DoubleStream.of(levelsDb).map(Decibels::powerRatio).toArray();
    double[] localDb =
        IntStream.range(0, powers.length / step)
            .mapToDouble(i -> Decibels.ofPowerRatio(StatUtils.mean(powers, i * step, step)))
            .toArray();
    // The power's variance is E r⁴ − 1.
    double powerVariance = 1 - fading.b() * fading.b() + 2 * fading.a() * fading.a();
    // Tones can fade together more than their correlation shows, as under double scattering.
    double ofTimeSample =
        IntStream.range(0, localDb.length)
            .mapToDouble(
                i ->
                    StatUtils.variance(powers, i * step, step)
                        / Decibels.powerRatio(2 * localDb[i]))
            .average()
            .orElse(0);
    double byFadingDb =
        10
            / Math.log(10)
            * Math.sqrt(
                Math.max(powerVariance / independentSamples, ofTimeSample / independentTimes));
    double beyond = BEYOND_FADING + 4 / Math.sqrt(2.0 * localDb.length);
    boolean changes =
        localDb.length >= LEAST_MEANS
            && Math.sqrt(StatUtils.variance(localDb))
                > Math.max(LEAST_SCATTER_DB, beyond * byFadingDb);
    return new MeanLevel(
        Decibels.ofPowerRatio(StatUtils.mean(powers)),
        step,
        changes ? DoubleStream.of(localDb).boxed().toList() : List.of());
  }
}
