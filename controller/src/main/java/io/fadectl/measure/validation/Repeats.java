package io.fadectl.measure.validation;

import io.fadectl.measure.Excerpt;
import io.fadectl.model.Link;
import io.fadectl.notation.Quantity;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Faults of a capture that need no seed to be seen, and that hardly change a statistic: a link that
 * stands still or falls silent, plays the same again, or has one tap as a copy of another.
 */
final class Repeats {
  /** A link stands still if it keeps its value for this share of a Doppler period. */
  private static final double STILL_PERIODS = 0.25;

  /** And this many times as long as it usually does, which a device's rate and rounding explain. */
  private static final int STILL_RUNS = 8;

  private static final double SAME_TAP = 0.99;

  private Repeats() {}

  /**
   * The first such fault of a link that fades, in words.
   *
   * @param taps as the capture has them
   * @param narrowband their sum
   * @param scattered the share of its power that is no steady line of sight
   */
  static Optional<String> find(
      Link link,
      ObservedChannel observed,
      float[] taps,
      float[] narrowband,
      double scattered,
      double independent) {
    return standstill(link, observed, narrowband)
        .or(() -> loop(narrowband, scattered, independent))
        .or(() -> copiedTap(taps, observed.columns(), independent));
  }

  private static Optional<String> standstill(Link link, ObservedChannel observed, float[] x) {
    int samples = x.length / 2;
    int[] starts =
        IntStream.rangeClosed(0, samples)
            .filter(
                n ->
                    n == 0
                        || n == samples
                        || x[2 * n] != x[2 * n - 2]
                        || x[2 * n + 1] != x[2 * n - 1])
            .toArray();
    double usual = (double) samples / (starts.length - 1);
    for (int i = 0; i + 1 < starts.length; i++) {
      int from = starts[i];
      int length = starts[i + 1] - from;
      if (length > STILL_RUNS * usual) {
        long timeNs = observed.timeNs().applyAsLong(from);
        if (length * observed.intervalS() * link.dopplerAt(timeNs).fasterHz() > STILL_PERIODS) {
          String what = x[2 * from] == 0 && x[2 * from + 1] == 0 ? "is silent" : "stands still";
          return Optional.of(
              what + " for " + length + " samples from " + Quantity.formatNs(timeNs) + " on");
        }
      }
    }
    return Optional.empty();
  }

  private static Optional<String> loop(float[] x, double scattered, double independent) {
    return Excerpt.of(x.length / 2, independent).stream()
        .limit(1)
        .flatMap(
            first ->
                first.shiftIn(x, x, scattered, shift -> shift > first.length()).stream().boxed())
        .map(shift -> "plays its beginning again after " + shift + " samples")
        .findFirst();
  }

  private static Optional<String> copiedTap(float[] taps, int columns, double independent) {
    int stride = 1 + taps.length / (2 * columns) / PlannedFading.KEPT;
    List<float[]> each =
        IntStream.range(0, columns)
            .mapToObj(tap -> LinkSeries.pick(taps, columns, stride, tap))
            .toList();
    for (int tap = 1; tap < columns && independent >= Stretches.LEAST_INDEPENDENT; tap++) {
      for (int other = 0; other < tap; other++) {
        if (LinkSeries.correlation(each.get(tap), each.get(other)) > SAME_TAP) {
          return Optional.of("has the same fading on the taps " + other + " and " + tap);
        }
      }
    }
    return Optional.empty();
  }
}
