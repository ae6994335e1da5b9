package io.fadectl.iq.filter;

/**
 * The filter's inner loops, over samples that are pairs of real and imaginary part. {@link
 * PlainFilterLoops} and {@code VectorFilterLoops} give the same bits: each product is fused with
 * its sum, in the order that the plain form shows. An instance serves one thread at a time.
 */
interface FilterLoops {
  /** The most that one call takes. The delayed signals of a block then fit the L1 cache. */
  int BLOCK_SAMPLES = 256;

  /** A loop may read and overwrite up to this many floats after each range that it is given. */
  int SLACK = 32;

  /**
   * Each loop makes so many weighted sums of the same signals, as loading a signal costs more than
   * multiplying it. A signal's weights lie side by side.
   */
  int SUMS = 4;

  /**
   * Sets values[results[p] + i] = Σ_s weights[4s + p] · values[starts[s] + i], for i below {@code
   * floats} and each sum p.
   */
  void interpolate(float[] weights, float[] values, int[] starts, int[] results, int floats);

  /**
   * Adds Σ_s (w_s + t · w'_s) · x_s to the sums, where the signal x_s begins at values[starts[s]].
   * Its weights are the two parts of w_s, and then those of the slope w'_s.
   *
   * @param elapsed t for each float
   */
  void addWeighted(
      float[] weights, float[] values, int[] starts, float[] elapsed, float[] sums, int floats);
}
