package io.fadectl.iq.taps;

import static io.fadectl.iq.taps.FrameWindow.slot;

/**
 * Finds where one link's frames are not samples of a smooth curve, as at a timeline's steps and
 * blocks. Frames do not say so themselves, so it looks for a change that is far greater than those
 * just before it or just after it. Interval n lies between frames n and n + 1. One thread.
 */
final class Discontinuities {
  /** What happens in an interval. */
  enum Kind {
    SMOOTH,

    /** The curve has a corner, or a step that is no greater than the fading's own change. */
    CORNER,

    STEP
  }

  /** With how many changes on each side a change is compared. */
  private static final int NEIGHBOURS = 8;

  /**
   * A change is a discontinuity if its power is this many times their mean. Fading alone hardly
   * ever gets there.
   */
  private static final double OUTLIER_RATIO = 200;

  /** A discontinuity is a step if its power is this many times that of the change next to it. */
  private static final double STEP_RATIO = 4;

  /** Of a tone with four frames to a period, the third difference has 8 times the power. */
  private static final double UNDERSAMPLED_RATIO = 9;

  private static final int FRAMES_TO_JUDGE_SAMPLING = 64;

  /** Where there are no more frames to wait for. A step among fewer could pass for fast fading. */
  private static final int FEWEST_FRAMES_TO_JUDGE_SAMPLING = 8;

  private final FrameWindow frames;
  private final int from;
  private final int to;

  /** Summed over the taps: a frame's power, and that of the differences which end at the frame. */
  private final double[] powers = new double[FrameWindow.FRAMES];

  private final double[] firstDifferences = new double[FrameWindow.FRAMES];
  private final double[] thirdDifferences = new double[FrameWindow.FRAMES];
  private final Kind[] kinds = new Kind[FrameWindow.FRAMES];
  private long measuredFrames;
  private long judgedIntervals;
  private long summedFrames;
  private double totalPower;
  private double totalThirdDifference;

  /** The link's taps are the floats [from, to) of each frame. */
  Discontinuities(FrameWindow frames, int from, int to) {
    this.frames = frames;
    this.from = from;
    this.to = to;
  }

  /**
   * What happens in an interval, for which it reads 11 frames ahead. An interval before the first
   * frame or after the last counts as a step.
   */
  Kind in(long interval) {
    for (; judgedIntervals <= interval; judgedIntervals++) {
      for (; measuredFrames <= judgedIntervals + 3 + NEIGHBOURS; measuredFrames++) {
        measure(measuredFrames);
      }
      kinds[slot(judgedIntervals)] = judge(judgedIntervals);
    }
    return interval < 0 ? Kind.STEP : kinds[slot(interval)];
  }

  /** Whether the frames so far change faster than a tone with four of them to a period. */
  boolean isUndersampled() {
    boolean ended = summedFrames < measuredFrames;
    return summedFrames >= (ended ? FEWEST_FRAMES_TO_JUDGE_SAMPLING : FRAMES_TO_JUDGE_SAMPLING)
        && totalThirdDifference > UNDERSAMPLED_RATIO * totalPower;
  }

  private void measure(long frame) {
    float[] now = frames.get(frame);
    float[] back1 = frames.get(Math.max(0, frame - 1));
    float[] back2 = frames.get(Math.max(0, frame - 2));
    float[] back3 = frames.get(Math.max(0, frame - 3));
    double power = 0;
    double first = 0;
    double third = 0;
    for (int i = from; i < to; i++) {
      double value = now[i];
      double change = value - back1[i];
      double thirdChange = value - back3[i] - 3 * ((double) back1[i] - back2[i]);
      power += value * value;
      first += change * change;
      third += thirdChange * thirdChange;
    }
    powers[slot(frame)] = power;
    firstDifferences[slot(frame)] = first;
    thirdDifferences[slot(frame)] = third;
    if (frames.exists(frame)) {
      summedFrames++;
      totalPower += power;
      totalThirdDifference += third;
    }
  }

  private Kind judge(long interval) {
    long end = interval + 1;
    if (!frames.exists(end)) {
      return Kind.STEP;
    }
    double change = firstDifferences[slot(end)];
    double before = interval == 0 ? Double.POSITIVE_INFINITY : firstDifferences[slot(end - 1)];
    double after =
        frames.exists(end + 1) ? firstDifferences[slot(end + 1)] : Double.POSITIVE_INFINITY;
    boolean betweenConstants = before == 0 && after == 0;
    boolean besideSilence =
        (before == 0 && powers[slot(interval)] == 0) || (after == 0 && powers[slot(end)] == 0);
    if (change == 0 ? before == 0 || after == 0 : betweenConstants || besideSilence) {
      return Kind.STEP; // of no height, if the taps stand still: then they are held too
    }
    // The third difference shows small steps in slow fading, which the first would not.
    boolean broken =
        isOutlier(firstDifferences, 1, end, -1)
            || isOutlier(firstDifferences, 1, end, 1)
            || isOutlier(thirdDifferences, 3, end, -1)
            || isOutlier(thirdDifferences, 3, interval + 3, 1);
    if (!broken) {
      return Kind.SMOOTH;
    }
    return change > STEP_RATIO * Math.min(before, after) ? Kind.STEP : Kind.CORNER;
  }

  /** Compares the difference that ends at a frame with those before (-1) or after (1) it. */
  private boolean isOutlier(double[] differences, int order, long frame, int direction) {
    double sum = 0;
    int count = 0;
    for (long other = frame + direction;
        count < NEIGHBOURS && other >= order && frames.exists(other);
        other += direction) {
      sum += differences[slot(other)];
      count++;
    }
    return frame >= order && differences[slot(frame)] * count > OUTLIER_RATIO * sum;
  }
}
