package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.model.numerics.WindowedSinc;
import java.util.Optional;

/**
 * What is known of the signal that a ray trace is played for.
 *
 * @param sampleRateHz if the taps are to lie at the signal's own samples
 * @param looksAhead whether a tap may have a negative delay, of up to {@link
 *     WindowedSinc#LOOK_AHEAD} samples
 */
public record Band(
    Optional<Double> bandwidthHz, Optional<Double> sampleRateHz, boolean looksAhead) {
  public Band {
    if (bandwidthHz.orElse(0.0) > sampleRateHz.orElse(Double.POSITIVE_INFINITY)) {
      throw new InputException(
          Message.of("%s cannot be more than the sample rate", Setting.BANDWIDTH));
    }
  }

  /** One over the spacing of the taps, unless nothing is known. */
  Optional<Double> gridHz() {
    return sampleRateHz.or(() -> bandwidthHz.map(hz -> hz / WindowedSinc.ACCURATE_SHARE));
  }

  /** The width about the carrier in which the taps are to equal the paths. */
  double widthHz() {
    return bandwidthHz.orElseGet(() -> gridHz().orElseThrow() * WindowedSinc.ACCURATE_SHARE);
  }
}
