package io.fadectl.iq;

import io.fadectl.InputException;
import io.fadectl.frames.WantedSenders;
import io.fadectl.notation.Quantity;
import java.util.Optional;

/**
 * One radio's levels. A power of 0 dB is that of samples of magnitude 1. At most one of the SNR and
 * the noise power is given.
 *
 * @param inputPower of what it sends
 * @param snrDb at its receiver, for its wanted sender at that link's mean gain
 * @param noisePowerDb at its receiver, over the whole sample rate
 * @param snrBandwidthHz the band whose noise an SNR counts, if that is not the whole sample rate
 * @param fullScale the greatest I or Q that its receiver can take
 */
public record Levels(
    InputPower inputPower,
    Optional<Double> snrDb,
    Optional<Double> noisePowerDb,
    Optional<Double> snrBandwidthHz,
    WantedSenders wanted,
    Optional<Double> fullScale) {
  public static final double LEAST_DB = -200;
  public static final double MOST_DB = 300;
  public static final double LEAST_FULL_SCALE = 1e-9;
  public static final double MOST_FULL_SCALE = 1e15;

  /** Unit input and no noise. */
  public static final Levels DEFAULT =
      new Levels(
          new InputPower(Optional.of(0.0)),
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          WantedSenders.STRONGEST,
          Optional.empty());

  /**
   * The mean power of a sender's samples.
   *
   * @param statedDb empty to measure it beforehand
   * @param fromBench whether the radio has the key, which an option does not override
   * @param atFullLoad whether the radio may send less without its signal being any weaker, as a
   *     cell with little traffic does
   */
  public record InputPower(Optional<Double> statedDb, boolean fromBench, boolean atFullLoad) {
    InputPower(Optional<Double> statedDb) {
      this(statedDb, false, false);
    }

    /** Reads "auto", or a level. */
    public static InputPower parse(String text) {
      return new InputPower(
          text.equalsIgnoreCase("auto")
              ? Optional.empty()
              : Optional.of(Quantity.LEVEL.parse(text, LEAST_DB, MOST_DB)));
    }
  }

  public Levels {
    if (snrDb.isPresent() && noisePowerDb.isPresent()) {
      throw new InputException("give either an SNR or a noise power, as each sets the noise");
    }
  }
}
