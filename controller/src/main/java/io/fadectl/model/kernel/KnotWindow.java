package io.fadectl.model.kernel;

/**
 * A link's taps at consecutive knots. It has a column for every four taps, with a row for each
 * knot, and is working memory for any link.
 */
final class KnotWindow {
  /** A frame is interpolated from this many knots. */
  static final int SPAN = 6;

  /** The six for a time between knots k and k + 1 begin at knot k, so knots lag by this much. */
  static final int KNOTS_BEHIND = 2;

  static final int MOST_KNOTS = 32;

  /** The floats in a row of a column. */
  static final int ROW = 8;

  final float[] values;

  /** The knot of row 0. */
  long firstKnot;

  /** The floats of the link's taps. */
  int width;

  KnotWindow(int mostWidth) {
    values = new float[MOST_KNOTS * (mostWidth + ROW)];
  }

  /** Where one of the link's floats is in row 0. */
  static int offsetOf(int index) {
    return (index & -ROW) * MOST_KNOTS + (index & (ROW - 1));
  }
}
