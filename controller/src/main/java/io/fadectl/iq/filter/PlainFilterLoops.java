package io.fadectl.iq.filter;

import static io.fadectl.iq.filter.Fused.multiplyAdd;

import java.util.Arrays;

/**
 * The filter's loops without the Vector API. Each term is first copied into place, as the JIT
 * vectorises only a loop whose arrays share one index.
 */
final class PlainFilterLoops implements FilterLoops {
  private final float[][] terms = new float[4][2 * BLOCK_SAMPLES];

  private final float[][] parts = new float[SUMS][2 * BLOCK_SAMPLES];

  @Override
  public void interpolate(
      float[] weights, float[] values, int[] starts, int[] results, int floats) {
    sum(weights, values, starts, floats);
    for (int part = 0; part < SUMS; part++) {
      System.arraycopy(parts[part], 0, values, results[part], floats);
    }
  }

  @Override
  public void addWeighted(
      float[] weights, float[] values, int[] starts, float[] elapsed, float[] sums, int floats) {
    sum(weights, values, starts, floats);
    float[] byReal = parts[0];
    float[] byImaginary = parts[1];
    addProducts(elapsed, parts[2], byReal, floats);
    addProducts(elapsed, parts[3], byImaginary, floats);
    for (int i = 0; i < floats; i += 2) {
      sums[i] += byReal[i] - byImaginary[i + 1];
      sums[i + 1] += byReal[i + 1] + byImaginary[i];
    }
  }

  /** Sets the parts to the weighted sums. */
  private void sum(float[] weights, float[] values, int[] starts, int floats) {
    for (float[] part : parts) {
      Arrays.fill(part, 0, floats, 0);
    }
    for (int signal = 0, taken; signal < starts.length; signal += taken) {
      taken = signal + terms.length <= starts.length ? terms.length : 1;
      for (int i = 0; i < taken; i++) {
        System.arraycopy(values, starts[signal + i], terms[i], 0, floats);
      }
      for (int part = 0; part < SUMS; part++) {
        if (taken == 1) {
          addScaled(weights[SUMS * signal + part], terms[0], parts[part], floats);
        } else {
          addFourScaled(weights, SUMS * signal + part, parts[part], floats);
        }
      }
    }
  }

  /** As four calls of {@link #addScaled}, with a quarter of their stores. */
  private void addFourScaled(float[] weights, int at, float[] sum, int floats) {
    float a = weights[at];
    float b = weights[at + SUMS];
    float c = weights[at + 2 * SUMS];
    float d = weights[at + 3 * SUMS];
    float[] w = terms[0];
    float[] x = terms[1];
    float[] y = terms[2];
    float[] z = terms[3];
    for (int i = 0; i < floats; i++) {
      sum[i] =
          multiplyAdd(
              d, z[i], multiplyAdd(c, y[i], multiplyAdd(b, x[i], multiplyAdd(a, w[i], sum[i]))));
    }
  }

  private static void addScaled(float weight, float[] x, float[] sum, int floats) {
    for (int i = 0; i < floats; i++) {
      sum[i] = multiplyAdd(weight, x[i], sum[i]);
    }
  }

  private static void addProducts(float[] x, float[] y, float[] sum, int floats) {
    for (int i = 0; i < floats; i++) {
      sum[i] = multiplyAdd(x[i], y[i], sum[i]);
    }
  }
}
