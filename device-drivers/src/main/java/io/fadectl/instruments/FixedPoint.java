package io.fadectl.instruments;

import io.fadectl.device.Quantiser;

/**
 * Real and imaginary parts as whole numbers of steps, from −1 to 1.
 *
 * @param steps how many steps make 1
 */
public record FixedPoint(String name, int steps) implements Quantiser {
  public static final FixedPoint Q15 = new FixedPoint("16-bit integers", Short.MAX_VALUE);

  /** The whole number that stands for a value. */
  public int code(float value) {
    return (int) Math.rint(Math.max(-1.0, Math.min(1.0, value)) * steps);
  }

  @Override
  public int quantise(float[] values, int from, int to) {
    int clipped = 0;
    for (int i = from; i < to; i += 2) {
      clipped += Math.abs(values[i]) > 1 || Math.abs(values[i + 1]) > 1 ? 1 : 0;
      values[i] = (float) code(values[i]) / steps;
      values[i + 1] = (float) code(values[i + 1]) / steps;
    }
    return clipped;
  }

  @Override
  public double fullScale() {
    return 1;
  }
}
