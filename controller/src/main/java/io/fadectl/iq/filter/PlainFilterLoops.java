package io.fadectl.iq.filter;

import java.util.Arrays;

/**
 * The filter's loops without the Vector API. Each term is first copied into place, as the JIT
 * vectorises only a loop whose arrays share one index.
 */
final class PlainFilterLoops implements FilterLoops {
  private final float[] term = new float[2 * BLOCK_SAMPLES];

  /** The signals' sums under the weights' real and imaginary parts, and then under the slopes'. */
  private final float[][] parts = new float[FLOATS_PER_WEIGHT][term.length];

  @Override
  public void interpolate(float[] kernel, float[] values, int from, int to, int floats) {
    float[] sum = parts[0];
    Arrays.fill(sum, 0, floats, 0);
    int half = kernel.length / 2;
    for (int k = 0; k < half; k++) {
      for (int point = k + half; point >= 0; point -= half) {
        System.arraycopy(values, from - 2 * point, term, 0, floats);
        addScaled(kernel[point], term, sum, floats);
      }
    }
    System.arraycopy(sum, 0, values, to, floats);
  }

  @Override
  public void addWeighted(
      float[] weights, float[] values, int[] starts, float[] elapsed, float[] sums, int floats) {
    for (float[] part : parts) {
      Arrays.fill(part, 0, floats, 0);
    }
    for (int signal = 0; signal < starts.length; signal++) {
      System.arraycopy(values, starts[signal], term, 0, floats);
      for (int part = 0; part < parts.length; part++) {
        addScaled(weights[FLOATS_PER_WEIGHT * signal + part], term, parts[part], floats);
      }
    }
    float[] byReal = parts[0];
    float[] byImaginary = parts[1];
    addProducts(elapsed, parts[2], byReal, floats);
    addProducts(elapsed, parts[3], byImaginary, floats);
    for (int i = 0; i < floats; i += 2) {
      sums[i] += byReal[i] - byImaginary[i + 1];
      sums[i + 1] += byReal[i + 1] + byImaginary[i];
    }
  }

  private static void addScaled(float weight, float[] x, float[] sum, int floats) {
    for (int i = 0; i < floats; i++) {
      sum[i] = Fused.multiplyAdd(weight, x[i], sum[i]);
    }
  }

  private static void addProducts(float[] x, float[] y, float[] sum, int floats) {
    for (int i = 0; i < floats; i++) {
      sum[i] = Fused.multiplyAdd(x[i], y[i], sum[i]);
    }
  }
}
