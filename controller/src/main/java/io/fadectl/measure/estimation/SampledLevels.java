package io.fadectl.measure.estimation;

import io.fadectl.model.numerics.Decibels;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.StatUtils;

/** Evenly spread samples of a link's levels in dB, in rising order. Zeros are only counted. */
final class SampledLevels {
  private static final int MOST = 20_000;

  /**
   * Levels are in two groups if that explains this share of their variance. A flat spread gives
   * 0.75.
   */
  private static final double TWO_GROUPS = 0.78;

  /** With this share of the levels at the lowest or highest value, a receiver is at its limit. */
  private static final double PILED_UP = 0.05;

  /** Two groups of levels, whose means are so far apart. */
  record Split(double lowerShare, double apartDb) {
    private double varianceDb2() {
      return lowerShare * (1 - lowerShare) * apartDb * apartDb;
    }
  }

  private final double[] levelsDb;
  private final int count;

  SampledLevels(float[] magnitudes) {
    count = Math.min(MOST, magnitudes.length);
    levelsDb =
        LongStream.range(0, count)
            .mapToDouble(i -> magnitudes[(int) (i * magnitudes.length / count)])
            .filter(magnitude -> magnitude > 0)
            .map(magnitude -> 2 * Decibels.ofPowerRatio(magnitude))
            .sorted()
            .toArray();
  }

  double shareOfZeros() {
    return 1 - (double) levelsDb.length / count;
  }

  double varianceDb2() {
    return StatUtils.populationVariance(levelsDb);
  }

  /** The step to which the levels were rounded: from the median to the next higher level. */
  double stepDb() {
    int middle = levelsDb.length / 2;
    return Arrays.stream(levelsDb, middle, levelsDb.length)
        .map(level -> level - levelsDb[middle])
        .filter(step -> step > 0)
        .findFirst()
        .orElse(0);
  }

  boolean pileUpAtLowest() {
    return levelsDb.length > 0 && levelsDb[(int) (PILED_UP * levelsDb.length)] == levelsDb[0];
  }

  boolean pileUpAtHighest() {
    int last = levelsDb.length - 1;
    return last >= 0 && levelsDb[(int) ((1 - PILED_UP) * last)] == levelsDb[last];
  }

  /** The split that explains most of the variance (Otsu), if the levels are in two groups. */
  Optional<Split> twoGroups() {
    double[] sumsDb = levelsDb.clone();
    Arrays.parallelPrefix(sumsDb, Double::sum);
    int all = sumsDb.length;
    return IntStream.range(1, all)
        .mapToObj(
            lower ->
                new Split(
                    (double) lower / all,
                    (sumsDb[all - 1] - sumsDb[lower - 1]) / (all - lower)
                        - sumsDb[lower - 1] / lower))
        .max(Comparator.comparingDouble(Split::varianceDb2))
        .filter(split -> split.varianceDb2() > TWO_GROUPS * varianceDb2());
  }
}
