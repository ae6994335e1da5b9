package io.fadectl.iq.filter;

import java.util.List;
import java.util.function.IntConsumer;

/**
 * Delayed versions of one input. Each antenna that hears the input gets a weighted sum of them, so
 * they are made once for all of those antennas. Immutable.
 */
sealed interface DelayedSignals permits WholeLags, DelayedTaps {
  /**
   * Whichever of {@link WholeLags} and {@link DelayedTaps} costs less for this many antenna pairs.
   * A lone pair always gets whole lags, which keeps the rounding of its output the same in every
   * release.
   */
  static DelayedSignals of(List<Double> delaysSamples, int pairs) {
    var lags = new WholeLags(delaysSamples);
    if (pairs == 1) {
      return lags;
    }
    var taps = new DelayedTaps(delaysSamples);
    return taps.passes(pairs) < lags.passes(pairs) ? taps : lags;
  }

  int count();

  /** How many times the loops of {@link SampleBlock} go over each sample; a copy counts half. */
  double passes(int pairs);

  /** Turns a pair's taps into a weight for each signal. Both are complex, real part first. */
  void weigh(float[] taps, float[] weights);

  /** Makes each signal in turn the block's current one, and calls the consumer with its number. */
  void forEach(SampleHistory input, SampleBlock block, IntConsumer user);
}
