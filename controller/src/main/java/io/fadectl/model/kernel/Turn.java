package io.fadectl.model.kernel;

/**
 * The frames that one link computes before the next has its turn, and the memory in which it does
 * so. A renderer has one, which it uses again and again.
 */
final class Turn {
  static final int MOST_FRAMES = 128;

  static final int FLOATS_PER_CACHE_LINE = 16;

  final Loops loops;
  final FrameWeights weights = new FrameWeights();
  final KnotWindow window;

  /** The present link's processes at the window's knots. */
  final ProcessKnots g1;

  final ProcessKnots factors;

  /** The channel time of each of the count frames. */
  final long[] timesNs = new long[MOST_FRAMES];

  int count;

  /** One link's gain in each frame. */
  final double[] gains = new double[MOST_FRAMES];

  /** One frame's six weights, in the window's rows of its knots. */
  final float[] scales = new float[KnotWindow.MOST_KNOTS];

  /** One link's line of sight in each frame. */
  final long[] phases = new long[MOST_FRAMES];

  /**
   * A few adjoining links of each frame, a pitch apart. A link is computed along time, which in the
   * frames themselves would miss the cache at every step.
   */
  final float[] rows;

  final int pitch;

  /** Where the present link begins in a row. */
  int linkAt;

  Turn(Loops loops, int floatsPerLink, int linksPerRow) {
    this.loops = loops;
    window = new KnotWindow(floatsPerLink);
    g1 = new ProcessKnots(loops, floatsPerLink);
    factors = new ProcessKnots(loops, floatsPerLink + 2);
    // Rows that are an odd number of lines long spread over the whole cache.
    int lines = (floatsPerLink * linksPerRow + Loops.SLACK) / FLOATS_PER_CACHE_LINE + 1;
    pitch = (lines | 1) * FLOATS_PER_CACHE_LINE;
    rows = new float[MOST_FRAMES * pitch];
  }

  /** Where the present link begins in a frame's row. */
  int offsetOf(int frame) {
    return linkAt + frame * pitch;
  }

  /** The window's row that has the first of a frame's six knots. */
  int windowRowOf(int frame) {
    return (int) (weights.knots[frame] - window.firstKnot);
  }

  /** The first of the frames [from, to) that is not before a time, or else {@code to}. */
  int firstFrom(long timeNs, int from, int to) {
    if (timesNs[to - 1] < timeNs) {
      return to;
    }
    int frame = from;
    while (timesNs[frame] < timeNs) {
      frame++;
    }
    return frame;
  }
}
