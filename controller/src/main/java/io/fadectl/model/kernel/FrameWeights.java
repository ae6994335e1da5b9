package io.fadectl.model.kernel;

import org.jspecify.annotations.Nullable;

/** Where each frame of a turn lies among the knots, and the weights of the six around it. */
final class FrameWeights {
  /** How far a frame's weight for one knot is from that for the next. */
  static final int PITCH = Turn.MOST_FRAMES + Loops.SLACK;

  /** The first of each frame's six knots. */
  final long[] knots = new long[PITCH];

  final float[] values = new float[KnotWindow.SPAN * PITCH];

  private final double[] pastKnot = new double[PITCH];
  private @Nullable KnotClock weighedBy;

  /** The weight that a frame gives to one of its six knots, which are counted from 0. */
  float of(int frame, int knot) {
    return values[frame + knot * PITCH];
  }

  /** Call it when the turn has new frames. */
  void forget() {
    weighedBy = null;
  }

  /** Weighs the turn's frames, unless the link before had the same clock. */
  void weigh(KnotClock clock, Turn turn) {
    if (clock == weighedBy) {
      return;
    }
    weighedBy = clock;
    for (int from = 0, to; from < turn.count; from = to) {
      to = turn.firstFrom(clock.moveToTime(turn.timesNs[from]), from, turn.count);
      clock.locate(turn.timesNs, from, to, knots, pastKnot);
    }
    turn.loops.weigh(pastKnot, turn.count, values);
  }
}
