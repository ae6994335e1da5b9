package io.fadectl.measure.validation;

import io.fadectl.notation.Numbers;
import java.util.Comparator;
import java.util.List;

/** One line of the report. */
public record StatisticalCheck(String name, Verdict verdict, String detail) {
  static final String TOO_LITTLE =
      "the data is too short or too sparse, or its fading is not of a kind that this check applies"
          + " to";

  /** A check is not judged if the data is too short or too sparse for it. */
  public enum Verdict {
    PASS,
    FAIL,
    NOT_JUDGED
  }

  record Point(double x, double measured, double expected, double tolerance) {
    double relativeDeviation() {
      return Math.abs(measured - expected) / tolerance;
    }

    /** Such as "0.4278 against 0.4301 ± 0.018". */
    String figures() {
      return figure(measured)
          + " against "
          + figure(expected)
          + " ± "
          + Numbers.format(tolerance, 2);
    }

    /** Digits below a thousandth of the tolerance say nothing, and may be mere rounding errors. */
    private String figure(double value) {
      double step = Math.pow(10, Math.floor(Math.log10(tolerance)) - 3);
      boolean hasStep = step > 0 && Double.isFinite(step);
      return Numbers.format(hasStep ? Math.rint(value / step) * step : value, 4);
    }
  }

  interface Wording {
    String of(Point point);
  }

  /** The verdict of the point that is farthest out. */
  static StatisticalCheck worst(String name, List<Point> points, Wording wording) {
    return points.stream()
        .max(Comparator.comparingDouble(Point::relativeDeviation))
        .map(
            point ->
                new StatisticalCheck(
                    name,
                    point.relativeDeviation() <= 1 ? Verdict.PASS : Verdict.FAIL,
                    wording.of(point)))
        .orElse(new StatisticalCheck(name, Verdict.NOT_JUDGED, TOO_LITTLE));
  }
}
