package io.fadectl.model.kernel;

import java.util.stream.IntStream;

/**
 * A link's {@link GaussianProcesses} at the knots of one window, which it interpolates between
 * their filtered samples. It is working memory for any link, and so stays in the cache.
 */
final class ProcessKnots {
  /** The knots from one sample up to the next are made of this many samples. */
  static final int INTERPOLATOR_LENGTH = 12;

  /** The sample among an interpolator's input that its output is at, or just after. */
  static final int INTERPOLATOR_MIDDLE = INTERPOLATOR_LENGTH / 2 - 1;

  /** For each quarter of a sample. The band is a third, and a little for the spectrum's skirt. */
  private static final float[][] INTERPOLATORS =
      IntStream.range(0, 4)
          .mapToObj(i -> DopplerFilters.interpolator(i / 4.0, 0.35, INTERPOLATOR_LENGTH))
          .toArray(float[][]::new);

  /**
   * A plane for each knot of a stride, with a row for each sample and a pair of floats for each
   * process. Plane 0 has the filtered samples, with those before and after them that the
   * interpolator needs. The others have the knots between samples.
   */
  final float[] values;

  private final Loops loops;
  private final int planeFloats;
  private int width;
  private int strideBits;

  /** The knots from the first sample to the window's first knot. */
  private int skippedKnots;

  ProcessKnots(Loops loops, int mostWidth) {
    this.loops = loops;
    planeFloats = mostSamples(1) * mostWidth + Loops.SLACK;
    values = new float[INTERPOLATORS.length * planeFloats];
  }

  /** The most filtered samples that a window is made of. */
  static int mostSamples(int stride) {
    return KnotWindow.MOST_KNOTS / stride + INTERPOLATOR_LENGTH;
  }

  /** Takes on the knots [firstKnot, endKnot), which must fit in a window. */
  void fill(GaussianProcesses processes, long firstKnot, long endKnot) {
    int stride = processes.stride();
    width = processes.width();
    strideBits = Integer.numberOfTrailingZeros(stride);
    skippedKnots = (int) firstKnot & (stride - 1);
    long firstSample = firstKnot >> strideBits;
    int samples = (int) (((endKnot - 1) >> strideBits) - firstSample) + 1;
    processes.copy(firstSample, samples + INTERPOLATOR_LENGTH - 1, values);
    for (int plane = 1; plane < stride; plane++) {
      float[] weights = INTERPOLATORS[plane * INTERPOLATORS.length / stride];
      int at = plane * planeFloats + INTERPOLATOR_MIDDLE * width;
      loops.filter(weights, values, 0, width, samples * width, values, at);
    }
  }

  /** Where the knot of one of the window's rows begins among the {@link #values}. */
  int offsetOf(int row) {
    int knot = skippedKnots + row;
    int plane = knot & ((1 << strideBits) - 1);
    return plane * planeFloats + (INTERPOLATOR_MIDDLE + (knot >> strideBits)) * width;
  }
}
