package io.fadectl.model.kernel;

/**
 * The kernel's inner loops. {@link PlainLoops} and {@code VectorLoops} give the same bits, and the
 * order of the operations in each formula is part of the model version. An instance serves one
 * thread at a time.
 */
interface Loops {
  /** A loop may read and overwrite up to this many floats after each range that it is given. */
  int SLACK = 8;

  /**
   * Filters interleaved signals along time: out[at + i] = Σ_k weights[k] · in[from + i + k·width],
   * for i below {@code floats}. The terms are added in groups of four, so the number of weights is
   * a multiple of 4.
   */
  void filter(float[] weights, float[] in, int from, int width, int floats, float[] out, int at);

  /** Sets the six Lagrange weights of the first count frames from how far each is past its knot. */
  void weigh(double[] pastKnot, int count, float[] weights);

  /**
   * Sets the window's rows [from, to) to the scattered part of eq. 2, w1·G1 + G2·(w2·G3), with w1
   * and w2 times the row's scale.
   */
  void mix(
      ProcessKnots g1,
      ProcessKnots factors,
      float w1,
      float w2,
      float[] scales,
      KnotWindow window,
      int from,
      int to);

  /** Sets a link's taps in the frames [from, to) to the weighted sum of each frame's six knots. */
  void interpolate(KnotWindow window, FrameWeights weights, int from, int to, Turn turn);

  /** Multiplies that many floats of a link in the frames [from, to) by each frame's gain. */
  void scale(double[] gains, int floats, int from, int to, Turn turn);
}
