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

  /** Working memory, which all noise of one thread shares. */
  static final class Hashes {
    private long[] ofIndices = new long[0];
    private long[] ofSamples = new long[0];
  }

  private final Hashes hashes;
  private final long[] keys;
  private final float[] amplitudes;

  /** Process i has the power amplitudes[i]². */
  WhiteNoise(long[] keys, float[] amplitudes, Hashes hashes) {
    this.hashes = hashes;
    this.keys = keys;
    this.amplitudes = amplitudes;
  }

  @Override
  public int width() {
    return 2 * keys.length;
  }

  @Override
  public void write(long firstSample, int count, float[] out, int at) {
    if (hashes.ofIndices.length < count) {
      hashes.ofIndices = new long[2 * count];
      hashes.ofSamples = new long[2 * count];
    }
    for (int sample = 0; sample < count; sample++) {
      hashes.ofIndices[sample] = Hash.spread(firstSample + sample);
    }
    for (int process = 0; process < keys.length; process++) {
      writeProcess(process, count, out, at + 2 * process);
    }
  }

  /** The hashes have a loop of their own, which the JIT vectorises. */
  private void writeProcess(int process, int count, float[] out, int at) {
    long key = keys[process];
    float amplitude = amplitudes[process];
    long[] indices = hashes.ofIndices;
    long[] bits = hashes.ofSamples;
    for (int sample = 0; sample < count; sample++) {
      bits[sample] = Hash.combine(key, indices[sample]);
    }
    int width = width();
    for (int sample = 0, to = at; sample < count; sample++, to += width) {
      out[to + 1] = amplitude * gaussian((int) (bits[sample] >>> 32));
      out[to] = amplitude * gaussian((int) bits[sample]);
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
