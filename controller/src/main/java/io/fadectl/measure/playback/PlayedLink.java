package io.fadectl.measure.playback;

import static java.util.Objects.requireNonNull;

import io.fadectl.measure.estimation.Estimate;
import io.fadectl.measure.estimation.MeanLevel;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.fading.Tap;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * What a profile says of one measured link.
 *
 * @param playsTable false if it plays its own a and b
 * @param doppler in hertz; empty if the samples are too far apart to show it
 * @param taps empty if the measurement shows no delays
 */
record PlayedLink(
    NodePair ends,
    Estimate.LinkEstimate estimate,
    boolean playsTable,
    Optional<DopplerFit> doppler,
    List<Tap> taps) {
  /** With less line of sight than this, its Doppler shift is a guess. */
  private static final double LEAST_LINE_OF_SIGHT = 0.1;

  MeanLevel level() {
    return requireNonNull(estimate.level());
  }

  Sosf fading() {
    return new Sosf(requireNonNull(estimate.a()), requireNonNull(estimate.b()));
  }

  /**
   * Its entry under "links", with the given path loss and, if its own is not known, Doppler of a
   * link that stands.
   */
  String entry(String pathLoss, double standingHz) {
    List<String> keys =
        new ArrayList<>(
            List.of(
                "from: '" + ends.from() + "'",
                "to: '" + ends.to() + "'",
                "path_loss: " + pathLoss));
    if (!playsTable) {
      keys.add("fading: {a: " + down(fading().a()) + ", b: " + down(fading().b()) + "}");
    }
    if (doppler.isPresent()) {
      keys.add("doppler: " + hertz(doppler.get().scattered()));
      if (fading().b() >= LEAST_LINE_OF_SIGHT) {
        keys.add("los_doppler: " + hertz(doppler.get().lineOfSight()));
      }
    } else if (!estimate.inModel()) {
      keys.addAll(List.of("doppler: " + hertz(standingHz), "los_doppler: 0 Hz"));
    }
    if (taps.size() > 1) {
      double total = taps.stream().mapToDouble(Tap::power).sum();
      keys.add(
          taps.stream()
              .map(
                  tap ->
                      "\n      - {delay: %s ns, power: %s dB}"
                          .formatted(
                              Numbers.fixed(tap.delayNs(), 1),
                              Numbers.fixed(Decibels.ofPowerRatio(tap.power() / total), 2)))
              .collect(Collectors.joining("", "taps:", "")));
    }
    return "  - " + String.join("\n    ", keys) + "\n";
  }

  static String hertz(double hz) {
    return Numbers.format(hz, 4) + " Hz";
  }

  /** Rounded down, so that a and b add up to no more than 1. */
  private static String down(double share) {
    return Numbers.fixed(Math.floor(share * 1e4) / 1e4, 4);
  }
}
