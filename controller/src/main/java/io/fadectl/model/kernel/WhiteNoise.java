package io.fadectl.model.kernel;

import io.fadectl.model.numerics.Hash;
import org.apache.commons.math3.special.Erf;

/**
 * Independent complex Gaussian samples, one process per key, as pairs of real and imaginary part.
 */
final class WhiteNoise implements Noise {
  private static final int BITS = 12;
  private static final int MASK = (1 << BITS) - 1;

  /** Each part of a sample is the sum of two of these: 2^23 values, which reach 5.2 σ. */
  private static final float[] QUANTILES = normalQuantiles(0.25);

  private final long[] keys;
  private final float[] amplitudes;

  /** Process i has the power amplitudes[i]². */
  WhiteNoise(long[] keys, float[] amplitudes) {
    this.keys = keys;
    this.amplitudes = amplitudes;
  }

  @Override
  public int width() {
    return 2 * keys.length;
  }

  @Override
  public void write(long firstSample, int count, float[] out, int at) {
    int to = at;
    for (int sample = 0; sample < count; sample++) {
      long spreadIndex = Hash.spread(firstSample + sample);
      for (int i = 0; i != keys.length; i++, to += 2) {
        long bits = Hash.combine(keys[i], spreadIndex);
        float amplitude = amplitudes[i];
        out[to + 1] = amplitude * gaussian((int) (bits >>> 32));
        out[to] = amplitude * gaussian((int) bits);
      }
    }
  }

  /** One part of a sample of unit power. */
  static float gaussian(int bits) {
    return QUANTILES[bits & MASK] + QUANTILES[(bits >>> BITS) & MASK];
  }

  private static float[] normalQuantiles(double variance) {
    double[] values = new double[MASK + 1];
    double sumOfSquares = 0;
    for (int i = 0; i < values.length; i++) {
      values[i] = Erf.erfInv((2.0 * i + 1) / values.length - 1);
      sumOfSquares += values[i] * values[i];
    }
    return DopplerFilters.scaled(values, Math.sqrt(variance * values.length / sumOfSquares));
  }
}
