package io.fadectl.device;

import io.fadectl.InputException;
import io.fadectl.Internal;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** Converts an update rate into the greatest speed of motion that it can represent. */
@Internal
public final class Rates {
  /** Below this many frames to a period of the greatest Doppler, fading becomes coarse steps. */
  public static final int FRAMES_PER_DOPPLER_PERIOD = 4;

  private static final double SPEED_OF_LIGHT_M_PER_S = 299_792_458;

  private Rates() {}

  /** The speed that a rate can represent: that of one moving end, or of both ends added. */
  public static String speed(double rateHz, double carrierHz) {
    return Quantity.SPEED.format(
        rateHz / FRAMES_PER_DOPPLER_PERIOD * SPEED_OF_LIGHT_M_PER_S / carrierHz, 3);
  }

  /** The error for a rate that is too high, with the one to use instead. */
  public static InputException tooHigh(double rateHz, double usableHz, double carrierHz) {
    double shownHz =
        BigDecimal.valueOf(usableHz).round(new MathContext(2, RoundingMode.FLOOR)).doubleValue();
    return new InputException(
        Message.of("the device cannot hold an update rate of %s", Quantity.FREQUENCY.format(rateHz))
            .remedy(
                "use at most %s, which represents a walking speed of up to %s",
                Setting.RATE.to(Numbers.format(shownHz) + "Hz"), speed(shownHz, carrierHz)));
  }
}
