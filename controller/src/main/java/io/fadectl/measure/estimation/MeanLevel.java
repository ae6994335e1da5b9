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

  /** The local means must scatter this many times as widely as fast fading alone makes them. */
  private static final double BEYOND_FADING = 1.7;

  private static final int LEAST_MEANS = 4;

  /**
   * From each time sample's level.
   *
   * @param independentSamples in a step
   */
  static MeanLevel of(double[] levelsDb, int step, Sosf fading, double independentSamples) {
    double[] powers = DoubleStream.of(levelsDb).map(Decibels::powerRatio).toArray();
    double[] localDb =
        IntStream.range(0, powers.length / step)
            .mapToDouble(i -> Decibels.ofPowerRatio(StatUtils.mean(powers, i * step, step)))
            .toArray();
    // The power's variance is E r⁴ − 1.
    double powerVariance = 1 - fading.b() * fading.b() + 2 * fading.a() * fading.a();
    double byFadingDb = 10 / Math.log(10) * Math.sqrt(powerVariance / independentSamples);
    boolean changes =
        localDb.length >= LEAST_MEANS
            && Math.sqrt(StatUtils.variance(localDb))
                > Math.max(LEAST_SCATTER_DB, BEYOND_FADING * byFadingDb);
    return new MeanLevel(
        Decibels.ofPowerRatio(StatUtils.mean(powers)),
        step,
        changes ? DoubleStream.of(localDb).boxed().toList() : List.of());
  }
}
