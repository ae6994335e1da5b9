package io.fadectl.iq;

/** One link's tapped delay line: its sender's recent samples, and two frames' weights. */
final class LinkFilter {
  private final SampleGrid grid;
  private final int latency;
  private final int memory;
  private final float[] real;
  private final float[] imaginary;
  private final float[] from;
  private final float[] to;

  /** Where the next sample goes. The memory's worth before it is always there. */
  private int end;

  /** The latency, in samples, makes up for the grid's looking ahead. */
  LinkFilter(SampleGrid grid, int latency) {
    this.grid = grid;
    this.latency = latency;
    memory = latency + grid.lags[grid.lags.length - 1];
    real = new float[2 * memory + 2 * Piece.MAX_SAMPLES];
    imaginary = new float[real.length];
    from = new float[2 * grid.lags.length];
    to = new float[from.length];
    end = memory;
  }

  /**
   * Takes the link's taps, which begin at an offset, from the frames at each end of an interval.
   */
  void enter(float[] fromFrame, float[] toFrame, int at) {
    grid.spread(fromFrame, at, from);
    grid.spread(toFrame, at, to);
  }

  /**
   * Takes in a piece's worth of samples, and adds the link's output to the piece.
   *
   * @param anchorShare how far through the interval the piece's anchor is
   * @param sharePerSample how much further each sample is
   */
  void filter(
      float[] in,
      int atSample,
      int length,
      double anchorShare,
      double sharePerSample,
      Piece piece) {
    append(in, atSample, length);
    for (int slot = 0; slot < grid.lags.length; slot++) {
      double riseReal = to[2 * slot] - from[2 * slot];
      double riseImaginary = to[2 * slot + 1] - from[2 * slot + 1];
      piece.load(real, imaginary, end - length - latency - grid.lags[slot]);
      piece.add(
          (float) (from[2 * slot] + riseReal * anchorShare),
          (float) (from[2 * slot + 1] + riseImaginary * anchorShare),
          (float) (riseReal * sharePerSample),
          (float) (riseImaginary * sharePerSample));
    }
  }

  private void append(float[] in, int atSample, int length) {
    if (end + length > real.length) {
      System.arraycopy(real, end - memory, real, 0, memory);
      System.arraycopy(imaginary, end - memory, imaginary, 0, memory);
      end = memory;
    }
    split(in, 2 * atSample, real, imaginary, end, length);
    end += length;
  }

  private static void split(
      float[] in, int from, float[] real, float[] imaginary, int to, int length) {
    for (int i = 0; i < length; i++) {
      real[to + i] = in[from + 2 * i];
      imaginary[to + i] = in[from + 2 * i + 1];
    }
  }
}
