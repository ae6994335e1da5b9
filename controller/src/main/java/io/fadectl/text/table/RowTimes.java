package io.fadectl.text.table;

import io.fadectl.notation.Numbers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How regularly a log's rows follow each other.
 *
 * @param stepS the mean time from row to row, without the gaps
 * @param longestS a longer step is a gap
 * @param stepsBack how often the time goes back by more than rows that overtake each other would
 */
public record RowTimes(double stepS, double longestS, List<Gap> gaps, int stepsBack) {
  /**
   * A step is a gap if it is this many times as long as nine in ten are. Packets that come at
   * random leave such a pause once in 100 million.
   */
  private static final double GAP_STEPS = 8;

  /** A pause, which begins so long after the first row. */
  public record Gap(double atS, double lengthS) {}

  /** Empty if the times never go forward. Those that are NaN are passed over. */
  public static Optional<RowTimes> of(double[] rowTimesS) {
    double[] timesS = DoubleStream.of(rowTimesS).filter(Double::isFinite).toArray();
    double[] forwardS =
        IntStream.range(1, timesS.length)
            .mapToDouble(i -> timesS[i] - timesS[i - 1])
            .filter(step -> step > 0)
            .sorted()
            .toArray();
    if (forwardS.length == 0) {
      return Optional.empty();
    }
    double longestS = GAP_STEPS * forwardS[(int) (0.9 * (forwardS.length - 1))];
    List<Gap> gaps = new ArrayList<>();
    int stepsBack = 0;
    double sumS = 0;
    for (int i = 1; i < timesS.length; i++) {
      double stepS = timesS[i] - timesS[i - 1];
      if (stepS > longestS) {
        gaps.add(new Gap(timesS[i - 1] - timesS[0], stepS));
      } else if (stepS < -longestS) {
        stepsBack++;
      } else {
        sumS += stepS;
      }
    }
    double stepS = sumS / (rowTimesS.length - 1 - gaps.size() - stepsBack);
    return stepS > 0
        ? Optional.of(new RowTimes(stepS, longestS, gaps, stepsBack))
        : Optional.empty();
  }

  /** As in "a gap of 60 s, from 12 s on". There must be one. The first row is at the given time. */
  public String describeGaps(double firstS) {
    Gap longest = Collections.max(gaps, Comparator.comparingDouble(Gap::lengthS));
    String where = seconds(longest.lengthS()) + ", from " + seconds(firstS + longest.atS()) + " on";
    return gaps.size() == 1
        ? "a gap of " + where
        : "%s gaps, of %s in all (the longest is %s)"
            .formatted(gaps.size(), seconds(gaps.stream().mapToDouble(Gap::lengthS).sum()), where);
  }

  private static String seconds(double timeS) {
    return Numbers.format(timeS, 5) + " s";
  }
}
