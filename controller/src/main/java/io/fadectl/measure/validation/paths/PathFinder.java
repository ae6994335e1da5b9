package io.fadectl.measure.validation.paths;

import java.util.Arrays;
import java.util.List;

/** Finds a link's paths in one kind of data: taps, or tones. */
public interface PathFinder {
  /**
   * A path that the profile has, and what the data shows of it.
   *
   * @param delayNs the profile's
   * @param lateNs how much later it is in the data; 0 if the data has no delays
   */
  record Path(double delayNs, double expectedPower, double power, double lateNs) {}

  /** The power delay profile of one sample, whose columns begin at values[at]. */
  double[] powers(float[] values, int at);

  /** The profile's paths in a sum of {@link #powers}: the same ones, whatever that holds. */
  List<Path> paths(double[] powers);

  /** Weaker paths of that sum are lost in its noise. */
  double leastPower(double[] powers);

  static double[] sum(List<double[]> rows) {
    double[] sums = new double[rows.get(0).length];
    rows.forEach(row -> Arrays.setAll(sums, i -> sums[i] + row[i]));
    return sums;
  }
}
