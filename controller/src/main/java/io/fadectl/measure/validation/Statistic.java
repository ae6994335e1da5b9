package io.fadectl.measure.validation;

import static java.util.Objects.requireNonNull;

import io.fadectl.measure.validation.LinkFindings.Finding;
import io.fadectl.measure.validation.StatisticalCheck.Point;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Numbers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The statistics that are measured on every link, and what each is held to. */
enum Statistic {
  /** Relative to the profile's. */
  POWER(0, Double.POSITIVE_INFINITY),
  /** By the level in dB. */
  CDF(0, 1),
  /** Its real part, by the lag in Doppler periods. */
  AUTOCORRELATION(-1, 1),
  /** The autocorrelation's imaginary part, which changes its sign with the Doppler. */
  ROTATION(-1, 1),
  /** Upward, per Doppler period, by the level in dB. */
  CROSSINGS(0, Double.POSITIVE_INFINITY),
  /** Each tap's power, relative to the profile's. */
  TAPS(0, Double.POSITIVE_INFINITY),
  /** The magnitude of a sounding's correlation, by the distance between the tones in MHz. */
  TONES(-1, 1);

  /** A rarer event is seen too seldom for its standard error to be trusted. */
  private static final double RARE = 0.01;

  private final double least;
  private final double most;

  Statistic(double least, double most) {
    this.least = least;
    this.most = most;
  }

  /**
   * The point of a curve that is farthest out. Empty if the statistic applies at none.
   *
   * @param link null for all links together
   * @param curves how many share the check's risk of a false alarm
   */
  Optional<Finding> judge(@Nullable String link, StatisticCurve curve, int curves) {
    double[] xs = DoubleStream.of(curve.xs()).filter(x -> applies(curve.expected(x))).toArray();
    List<Point> points = new ArrayList<>();
    int telling = 0;
    for (double x : xs) {
      StatisticCurve.Value value = requireNonNull(curve.values().get(x));
      double expected = value.expected().value();
      double fixed = fixedTolerance(expected, link == null);
      double above = fixed + value.margin(xs.length * curves, expected - least);
      double below = fixed + value.margin(xs.length * curves, most - expected);
      points.add(
          new Point(x, value.measured(), expected, value.measured() > expected ? above : below));
      telling += Math.max(above, below) <= widestTolerance(curve, x) ? 1 : 0;
    }
    boolean tells =
        (this == ROTATION || this == AUTOCORRELATION) ? telling > 0 : 2 * telling > xs.length;
    return points.stream()
        .max(Comparator.comparingDouble(Point::relativeDeviation))
        .map(
            point ->
                new Finding(
                    link,
                    (link == null ? "all links together" : link) + describe(point),
                    point,
                    tells));
  }

  private boolean applies(double expected) {
    return switch (this) {
      case CDF -> expected > RARE && expected < 1 - RARE;
      case CROSSINGS -> expected > 8 * RARE;
      case TONES -> expected > 0.3;
      default -> true;
    };
  }

  /** The known error of the generator and of the theory, which a longer record does not lessen. */
  private double fixedTolerance(double expected, boolean together) {
    return switch (this) {
      case POWER -> together ? 0.005 : 0.1;
      case CDF -> 0.002 + 0.01 * expected;
      case AUTOCORRELATION, ROTATION, TAPS -> 0.02;
      case CROSSINGS -> 0.03 * expected;
      case TONES -> 0.03;
    };
  }

  /**
   * Within a wider tolerance than this, agreement says nothing. The autocorrelation must be able to
   * show 1.5 times the Doppler, and its imaginary part the opposite sign.
   */
  private double widestTolerance(StatisticCurve curve, double x) {
    double expected = curve.expected(x);
    return switch (this) {
      case POWER, TAPS -> 1;
      case CDF -> 0.15;
      case AUTOCORRELATION ->
          curve.values().containsKey(1.5 * x) ? Math.abs(curve.expected(1.5 * x) - expected) : 0;
      case ROTATION -> Math.abs(expected);
      case CROSSINGS -> 0.5 * expected;
      case TONES -> 0.3;
    };
  }

  private String describe(Point point) {
    String x = Numbers.format(point.x());
    return switch (this) {
      case POWER -> ": " + inDecibels(point);
      case CDF -> ", at " + x + " dB: " + point.figures();
      case AUTOCORRELATION -> ", at " + x + " Doppler periods: " + point.figures();
      case ROTATION ->
          ", the autocorrelation's imaginary part at " + x + " Doppler periods: " + point.figures();
      case CROSSINGS -> ", per Doppler period at " + x + " dB: " + point.figures();
      case TAPS -> ", tap " + x + ": " + inDecibels(point);
      case TONES -> ", correlation over " + x + " MHz: " + point.figures();
    };
  }

  private static String inDecibels(Point point) {
    double limit = 1 + Math.copySign(point.tolerance(), point.measured() - 1);
    return "%s dB from the profile's, where %s dB is allowed"
        .formatted(decibels(point.measured()), decibels(limit));
  }

  private static String decibels(double ratio) {
    return Numbers.fixed(Decibels.ofPowerRatio(Math.max(1e-30, ratio)), 2);
  }
}
