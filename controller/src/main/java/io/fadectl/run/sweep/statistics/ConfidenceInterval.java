package io.fadectl.run.sweep.statistics;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/** An estimate, and the ends of its two-sided interval. An end that is not known is infinite. */
public record ConfidenceInterval(double estimate, double low, double high) {
  /** Halvings that take any bracket to the resolution of a double. */
  private static final int BISECTIONS = 60;

  /** The normal distribution's quantile. */
  private static final double FOUR_IN_FIVE = 0.84;

  private static final int MOST_COUNTED = 1_000_000;

  /**
   * For the mean of independent values: Student's interval, widened on the side of the long tail.
   *
   * @param risk the probability that it misses
   */
  static ConfidenceInterval ofMean(double[] values, double risk) {
    if (values.length < 2) {
      return unbounded(StatUtils.mean(values));
    }
    return ofMeanAt(values, studentQuantile(values.length, risk));
  }

  /** Clopper and Pearson's exact interval for the share of ones among zeros and ones. */
  static ConfidenceInterval ofShare(double[] values, double risk) {
    double ones = StatUtils.sum(values);
    double zeros = values.length - ones;
    return new ConfidenceInterval(
        ones / values.length,
        ones == 0
            ? 0
            : new BetaDistribution(null, ones, zeros + 1).inverseCumulativeProbability(risk / 2),
        zeros == 0
            ? 1
            : new BetaDistribution(null, ones + 1, zeros)
                .inverseCumulativeProbability(1 - risk / 2));
  }

  /**
   * For the ratio of two means, by Fieller's method: all r for which the mean of numerator − r ×
   * denominator may be zero. It is empty unless the denominators' mean is surely positive.
   */
  static Optional<ConfidenceInterval> ofRatio(
      double[] numerators, double[] denominators, double risk) {
    double quantile = studentQuantile(numerators.length, risk);
    if (!(ofMeanAt(denominators, quantile).low > 0)) {
      return Optional.empty();
    }
    DoublePredicate plausible =
        ratio -> {
          double[] rest = new double[numerators.length];
          Arrays.setAll(rest, i -> numerators[i] - ratio * denominators[i]);
          ConfidenceInterval mean = ofMeanAt(rest, quantile);
          return mean.low <= 0 && mean.high >= 0;
        };
    double ratio = StatUtils.mean(numerators) / StatUtils.mean(denominators);
    return Optional.of(
        new ConfidenceInterval(ratio, edge(plausible, ratio, -1), edge(plausible, ratio, 1)));
  }

  /**
   * About how many values like these, whose mean is negative, would put their whole interval below
   * zero four times in five. It is more than there are.
   */
  static int countToExcludeZero(double[] values, double risk) {
    double mean = StatUtils.mean(values);
    double deviation = Math.sqrt(StatUtils.variance(values, mean));
    double skewness = skewness(values, mean, deviation);
    int count = values.length;
    do {
      count += 1 + count / 20;
    } while (count < MOST_COUNTED
        && ofMoments(mean, deviation, skewness, count, studentQuantile(count, risk) + FOUR_IN_FIVE)
                .high
            >= 0);
    return count;
  }

  static ConfidenceInterval unbounded(double estimate) {
    return new ConfidenceInterval(estimate, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  ConfidenceInterval negated() {
    return new ConfidenceInterval(-estimate, -high, -low);
  }

  /**
   * Fading makes figures skewed: most seeds are good and a few are very bad. Student's interval
   * then misses too often on the side of the few. That side gets the first term of the
   * Cornish-Fisher expansion of the t statistic, γ (2t² + 1) / 6√n for a skewness γ.
   */
  private static ConfidenceInterval ofMeanAt(double[] values, double quantile) {
    double mean = StatUtils.mean(values);
    double deviation = Math.sqrt(StatUtils.variance(values, mean));
    return ofMoments(mean, deviation, skewness(values, mean, deviation), values.length, quantile);
  }

  private static ConfidenceInterval ofMoments(
      double mean, double deviation, double skewness, int count, double quantile) {
    double root = Math.sqrt(count);
    double extra = skewness * (2 * quantile * quantile + 1) / (6 * root);
    return new ConfidenceInterval(
        mean,
        mean - (quantile + Math.max(0, -extra)) * deviation / root,
        mean + (quantile + Math.max(0, extra)) * deviation / root);
  }

  private static double skewness(double[] values, double mean, double deviation) {
    return deviation == 0
        ? 0
        : DoubleStream.of(values).map(v -> Math.pow((v - mean) / deviation, 3)).sum()
            / values.length;
  }

  private static double studentQuantile(int count, double risk) {
    return new TDistribution(null, count - 1).inverseCumulativeProbability(1 - risk / 2);
  }

  /** Where a predicate stops holding, on the way from a value in the direction of a first step. */
  private static double edge(DoublePredicate holds, double from, double firstStep) {
    double outside = from + firstStep;
    for (int i = 0; i < BISECTIONS && holds.test(outside); i++) {
      outside += outside - from;
    }
    double inside = from;
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (inside + outside) / 2;
      if (holds.test(middle)) {
        inside = middle;
      } else {
        outside = middle;
      }
    }
    return inside;
  }
}
