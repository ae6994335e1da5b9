package io.fadectl.measure.validation;

import static java.util.Objects.requireNonNull;

import io.fadectl.measure.validation.theory.Expected;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleBinaryOperator;
import org.apache.commons.math3.distribution.TDistribution;

/** A statistic at several points, of one link or of many together, beside its theory. */
record StatisticCurve(SortedMap<Double, Value> values) {
  /** How often a right channel may fail one check by chance. A run has at most 20 such checks. */
  static final double FALSE_ALARMS = 5e-5;

  static final StatisticCurve EMPTY = new StatisticCurve(Collections.emptySortedMap());

  private static final Map<List<Integer>, Double> DEVIATIONS = new ConcurrentHashMap<>();

  /**
   * The statistic at one point.
   *
   * @param error the standard error that a right channel has here
   * @param degrees of freedom with which that is known
   */
  record Value(double weight, double measured, Expected expected, double error, int degrees) {
    /**
     * How far chance may take it, as one of so many comparisons.
     *
     * @param room from the expected value to the statistic's bound on the other side. Close to a
     *     bound, the tail that points away from it is longer than a Gaussian's.
     */
    double margin(int comparisons, double room) {
      double gaussian = deviations(degrees, comparisons) * Math.hypot(error, expected.error());
      double skewed = gaussian * (gaussian < 2 * room ? 1 + gaussian / (2 * room) : 2);
      return expected.slack() + Math.hypot(skewed, expected.excursion());
    }

    /** Of independent links, errors add in power, and only one makes its rarest excursion. */
    private Value pooled(Value other, boolean independent) {
      DoubleBinaryOperator errors = independent ? Math::hypot : Double::sum;
      DoubleBinaryOperator excursions = independent ? Math::max : Double::sum;
      double own = weight / (weight + other.weight);
      double rest = 1 - own;
      return new Value(
          weight + other.weight,
          own * measured + rest * other.measured,
          new Expected(
              own * expected.value() + rest * other.expected.value(),
              errors.applyAsDouble(own * expected.error(), rest * other.expected.error()),
              own * expected.slack() + rest * other.expected.slack(),
              excursions.applyAsDouble(
                  own * expected.excursion(), rest * other.expected.excursion())),
          errors.applyAsDouble(own * error, rest * other.error),
          Math.min(degrees, other.degrees));
    }
  }

  /** How many standard errors a deviation may be, if it is one of so many in a check. */
  static double deviations(int degrees, int comparisons) {
    return DEVIATIONS.computeIfAbsent(
        List.of(degrees, comparisons),
        any ->
            -new TDistribution(null, degrees)
                .inverseCumulativeProbability(FALSE_ALARMS / 2 / comparisons));
  }

  /** Pools it with that of an independent link. */
  StatisticCurve withLink(StatisticCurve other) {
    return pooled(other, true);
  }

  /** Pools it with that of another antenna pair of the same link, which may fade with this one. */
  StatisticCurve withPair(StatisticCurve other) {
    return pooled(other, false);
  }

  double[] xs() {
    return values.keySet().stream().mapToDouble(x -> x).toArray();
  }

  double measured(double x) {
    return requireNonNull(values.get(x)).measured();
  }

  double expected(double x) {
    return requireNonNull(values.get(x)).expected().value();
  }

  private StatisticCurve pooled(StatisticCurve other, boolean independent) {
    SortedMap<Double, Value> all = new TreeMap<>(values);
    other.values.forEach((x, value) -> all.merge(x, value, (a, b) -> a.pooled(b, independent)));
    return new StatisticCurve(all);
  }
}
