package io.fadectl.model.motion;

import io.fadectl.model.numerics.Hash;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A unit Gaussian process with the correlation exp(−|Δx|), which can be read anywhere.
 *
 * <p>Points 16 apart are as good as independent, so they are drawn from a counter. Each midpoint is
 * then drawn given its two neighbours, which is exact for a Markov process, down to a spacing of
 * 1/32. Between those points it is linear, and scaled to keep its variance. Not thread-safe.
 */
final class ShadowProcess {
  static final int POINTS_PER_UNIT = 32;
  private static final int HALVINGS = 9;

  /** The correlation of points that are 2^i apart. */
  private static final double[] CORRELATIONS =
      IntStream.range(0, HALVINGS)
          .mapToDouble(i -> StrictMath.exp(-(double) (1 << i) / POINTS_PER_UNIT))
          .toArray();

  /**
   * For each level, how a midpoint's mean follows from its neighbours, and its deviation from that.
   */
  private static final double[] NEIGHBOUR_WEIGHTS =
      DoubleStream.of(CORRELATIONS).map(rho -> rho / (1 + rho * rho)).toArray();

  private static final double[] DEVIATIONS =
      DoubleStream.of(CORRELATIONS)
          .map(rho -> Math.sqrt((1 - rho * rho) / (1 + rho * rho)))
          .toArray();

  private final long key;

  /** The ends of the interval of 2^i points that holds the cell, so a neighbour redraws few. */
  private final double[] lefts = new double[HALVINGS + 1];

  private final double[] rights = new double[HALVINGS + 1];
  private long cell = -1;

  ShadowProcess(long key) {
    this.key = key;
  }

  /** The value at x ≥ 0, which is in decorrelation distances. */
  double at(double x) {
    double position = x * POINTS_PER_UNIT;
    if ((long) position != cell) {
      enter((long) position);
    }
    double u = Math.min(1, position - cell);
    return (lefts[0] + u * (rights[0] - lefts[0]))
        / Math.sqrt(1 - 2 * u * (1 - u) * (1 - CORRELATIONS[0]));
  }

  /** See {@link PropagationGain#prefetch}. */
  double prefetch() {
    return lefts[0] + rights[0];
  }

  private void enter(long target) {
    int shared = Long.SIZE - Long.numberOfLeadingZeros(target ^ cell);
    if (shared > HALVINGS) {
      shared = HALVINGS;
      long from = target >> HALVINGS << HALVINGS;
      lefts[HALVINGS] = Hash.gaussian(key, from);
      rights[HALVINGS] = Hash.gaussian(key, from + (1 << HALVINGS));
    }
    for (int level = shared - 1; level >= 0; level--) {
      long middle = (target >> level | 1) << level;
      double left = lefts[level + 1];
      double right = rights[level + 1];
      double value =
          NEIGHBOUR_WEIGHTS[level] * (left + right)
              + DEVIATIONS[level] * Hash.gaussian(key, middle);
      lefts[level] = target < middle ? left : value;
      rights[level] = target < middle ? value : right;
    }
    cell = target;
  }
}
