package io.fadectl.iq;

import java.util.List;

/**
 * The samples of one sending antenna, on their way to one radio. All of that radio's antennas get
 * them with the same delays, so they are queued and delayed only once.
 *
 * @param links the positions of those antenna pairs, or of the one link
 */
record Feed(Antenna sender, Radio receiver, List<Double> delaysSamples, List<Integer> links) {
  /** The long delay that all taps share, which a {@link BulkDelay} plays in place of the filter. */
  long bulkSamples() {
    return BulkDelay.samples(delaysSamples);
  }

  /** The taps' delays without that shared part. */
  List<Double> filterDelaysSamples() {
    long bulk = bulkSamples();
    return delaysSamples.stream().map(delay -> delay - bulk).toList();
  }
}
