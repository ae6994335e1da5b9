package io.fadectl.model.kernel;

import static io.fadectl.model.kernel.FrameWeights.PITCH;
import static io.fadectl.model.kernel.KnotWindow.ROW;

import java.util.Arrays;

/** The kernel's inner loops in plain Java. */
final class PlainLoops implements Loops {
  /** The filter's input, shifted by 0 to 3 samples, and its sums. */
  private float[][] terms = new float[4][0];

  private float[] sums = new float[0];

  /**
   * The JIT vectorises a loop only if all its arrays have one index. So each of a group's four
   * terms has a copy of the input, and the sums move along with the group.
   */
  @Override
  public void filter(
      float[] weights, float[] in, int from, int width, int floats, float[] out, int at) {
    int length = (weights.length - 4) * width + floats;
    if (sums.length < length) {
      terms = new float[4][2 * length];
      sums = new float[2 * length];
    }
    for (int term = 0; term < 4; term++) {
      System.arraycopy(in, from + term * width, terms[term], 0, length);
    }
    // Adding to a negative zero changes no bit.
    Arrays.fill(sums, 0, floats, -0f);
    for (int k = 0; k < weights.length; k += 4) {
      System.arraycopy(sums, Math.max(0, k - 4) * width, sums, k * width, floats);
      addFourTerms(weights, k, k * width, k * width + floats);
    }
    System.arraycopy(sums, length - floats, out, at, floats);
  }

  private void addFourTerms(float[] weights, int k, int from, int to) {
    float a = weights[k];
    float b = weights[k + 1];
    float c = weights[k + 2];
    float d = weights[k + 3];
    float[] first = terms[0];
    float[] second = terms[1];
    float[] third = terms[2];
    float[] fourth = terms[3];
    for (int i = from; i < to; i++) {
      sums[i] += a * first[i] + b * second[i] + c * third[i] + d * fourth[i];
    }
  }

  @Override
  public void weigh(double[] pastKnot, int count, float[] weights) {
    for (int i = 0; i < count; i++) {
      double u = pastKnot[i];
      // Each of these vanishes at two of the knots.
      double inner = u * (u - 1);
      double middle = (u + 1) * (u - 2);
      double outer = (u + 2) * (u - 3);
      weights[i] = (float) (inner * middle * (u - 3) * (-1.0 / 120));
      weights[i + PITCH] = (float) (inner * outer * (u - 2) * (1.0 / 24));
      weights[i + 2 * PITCH] = (float) (middle * outer * (u - 1) * (-1.0 / 12));
      weights[i + 3 * PITCH] = (float) (middle * outer * u * (1.0 / 12));
      weights[i + 4 * PITCH] = (float) (inner * outer * (u + 1) * (-1.0 / 24));
      weights[i + 5 * PITCH] = (float) (inner * middle * (u + 2) * (1.0 / 120));
    }
  }

  @Override
  public void mix(
      ProcessKnots g1,
      ProcessKnots factors,
      float w1,
      float w2,
      float[] scales,
      KnotWindow window,
      int from,
      int to) {
    int width = window.width;
    float[] single = g1.values;
    float[] twice = factors.values;
    float[] out = window.values;
    for (int row = from; row < to; row++) {
      int g1At = g1.offsetOf(row);
      int g2At = factors.offsetOf(row);
      float weight = scales[row] * w1;
      float g3Real = scales[row] * w2 * twice[g2At + width];
      float g3Imaginary = scales[row] * w2 * twice[g2At + width + 1];
      for (int i = 0; i != width; i += 2) {
        float g2Imaginary = twice[g2At + i + 1];
        float g2Real = twice[g2At + i];
        float imaginary =
            weight * single[g1At + i + 1] + (g2Real * g3Imaginary + g2Imaginary * g3Real);
        float real = weight * single[g1At + i] + (g2Real * g3Real - g2Imaginary * g3Imaginary);
        int at = KnotWindow.offsetOf(i) + row * ROW;
        // Adding to 0 leaves no zero negative.
        out[at + 1] = 0 + imaginary;
        out[at] = 0 + real;
      }
    }
  }

  @Override
  public void interpolate(KnotWindow window, FrameWeights weights, int from, int to, Turn turn) {
    for (int i = 0; i < window.width; i += 2) {
      interpolateTap(window, weights, from, to, turn, i);
    }
  }

  private static void interpolateTap(
      KnotWindow window, FrameWeights weights, int from, int to, Turn turn, int column) {
    float[] v = window.values;
    int origin = KnotWindow.offsetOf(column) - (int) window.firstKnot * ROW;
    int at = turn.offsetOf(from) + column;
    for (int frame = from; frame < to; frame++, at += turn.pitch) {
      int i = origin + (int) weights.knots[frame] * ROW;
      float a = weights.of(frame, 0);
      float b = weights.of(frame, 1);
      float c = weights.of(frame, 2);
      float d = weights.of(frame, 3);
      float e = weights.of(frame, 4);
      float f = weights.of(frame, 5);
      // With the last element read first, the JIT checks the array's bounds only twice.
      float last = f * v[i + 5 * ROW + 1];
      float real =
          a * v[i]
              + b * v[i + ROW]
              + c * v[i + 2 * ROW]
              + d * v[i + 3 * ROW]
              + e * v[i + 4 * ROW]
              + f * v[i + 5 * ROW];
      turn.rows[at + 1] =
          a * v[i + 1]
              + b * v[i + ROW + 1]
              + c * v[i + 2 * ROW + 1]
              + d * v[i + 3 * ROW + 1]
              + e * v[i + 4 * ROW + 1]
              + last;
      turn.rows[at] = real;
    }
  }

  @Override
  public void scale(double[] gains, int floats, int from, int to, Turn turn) {
    for (int frame = from; frame < to; frame++) {
      int at = turn.offsetOf(frame);
      float gain = (float) gains[frame];
      for (int i = 0; i != floats; i += 2) {
        turn.rows[at + i] *= gain;
        turn.rows[at + i + 1] *= gain;
      }
    }
  }
}
