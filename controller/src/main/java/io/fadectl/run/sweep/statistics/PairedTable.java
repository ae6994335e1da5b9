package io.fadectl.run.sweep.statistics;

import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.SweepResults;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * One figure under one fading, in two sweeps that met the same fades. Values are negated if lower
 * is better, so that more is always better here. Seeds and losses are named by their positions.
 */
final class PairedTable {
  /** That of the statement that a curve falls. */
  private static final double FALL_RISK = 0.05;

  /** A curve's end is left out if the curve goes the wrong way there by this share of its fall. */
  private static final double WRONG_WAY_SHARE = 0.02;

  /** A fall of less than this share of the figure's size is no part of a curve to single out. */
  private static final double LEAST_FALL_SHARE = 0.1;

  private static final double[] GREGORY = {-1 / 8.0, 1 / 6.0, -1 / 24.0};

  /** Some seeds at some losses, whose weights add up to 1. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Part(int[] seeds, int[] losses, double[] weights) {
    /** Each seed's mean over the losses. */
    double[] means(double[][] table) {
      return IntStream.of(seeds)
          .mapToDouble(
              seed ->
                  IntStream.range(0, losses.length)
                      .mapToDouble(i -> weights[i] * table[seed][losses[i]])
                      .sum())
          .toArray();
    }

    /** By how much each seed is worse at the last loss than at the first. */
    double[] falls(double[][] table) {
      return IntStream.of(seeds)
          .mapToDouble(seed -> table[seed][first()] - table[seed][last()])
          .toArray();
    }

    /** The mean over the seeds at each loss. */
    double[] curve(double[][] table) {
      return IntStream.of(losses)
          .mapToDouble(
              loss ->
                  IntStream.of(seeds).mapToDouble(seed -> table[seed][loss]).sum() / seeds.length)
          .toArray();
    }

    int first() {
      return losses[0];
    }

