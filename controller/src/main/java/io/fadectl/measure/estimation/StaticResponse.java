package io.fadectl.measure.estimation;

import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.Covariance;

/** Deals with what does not change in a frequency response. Values are ordered [time][tone]. */
final class StaticResponse {
  /** A tone 20 dB below the strong ones holds mostly noise. */
  private static final double DEAD_POWER = 0.01;

  /** The strong tones are those at this percentile, so that a few spurs do not count. */
  private static final double STRONG = 90;

  private StaticResponse() {}

  /** The tones that carry no signal: guards and the DC tone, as zeros, NaN, noise or a constant. */
  static BitSet deadTones(float[] values, int tones) {
    double[] powers = new double[tones];
    var varying = new BitSet();
    for (int i = 0; i < values.length; i++) {
      powers[i % tones] += Float.isFinite(values[i]) ? (double) values[i] * values[i] : 0;
      if (Float.compare(values[i], values[i % tones]) != 0) {
        varying.set(i % tones);
      }
    }
    double least = DEAD_POWER * StatUtils.percentile(powers, STRONG);
    var dead = new BitSet();
    IntStream.range(0, tones)
        .filter(
            tone ->
                powers[tone] <= least || (!varying.get(tone) && 2 * varying.cardinality() > tones))
        .forEach(dead::set);
    return dead.cardinality() == tones ? new BitSet() : dead;
  }

  /**
   * Whether the tones differ in the same way in both halves of the record, which fading does not.
   * Each time sample counts alike, whatever its level.
   */
  static boolean standsStill(float[] values, int tones) {
    int times = values.length / tones;
    double[][] halves = new double[2][tones];
    for (int time = 0; time < times; time++) {
      double total = 0;
      for (int i = time * tones; i < (time + 1) * tones; i++) {
        total += (double) values[i] * values[i];
      }
      for (int tone = 0; tone < tones && total > 0; tone++) {
        halves[2 * time < times ? 0 : 1][tone] += Math.pow(values[time * tones + tone], 2) / total;
      }
    }
    double[] first = DoubleStream.of(halves[0]).map(Math::log).toArray();
    double[] second = DoubleStream.of(halves[1]).map(Math::log).toArray();
    // By chance, the halves correlate by about 1 / √tones.
    double least = Math.max(0.5, Math.min(0.95, 3 / Math.sqrt(tones)));
    return tones > 1
        && 2 * new Covariance().covariance(first, second)
            > least * (StatUtils.variance(first) + StatUtils.variance(second));
  }
}
