package io.fadectl.iq.taps;

import io.fadectl.device.LinkId;
import io.fadectl.device.Noise;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Where the links' coefficients come from: a sequence, or a controller's stream. */
public interface TapSource {
  /**
   * One link or antenna pair, named SENDER:RECEIVER.
   *
   * @param gain the mean power gain that a signal-to-noise ratio refers to
   */
  record Link(String name, LinkId id, List<Double> delaysNs, double gain) {}

  List<Link> links();

  double carrierHz();

  /** The noise that a controller has asked for, by the name of the link that it refers to. */
  default Map<String, Noise> noise() {
    return Map.of();
  }

  /** When the outputs were muted, if that is known. Taps after that time make it known. */
  default long mutedFromNs() {
    return Long.MAX_VALUE;
  }

  /** The power gain of the live changes to a link, so long after the first sample. */
  default double liveGain(int link, long elapsedNs) {
    return 1;
  }

  /** Decides how noise is drawn. It is the profile's, and 1 for taps that have no profile. */
  default int modelVersion() {
    return 1;
  }

  /**
   * The taps of the links at these positions of {@link #links}, in that order. One thread must take
   * them all through the samples in step.
   */
  List<TapSegments> open(List<Integer> positions, double sampleRateHz, Consumer<String> warnings);
}
