package io.fadectl.measure;

/** The two ways to give a link's taps as one power gain. */
public enum LinkGain {
  /** Σ |h|², which a signal much wider than the coherence bandwidth meets. */
  ALL_TAPS("the power of all taps"),
  /** |Σ h|², which a narrow signal meets. */
  AT_CARRIER("the power at the carrier");

  private final String description;

  LinkGain(String description) {
    this.description = description;
  }

  public static LinkGain of(boolean narrowband) {
    return narrowband ? AT_CARRIER : ALL_TAPS;
  }

  public String description() {
    return description;
  }

  /** The gain of the taps that begin at an offset, as pairs of real and imaginary part. */
  double of(float[] values, int offset, int taps) {
    double real = 0;
    double imaginary = 0;
    double power = 0;
    for (int i = offset; i < offset + 2 * taps; i += 2) {
      real += values[i];
      imaginary += values[i + 1];
      power += (double) values[i] * values[i] + (double) values[i + 1] * values[i + 1];
    }
    return this == AT_CARRIER ? real * real + imaginary * imaginary : power;
  }
}