    int last() {
      return losses[losses.length - 1];
    }
  }

  final Grid grid;

  /** By seed and loss. NaN where a point does not count. */
  final double[][] now;

  final double[][] before;
  private final double limit;

  PairedTable(
      SweepResults current,
      SweepResults baseline,
      Requirement direction,
      String fading,
      Criteria criteria) {
    grid = current.manifest().grid();
    limit = direction.limit();
    now = table(current, direction, fading, criteria);
    before = table(baseline, direction, fading, criteria);
  }

  Part at(int loss) {
    return new Part(pairedSeeds(loss), new int[] {loss}, new double[] {1});
  }

  /**
   * The losses at which most seeds are paired, and the seeds that are paired at all those. Where
   * the baseline first rises, as with an overloaded receiver, or rises again, only its fall is
   * taken. The new curve has no say in that, or a new fault could excuse itself.
   */
  Part curve() {
    int mostPairs = allLosses().map(loss -> pairedSeeds(loss).length).max().orElseThrow();
    int[] losses = allLosses().filter(loss -> 2 * pairedSeeds(loss).length >= mostPairs).toArray();
    Part whole = over(pairedSeeds(losses), losses);
    double[] means = whole.curve(before);
    int top = 0;
    int bottom = 0;
    for (int i = 1, peak = 0; i < means.length; i++) {
      peak = means[i] > means[peak] ? i : peak;
      if (means[peak] - means[i] > means[top] - means[bottom]) {
        top = peak;
        bottom = i;
      }
    }
    double fall = means[top] - means[bottom];
    int from = means[top] - means[0] > WRONG_WAY_SHARE * fall ? top : 0;
    int to =
        means[means.length - 1] - means[bottom] > WRONG_WAY_SHARE * fall
            ? bottom
            : means.length - 1;
    Part falling = over(whole.seeds(), Arrays.copyOfRange(losses, from, to + 1));
    return fallsMuch(falling) && baselineFalls(falling) ? falling : whole;
  }

  boolean baselineFalls(Part part) {
    return ConfidenceInterval.ofMean(part.falls(before), FALL_RISK).low() > 0;
  }

  /** Whether the baseline falls by enough of the figure for its shape to matter. */
  boolean fallsMuch(Part part) {
    return StatUtils.mean(part.falls(before)) > LEAST_FALL_SHARE * size(part);
  }

  /**
   * What a share of the figure refers to: the baseline's mean magnitude. If most of its values are
   * 0, as where errors are rare, that says too little, and the limit is taken if it is larger.
   */
  double size(Part part) {
    double[] magnitudes =
        IntStream.of(part.seeds())
            .boxed()
            .flatMapToDouble(
                seed ->
                    IntStream.of(part.losses()).mapToDouble(loss -> Math.abs(before[seed][loss])))
            .toArray();
    boolean mostlyZero =
        2 * DoubleStream.of(magnitudes).filter(value -> value == 0).count() > magnitudes.length;
    return Math.max(StatUtils.mean(magnitudes), mostlyZero ? Math.abs(limit) : 0);
  }

  /** By how much any one point has improved. */
  double greatestGain() {
    return allLosses()
        .boxed()
        .flatMapToDouble(
            loss -> IntStream.of(pairedSeeds(loss)).mapToDouble(seed -> gain(seed, loss)))
        .max()
        .orElse(0);
  }

  double spanDb(Part part) {
    return lossDb(part.last()) - lossDb(part.first());
  }

  double lossDb(int loss) {
    return grid.lossesDb().get(loss);
  }

  /** By how much each seed is better now. */
  double[] gains(Part part) {
    return MathArrays.ebeSubtract(part.means(now), part.means(before));
  }

  double gain(int seed, int loss) {
    return now[seed][loss] - before[seed][loss];
  }

  int[] pairedSeeds(int... losses) {
    return IntStream.range(0, now.length)
        .filter(seed -> IntStream.of(losses).noneMatch(loss -> Double.isNaN(gain(seed, loss))))
        .toArray();
  }

  IntStream allLosses() {
    return IntStream.range(0, grid.lossesDb().size());
  }

  private Part over(int[] seeds, int[] losses) {
    return new Part(
        seeds, losses, weights(IntStream.of(losses).mapToDouble(this::lossDb).toArray()));
  }

  private double[][] table(
      SweepResults results, Requirement direction, String fading, Criteria criteria) {
    double sign = direction.higherIsBetter() ? 1 : -1;
    Function<Point, Optional<Double>> value =
        point -> results.find(point).flatMap(found -> criteria.value(found, direction.figure()));
    return grid.seeds().stream()
        .map(
            seed ->
                grid.lossesDb().stream()
                    .mapToDouble(
                        lossDb ->
                            sign * value.apply(new Point(seed, lossDb, fading)).orElse(Double.NaN))
                    .toArray())
        .toArray(double[][]::new);
  }

  /**
   * The weights of a curve's mean over its range: the trapezoidal rule, with Gregory's correction
   * at each end that has two equal steps. Without that, 5 dB steps overstate the shift of an error
   * rate by a tenth.
   */
  private static double[] weights(double[] atDb) {
    int last = atDb.length - 1;
    if (last == 0) {
      return new double[] {1};
    }
    double[] weights = new double[atDb.length];
    for (int i = 0; i < last; i++) {
      weights[i] += (atDb[i + 1] - atDb[i]) / 2;
      weights[i + 1] += (atDb[i + 1] - atDb[i]) / 2;
    }
    if (last >= 2) {
      correctEnd(weights, atDb, 0, 1);
      correctEnd(weights, atDb, last, -1);
    }
    return MathArrays.normalizeArray(weights, 1);
  }

  private static void correctEnd(double[] weights, double[] atDb, int end, int inwards) {
    double stepDb = Math.abs(atDb[end + inwards] - atDb[end]);
    if (Math.abs(Math.abs(atDb[end + 2 * inwards] - atDb[end]) - 2 * stepDb) < 1e-9) {
      for (int i = 0; i < GREGORY.length; i++) {
        weights[end + i * inwards] += GREGORY[i] * stepDb;
      }
    }
  }
}
