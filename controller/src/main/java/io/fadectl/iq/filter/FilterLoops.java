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
  int SLACK = 64;

  /** For each signal: a complex weight, and its complex slope for each sample. */
  int FLOATS_PER_WEIGHT = 4;

  /**
   * Sets values[to + i] = Σ_k kernel[k] · values[from + i − 2k], for i below {@code floats} and the
   * 16 points of a {@link WindowedSinc}.
   */
  void interpolate(float[] kernel, float[] values, int from, int to, int floats);

  /**
   * Adds Σ_s (w_s + t · w'_s) · x_s to the sums, where the signal x_s begins at values[starts[s]].
   *
   * @param elapsed t for each float
   */
  void addWeighted(
      float[] weights, float[] values, int[] starts, float[] elapsed, float[] sums, int floats);
}
