package io.fadectl.iq;

import io.fadectl.model.numerics.WindowedSinc;
import java.util.Collections;
import java.util.List;

/**
 * The whole samples by which all taps of a link are late, as over a satellite. Playing them here,
 * and not in the link's filter, keeps that filter as short as its delay spread. One thread.
 */
final class BulkDelay {
  /** The filter holds a shorter delay itself, which saves a copy. */
  private static final int LEAST_SAMPLES = 1 << 14;

  /** The most that one array holds. */
  static final long MAX_SAMPLES = (1 << 30) - 8;

  private final float[] ring;
  private int at;

  BulkDelay(int samples) {
    ring = new float[2 * samples];
  }

  /**
   * How much of these delays to play here; 0 if they are short. Enough is left for the filter's
   * interpolation to look ahead.
   */
  static long samples(List<Double> delaysSamples) {
    long whole = (long) Math.floor(Collections.min(delaysSamples)) - WindowedSinc.LOOK_AHEAD;
    return whole < LEAST_SAMPLES ? 0 : whole;
  }

  /** Replaces count samples by those that came the delay before them. */
  void apply(float[] samples, int count) {
    for (int done = 0, length; done < 2 * count && ring.length > 0; done += length) {
      length = Math.min(2 * count - done, ring.length - at);
      for (int i = 0; i < length; i++) {
        float earlier = ring[at + i];
        ring[at + i] = samples[done + i];
        samples[done + i] = earlier;
      }
      at = (at + length) % ring.length;
    }
  }
}
