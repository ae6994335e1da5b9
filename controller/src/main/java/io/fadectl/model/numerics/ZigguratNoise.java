package io.fadectl.model.numerics;

import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;

/**
 * The noise of model version 2, by the ziggurat method (Marsaglia and Tsang, 2000).
 *
 * <p>Layers of equal area cover the density f(x) = exp(−x²/2). Half a hash picks a layer and a
 * point across it. All but 0.4% of the points lie beneath the next layer, and so under the curve;
 * only the rest need a function to be evaluated.
 */
final class ZigguratNoise implements GaussianNoise {
  private static final int LAYERS = 1024;

  /** Where the tail begins. With this value the last layer ends at the top of the curve. */
  private static final double TAIL = 4.038849846109504;

  /**
   * The half-width of each layer from the bottom up, and a last 0. The lowest includes the tail.
   */
  private static final float[] WIDTHS = widths();

  /** The density at each of those widths. */
  private static final double[] HEIGHTS =
      IntStream.rangeClosed(0, LAYERS).mapToDouble(layer -> density(WIDTHS[layer])).toArray();

  private final long key;
  private final float deviation;

  ZigguratNoise(long key, double power) {
    this.key = key;
    deviation = (float) Math.sqrt(power / 2);
  }

  @Override
  public void add(long firstSample, int count, float[] samples) {
    for (int i = addInner(firstSample, 0, count, samples);
        i < count;
        i = addInner(firstSample, i + 1, count, samples)) {
      long hash = Hash.spread(key + firstSample + i);
      samples[2 * i] += deviation * normal((int) hash, Hash.of(hash, 0));
      samples[2 * i + 1] += deviation * normal((int) (hash >>> 32), Hash.of(hash, 1));
    }
  }

  /**
   * Adds to samples as long as both their parts are beneath the next layer, and returns the first
   * that is not. A call within this loop, however rare, would slow it down.
   */
  private int addInner(long firstSample, int from, int to, float[] samples) {
    long first = key + firstSample;
    float scale = deviation;
    for (int i = from; i < to; i++) {
      long hash = Hash.spread(first + i);
      int low = (int) hash;
      int high = (int) (hash >>> 32);
      float real = point(low);
      float imaginary = point(high);
      if (!isInner(real, low) || !isInner(imaginary, high)) {
        return i;
      }
      samples[2 * i] += scale * real;
      samples[2 * i + 1] += scale * imaginary;
    }
    return to;
  }

  /** A standard normal value. The stream gives more random numbers, should it need them. */
  private static float normal(int firstBits, long stream) {
    int bits = firstBits;
    for (long draw = 0; ; draw += 2) {
      int layer = layer(bits);
      float x = point(bits);
      if (isInner(x, bits)) {
        return x;
      }
      if (layer == 0) {
        return Math.copySign(inTail(Hash.of(stream, draw)), x);
      }
      double bottom = HEIGHTS[layer];
      double top = HEIGHTS[layer + 1];
      if (bottom + Hash.uniform(stream, draw) * (top - bottom) < density(x)) {
        return x;
      }
      bits = (int) Hash.of(stream, draw + 1);
    }
  }

  /** Draws beyond the tail's start from an exponential density, and rejects its excess. */
  private static float inTail(long stream) {
    for (long draw = 0; ; draw += 2) {
      double beyond = -StrictMath.log(1 - Hash.uniform(stream, draw)) / TAIL;
      if (1 - Hash.uniform(stream, draw + 1) < density(beyond)) {
        return (float) (TAIL + beyond);
      }
    }
  }

  private static boolean isInner(float x, int bits) {
    return Math.abs(x) < WIDTHS[layer(bits) + 1];
  }

  private static int layer(int bits) {
    return bits & (LAYERS - 1);
  }

  /** The other 22 bits make a float between 2 and 4, which is quicker than a conversion. */
  private static float point(int bits) {
    float uniform = Float.intBitsToFloat(0x4000_0001 | (bits >>> 9)) - 3;
    return uniform * WIDTHS[layer(bits)];
  }

  private static double density(double x) {
    return StrictMath.exp(-x * x / 2);
  }

  private static float[] widths() {
    double area = TAIL * density(TAIL) + Math.sqrt(Math.PI / 2) * Erf.erfc(TAIL / Math.sqrt(2));
    float[] widths = new float[LAYERS + 1];
    widths[0] = (float) (area / density(TAIL));
    double width = TAIL;
    for (int layer = 1; layer < LAYERS; layer++) {
      widths[layer] = (float) width;
      width = Math.sqrt(-2 * StrictMath.log(density(width) + area / width));
    }
    return widths;
  }
}
