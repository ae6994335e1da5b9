package io.fadectl.measure.estimation;

import io.fadectl.model.numerics.Decibels;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** Deals with what does not change in a frequency response. Values are ordered [time][tone]. */
final class StaticResponse {
  /**
   * Of the variance between tones. Scaling each time sample leaves less than this at the band's
   * edges.
   */
  private static final double LEAST_SHAPE = 0.03;

  /** A tone 20 dB below the strong ones holds mostly noise. */
  private static final double DEAD_POWER = 0.01;

  /** The strong tones are those at this percentile, so that a few spurs do not count. */
  private static final double STRONG = 90;

  /** A spur or a notch is at least this far from its neighbours. */
  private static final double LEAST_SPUR_DB = 3;

  /** And this many times as far as the median tone is, which chance does once in a million. */
  private static final double SPUR_DEVIATIONS = 8;

  private static final int NEIGHBOURS = 3;
  private static final int LEAST_TONES_FOR_SPURS = 16;

  private StaticResponse() {}

  /** The tones whose mean power stands out from that of their neighbours: spurs and notches. */
  static BitSet spurs(float[] values, int tones, BitSet dead) {
    var spurs = new BitSet();
    int[] live = IntStream.range(0, tones).filter(tone -> !dead.get(tone)).toArray();
    if (live.length < LEAST_TONES_FOR_SPURS) {
      return spurs;
    }
    double[] powers = powers(values, tones);
    double[] levelsDb =
        IntStream.of(live).mapToDouble(tone -> Decibels.ofPowerRatio(powers[tone])).toArray();
    double[] apartDb = new double[live.length];
    for (int i = 0; i < live.length; i++) {
      int at = i;
      double[] around =
          IntStream.rangeClosed(
                  Math.max(0, i - NEIGHBOURS), Math.min(live.length - 1, i + NEIGHBOURS))
              .filter(other -> other != at)
              .mapToDouble(other -> levelsDb[other])
              .toArray();
      apartDb[i] = Math.abs(levelsDb[i] - StatUtils.percentile(around, 50));
    }
    double leastDb = Math.max(LEAST_SPUR_DB, SPUR_DEVIATIONS * StatUtils.percentile(apartDb, 50));
    IntStream.range(0, live.length)
        .filter(i -> apartDb[i] > leastDb)
        .forEach(i -> spurs.set(live[i]));
    return spurs;
  }

  /** The tones that carry no signal: guards and the DC tone, as zeros, NaN, noise or a constant. */
  static BitSet deadTones(float[] values, int tones) {
    double[] powers = powers(values, tones);
    var varying = new BitSet();
    for (int i = 0; i < values.length; i++) {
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
   * Each time sample counts alike, whatever its level. A shape that is slight against the fading
   * does not count.
   */
  static boolean standsStill(float[] values, int tones) {
    int times = values.length / tones;
    double[][] halves = new double[2][tones];
    var shares = new SummaryStatistics();
    for (int time = 0; time < times; time++) {
      double total = 0;
      for (int i = time * tones; i < (time + 1) * tones; i++) {
        total += (double) values[i] * values[i];
      }
      for (int tone = 0; tone < tones && total > 0; tone++) {
        double share = Math.pow(values[time * tones + tone], 2) / total;
        halves[2 * time < times ? 0 : 1][tone] += share;
        shares.addValue(share * tones);
      }
    }
    double[] first = DoubleStream.of(halves[0]).map(Math::log).toArray();
    double[] second = DoubleStream.of(halves[1]).map(Math::log).toArray();
    // By chance, the halves correlate by about 1 / √tones.
    double least = Math.max(0.5, Math.min(0.95, 3 / Math.sqrt(tones)));
    double shared = tones > 1 ? new Covariance().covariance(first, second) : 0;
    return shared > LEAST_SHAPE * shares.getVariance()
        && 2 * shared > least * (StatUtils.variance(first) + StatUtils.variance(second));
  }

  private static double[] powers(float[] values, int tones) {
    double[] powers = new double[tones];
    for (int i = 0; i < values.length; i++) {
      powers[i % tones] += Float.isFinite(values[i]) ? (double) values[i] * values[i] : 0;
    }
    return powers;
  }
}
