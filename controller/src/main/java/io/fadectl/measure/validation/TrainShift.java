package io.fadectl.measure.validation;

import io.fadectl.measure.validation.LinkFindings.Finding;
import io.fadectl.measure.validation.StatisticalCheck.Point;
import io.fadectl.model.fading.Train;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.text.page.Axis;
import io.fadectl.text.page.SvgChart;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A train's Doppler shift along time, as it was measured and as the standard has it. The generator
 * computes a phase, and never that shift.
 *
 * @param points by the time in seconds; none if the samples are too far apart to show the shift
 */
record TrainShift(String link, Train train, List<Point> points) {
  static final String NAME = "Doppler shift of the train";

  private static final double WINDOW_S = 0.02;
  private static final double TOLERANCE_AS_SHARE_OF_DOPPLER = 0.005;
  private static final int MAX_DOTS = 400;

  /** The series has pairs of real and imaginary part. */
  static TrainShift of(String link, Train train, ObservedChannel observed, float[] series) {
    List<Point> points = new ArrayList<>();
    int steps = (int) Math.max(1, WINDOW_S / observed.intervalS());
    boolean resolved = 2 * train.dopplerHz() * observed.intervalS() < 1;
    for (int from = 0; resolved && from + steps < observed.samples(); from += steps) {
      long fromNs = observed.timeNs().applyAsLong(from);
      double turns = 0;
      double expectedTurns = 0;
      for (int n = from; n < from + steps; n++) {
        turns += turnsToNext(series, n);
        expectedTurns +=
            turns(train, observed.timeNs().applyAsLong(n), observed.timeNs().applyAsLong(n + 1));
      }
      double seconds = (observed.timeNs().applyAsLong(from + steps) - fromNs) / 1e9;
      points.add(
          new Point(
              fromNs / 1e9 + seconds / 2,
              turns / seconds,
              expectedTurns / seconds,
              TOLERANCE_AS_SHARE_OF_DOPPLER * train.dopplerHz()));
    }
    return new TrainShift(link, train, points);
  }

  static LinkFindings findings(List<TrainShift> links, String noun) {
    double fastestHz = links.stream().mapToDouble(link -> link.train.dopplerHz()).max().orElse(0);
    return new LinkFindings(
        NAME,
        links.stream().flatMap(link -> link.worst().stream()).toList(),
        links.size(),
        noun,
        "it needs %s of samples at more than %s"
            .formatted(
                Quantity.TIME.format(WINDOW_S * 1e9), Quantity.FREQUENCY.format(2 * fastestHz)));
  }

  /** The first period. There must be points. */
  SvgChart plot() {
    double startS = points.get(0).x();
    long count = points.stream().filter(point -> point.x() <= startS + train.periodS()).count();
    List<Point> shown = new ArrayList<>();
    for (int i = 0; i < count; i += 1 + (int) (count / MAX_DOTS)) {
      shown.add(points.get(i));
    }
    double[] timesS = shown.stream().mapToDouble(point -> point.x() - startS).toArray();
    return new SvgChart(
            NAME,
            new Axis("time from the start, s", 0, train.periodS()),
            new Axis("shift, Hz", -1.1 * train.dopplerHz(), 1.1 * train.dopplerHz()))
        .dots("this channel", timesS, shown.stream().mapToDouble(Point::measured).toArray())
        .line("the standard", timesS, shown.stream().mapToDouble(Point::expected).toArray());
  }

  private Optional<Finding> worst() {
    return points.stream()
        .max(Comparator.comparingDouble(Point::relativeDeviation))
        .map(
            point ->
                new Finding(
                    link,
                    link + " at " + Numbers.fixed(point.x(), 2) + " s, in Hz: " + point.figures(),
                    point,
                    true));
  }

  /** Simpson's rule over the shift. */
  private static double turns(Train train, long fromNs, long toNs) {
    double middleHz = train.shiftHz((fromNs + toNs) / 2);
    return (train.shiftHz(fromNs) + 4 * middleHz + train.shiftHz(toNs)) / 6 * (toNs - fromNs) / 1e9;
  }

  private static double turnsToNext(float[] x, int n) {
    double real = (double) x[2 * n + 2] * x[2 * n] + (double) x[2 * n + 3] * x[2 * n + 1];
    double imaginary = (double) x[2 * n + 3] * x[2 * n] - (double) x[2 * n + 2] * x[2 * n + 1];
    return Math.atan2(imaginary, real) / (2 * Math.PI);
  }
}
