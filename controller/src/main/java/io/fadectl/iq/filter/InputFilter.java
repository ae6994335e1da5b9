package io.fadectl.iq.filter;

import java.util.List;

/** The tapped delay line of one sending antenna, with weights for each antenna that hears it. */
final class InputFilter {
  final DelayLine line;
  final PairWeights[] pairs;

  InputFilter(ReceiverFilter.Input input, int latency) {
    List<Double> delays = input.delaysSamples();
    var signals = new DelayedSignals(delays, input.pairs().size());
    line = new DelayLine(signals.signals, latency);
    pairs =
        input.pairs().stream()
            .map(pair -> new PairWeights(pair, delays.size(), signals))
            .toArray(PairWeights[]::new);
  }

  /** Brings all pairs to a sample, and gives the sample after the earliest end of a segment. */
  long moveTo(long sample) {
    long end = Long.MAX_VALUE;
    for (PairWeights pair : pairs) {
      end = Math.min(end, pair.moveTo(sample));
    }
    return end;
  }
}
