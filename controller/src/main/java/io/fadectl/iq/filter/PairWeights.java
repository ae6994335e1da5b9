package io.fadectl.iq.filter;

import io.fadectl.iq.taps.TapSegments;

/**
 * One antenna pair's weights for its input's delayed signals, which are linear within a segment.
 */
final class PairWeights {
  final int antenna;

  /** At the segment's first sample, as {@link FilterLoops#addWeighted} takes them. */
  final float[] values;

  private final TapSegments segments;
  private final DelayedSignals signals;
  private final float[] firstTaps;
  private final float[] lastTaps;
  private final float[] from;
  private final float[] to;
  private long firstSample;
  private long lastSample = Long.MIN_VALUE;

  PairWeights(ReceiverFilter.Pair pair, int taps, DelayedSignals signals) {
    segments = pair.taps();
    antenna = pair.antenna();
    this.signals = signals;
    firstTaps = new float[2 * taps];
    lastTaps = new float[firstTaps.length];
    from = new float[2 * signals.signals.size()];
    to = new float[from.length];
    values = new float[FilterLoops.SUMS * signals.signals.size()];
  }

  /** Whether the segment has one weight, which is real and stands still. */
  boolean isPlainGain() {
    return from.length == 2 && values[1] == 0 && values[2] == 0 && values[3] == 0;
  }

  long firstSample() {
    return firstSample;
  }

  /**
   * Takes the next segment if the current one is over, and gives the sample after its end. Before
   * sample 0, the taps of sample 0 stand still.
   */
  long moveTo(long sample) {
    if (sample > lastSample) {
      long last = segments.next(Math.max(0, sample), firstTaps, lastTaps);
      firstSample = sample;
      lastSample = sample < 0 ? -1 : last;
      signals.weigh(firstTaps, from);
      signals.weigh(sample < 0 || last == sample ? firstTaps : lastTaps, to);
      double sharePerSample = 1.0 / Math.max(1, lastSample - firstSample);
      for (int i = 0; i < from.length; i++) {
        int at = FilterLoops.SUMS * (i / 2) + i % 2;
        values[at] = from[i];
        values[at + 2] = (float) ((to[i] - from[i]) * sharePerSample);
      }
    }
    return lastSample + 1;
  }
}
