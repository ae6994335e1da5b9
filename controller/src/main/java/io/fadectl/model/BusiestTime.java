package io.fadectl.model;

import io.fadectl.model.fading.Doppler;
import io.fadectl.model.motion.Mobility;
import io.fadectl.model.motion.SpeedProfile;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.LongStream;

/** Finds when a network takes the most computing, which is when its nodes are fastest. */
public final class BusiestTime {
  /** A time counts as busier than the start if the Doppler is more than this many times as high. */
  private static final double BUSIER = 1.25;

  /** Of more changes of speed than this, an even sample is looked at. */
  private static final int MOST_CANDIDATES = 512;

  private BusiestTime() {}

  /** Empty unless one of the times is clearly busier than the first. */
  public static OptionalLong afterStart(List<Link> links, FrameTimes times) {
    // What a node's speed adds to the sum of all links' Doppler, in Hz for each m/s.
    IdentityHashMap<SpeedProfile, Double> weights = new IdentityHashMap<>();
    double steadyHz = 0;
    for (Link link : links) {
      if (link.mobility().isEmpty()) {
        steadyHz += link.doppler().greatestHz();
        continue;
      }
      Mobility ends = link.mobility().get();
      double weight = Doppler.shiftHz(1, ends.carrierHz());
      weights.merge(ends.sender().speed(), weight, Double::sum);
      weights.merge(ends.receiver().speed(), weight, Double::sum);
    }
    long lastNs = times.timeNs(times.count() - 1);
    // A ramp that the end cuts short is fastest there.
    long[] changesNs =
        LongStream.concat(
                weights.keySet().stream().flatMapToLong(SpeedProfile::changeTimesNs),
                LongStream.of(lastNs))
            .filter(timeNs -> timeNs > times.startNs() && timeNs <= lastNs)
            .sorted()
            .distinct()
            .toArray();
    OptionalLong busiest = OptionalLong.empty();
    double mostHz = BUSIER * (steadyHz + changingHz(weights, times.startNs()));
    for (int i = 0; i < changesNs.length; i += 1 + changesNs.length / MOST_CANDIDATES) {
      double hz = steadyHz + changingHz(weights, changesNs[i]);
      if (hz > mostHz) {
        mostHz = hz;
        busiest = OptionalLong.of(changesNs[i]);
      }
    }
    return busiest;
  }

  private static double changingHz(IdentityHashMap<SpeedProfile, Double> weights, long timeNs) {
    return weights.entrySet().stream()
        .mapToDouble(entry -> entry.getValue() * entry.getKey().metresPerSecond(timeNs))
        .sum();
  }
}
