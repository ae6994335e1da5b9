package io.fadectl.channel;

import java.util.Arrays;

/**
 * An endless sequence of rows of floats, computed on demand, of which the latest are remembered.
 * Every stage of the generator is one of these, so playing on and jumping are the same code.
 *
 * <p>A row holds one sample of many processes, side by side. Arithmetic on whole rows is what the
 * JIT turns into SIMD instructions, and no lane ever affects another.
 */
abstract class Rows {
  private static final long EMPTY = Long.MIN_VALUE;

  private final float[][] rows;
  private final long[] indices;

  /**
   * Sets up the memory.
   *
   * @param span how many consecutive rows a reader uses at a time
   */
  Rows(int span, int width) {
    int slots = Integer.highestOneBit(2 * span - 1);
    rows = new float[slots][width];
    indices = new long[slots];
    forget();
  }

  /** Overwrites the row. The result must depend on the index alone. */
  abstract void compute(long index, float[] row);

  /** The row, valid until one that is a span or more away is asked for. */
  final float[] get(long index) {
    int slot = (int) index & (rows.length - 1);
    if (indices[slot] != index) {
      compute(index, rows[slot]);
      indices[slot] = index;
    }
    return rows[slot];
  }

  final int width() {
    return rows[0].length;
  }

  final void forget() {
    Arrays.fill(indices, EMPTY);
  }

  /** Sets out to the sum of weights[i] × row(first + i). The weights come in fours. */
  final void filter(long first, float[] weights, float[] out) {
    Arrays.fill(out, 0);
    for (int i = 0; i < weights.length; i += 4) {
      long at = first + i;
      addFour(get(at), get(at + 1), get(at + 2), get(at + 3), weights, i, out);
    }
  }

  /** Java 17 vectorises only short loops that use one index for all arrays. Measure any change. */
  private static void addFour(
      float[] a, float[] b, float[] c, float[] d, float[] weights, int offset, float[] out) {
    float wa = weights[offset];
    float wb = weights[offset + 1];
    float wc = weights[offset + 2];
    float wd = weights[offset + 3];
    for (int i = 0; i < out.length; i++) {
      out[i] += wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i];
    }
  }
}
