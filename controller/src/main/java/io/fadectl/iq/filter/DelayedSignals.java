package io.fadectl.iq.filter;

import io.fadectl.model.numerics.WindowedSinc;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The delayed versions of one input, of which each antenna that hears it gets a weighted sum.
 * Immutable.
 *
 * <p>A tap between samples is played in one of two ways. Its kernel is spread over the weights of
 * 16 whole lags, which suits taps that lie close together and so share lags. Or the input is
 * interpolated at its delay, once for all antennas, and the tap needs one weight.
 */
final class DelayedSignals {
  /** Interpolating one signal takes about as long as weighing so many for one antenna. */
  private static final int INTERPOLATION_COST = 4;

  /**
   * The input after a kernel whose first point lies at the lag. A kernel of one point is a whole
   * lag.
   *
   * @param lag in samples; a negative one looks ahead
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Signal(int lag, float[] kernel) {
    static Signal at(double delaySamples) {
      return new Signal(WindowedSinc.firstLag(delaySamples), WindowedSinc.weights(delaySamples));
    }

    boolean isInterpolated() {
      return kernel.length > 1;
    }

    int endLag() {
      return lag + kernel.length;
    }
  }

  /** In the order of their lags. */
  final List<Signal> signals = new ArrayList<>();

  /** For each tap: the first signal that it weighs, and its share in that one and the next ones. */
  private final int[] firstSignals;

  private final float[][] shares;

  /** For an input that so many antennas hear. */
  DelayedSignals(List<Double> delaysSamples, int pairs) {
    List<Signal> taps = delaysSamples.stream().map(Signal::at).toList();
    firstSignals = new int[taps.size()];
    shares = new float[taps.size()][];
    List<Integer> order =
        IntStream.range(0, taps.size())
            .boxed()
            .sorted(Comparator.comparingInt(tap -> taps.get(tap).lag))
            .toList();
    for (int from = 0, to = 0; from < order.size(); from = to) {
      int firstLag = taps.get(order.get(from)).lag;
      int endLag = firstLag + 1;
      int costApart = 0;
      for (; to < order.size() && taps.get(order.get(to)).lag < endLag; to++) {
        Signal tap = taps.get(order.get(to));
        endLag = Math.max(endLag, tap.endLag());
        costApart += pairs + (tap.isInterpolated() ? INTERPOLATION_COST : 0);
      }
      if ((endLag - firstLag) * pairs <= costApart) {
        for (int tap : order.subList(from, to)) {
          firstSignals[tap] = signals.size() + taps.get(tap).lag - firstLag;
          shares[tap] = taps.get(tap).kernel;
        }
        IntStream.range(firstLag, endLag).forEach(lag -> signals.add(Signal.at(lag)));
      } else {
        for (int tap : order.subList(from, to)) {
          firstSignals[tap] = signals.size();
          shares[tap] = new float[] {1};
          signals.add(taps.get(tap));
        }
      }
    }
  }

  /** Turns a pair's taps into a weight for each signal. Both are complex, real part first. */
  void weigh(float[] taps, float[] weights) {
    Arrays.fill(weights, 0);
    for (int tap = 0; tap < shares.length; tap++) {
      for (int k = 0; k < shares[tap].length; k++) {
        weights[2 * (firstSignals[tap] + k)] += shares[tap][k] * taps[2 * tap];
        weights[2 * (firstSignals[tap] + k) + 1] += shares[tap][k] * taps[2 * tap + 1];
      }
    }
  }
}
