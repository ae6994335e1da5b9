package io.fadectl.model.kernel;

import static io.fadectl.model.kernel.FrameWeights.PITCH;
import static io.fadectl.model.kernel.KnotWindow.ROW;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link PlainLoops} on the Vector API, operation for operation. Only {@link LoopChoice} loads it,
 * by name, because the module may be absent.
 *
 * <p>All vectors have 256 bits, which is four taps. The methods are short and pass no vectors to
 * each other, since a vector that the JIT cannot follow becomes an object on the heap. A loop over
 * frames calls no method of ours, which the JIT might leave as a call.
 */
public final class VectorLoops implements Loops {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_256;
  private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_256;
  private static final int LANES = 8;
  private static final int DOUBLE_LANES = 4;

  /** Swapping a tap's parts and then applying these signs multiplies it by j. */
  private static final VectorShuffle<Float> SWAP = VectorShuffle.fromOp(FLOATS, i -> i ^ 1);

  private static final float[] SIGNS = {-1, 1, -1, 1, -1, 1, -1, 1};

  /** Throws if the processor's vectors are narrower, as the JDK would then emulate them. */
  public VectorLoops() {
    if (FloatVector.SPECIES_PREFERRED.length() < LANES) {
      throw new UnsupportedOperationException("the processor's vectors are too narrow");
    }
  }

  @Override
  public void filter(
      float[] weights, float[] in, int from, int width, int floats, float[] out, int at) {
    Arrays.fill(out, at, at + floats + SLACK, -0f);
    for (int k = 0; k < weights.length; k += 4) {
      addFourTerms(weights, k, in, from + k * width, width, floats, out, at);
    }
  }

  private static void addFourTerms(
      float[] weights, int k, float[] in, int from, int width, int floats, float[] out, int at) {
    float a = weights[k];
    float b = weights[k + 1];
    float c = weights[k + 2];
    float d = weights[k + 3];
    int second = from + width;
    int third = second + width;
    int fourth = third + width;
    for (int i = 0; i < floats; i += LANES) {
      FloatVector.fromArray(FLOATS, in, from + i)
          .mul(a)
          .add(FloatVector.fromArray(FLOATS, in, second + i).mul(b))
          .add(FloatVector.fromArray(FLOATS, in, third + i).mul(c))
          .add(FloatVector.fromArray(FLOATS, in, fourth + i).mul(d))
          .add(FloatVector.fromArray(FLOATS, out, at + i))
          .intoArray(out, at + i);
    }
  }

  @Override
  public void weigh(double[] pastKnot, int count, float[] weights) {
    weighPair(pastKnot, count, weights, 0, 0, 1, 2, -1.0 / 120);
    weighPair(pastKnot, count, weights, 1, 0, 2, 1, 1.0 / 24);
    weighPair(pastKnot, count, weights, 2, 1, 2, 0, -1.0 / 12);
  }

  /**
   * Sets the weights of a knot and of its mirror image. The knots lie in pairs at u = −n and n + 1:
   * {@code own} is the n of these two, and the weights vanish at the pairs {@code one} and {@code
   * other}.
   */
  private static void weighPair(
      double[] pastKnot,
      int count,
      float[] weights,
      int knot,
      double one,
      double other,
      double own,
      double scale) {
    int at = knot * PITCH;
    int mirroredAt = (KnotWindow.SPAN - 1 - knot) * PITCH;
    for (int i = 0; i < count; i += DOUBLE_LANES) {
      DoubleVector u = DoubleVector.fromArray(DOUBLES, pastKnot, i);
      DoubleVector product = u.add(one).mul(u.sub(one + 1)).mul(u.add(other).mul(u.sub(other + 1)));
      ((FloatVector) product.mul(u.sub(own + 1)).mul(scale).convert(VectorOperators.D2F, 0))
          .intoArray(weights, at + i);
      ((FloatVector) product.mul(u.add(own)).mul(-scale).convert(VectorOperators.D2F, 0))
          .intoArray(weights, mirroredAt + i);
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
    for (int column = 0; column < window.width; column += LANES) {
      mixFourTaps(g1, factors, w1, w2, scales, window, from, to, column);
    }
  }

  private static void mixFourTaps(
      ProcessKnots g1,
      ProcessKnots factors,
      float w1,
      float w2,
      float[] scales,
      KnotWindow window,
      int from,
      int to,
      int column) {
    int width = window.width;
    int at = KnotWindow.offsetOf(column);
    float[] f = factors.values;
    FloatVector signs = FloatVector.fromArray(FLOATS, SIGNS, 0);
    for (int row = from; row < to; row++) {
      int g2At = factors.offsetOf(row);
      float twice = scales[row] * w2;
      float g3Imaginary = twice * f[g2At + width + 1];
      float g3Real = twice * f[g2At + width];
      FloatVector g2 = FloatVector.fromArray(FLOATS, f, g2At + column);
      g2.mul(g3Real)
          .add(g2.rearrange(SWAP).mul(signs).mul(g3Imaginary))
          .add(
              FloatVector.fromArray(FLOATS, g1.values, g1.offsetOf(row) + column)
                  .mul(scales[row] * w1))
          .add(0f)
          .intoArray(window.values, at + row * ROW);
    }
  }

  @Override
  public void interpolate(KnotWindow window, FrameWeights weights, int from, int to, Turn turn) {
    for (int column = 0; column < window.width; column += LANES) {
      interpolateFourTaps(window, weights, from, to, turn, column);
    }
  }

  private static void interpolateFourTaps(
      KnotWindow window, FrameWeights weights, int from, int to, Turn turn, int column) {
    float[] v = window.values;
    float[] w = weights.values;
    float[] rows = turn.rows;
    int pitch = turn.pitch;
    int at = turn.offsetOf(from) + column;
    int origin = KnotWindow.offsetOf(column) - (int) window.firstKnot * ROW;
    for (int frame = from; frame < to; frame++, at += pitch) {
      int i = origin + (int) weights.knots[frame] * ROW;
      // With the last row read first, the JIT checks the array's bounds only twice.
      FloatVector last = FloatVector.fromArray(FLOATS, v, i + 5 * ROW).mul(w[frame + 5 * PITCH]);
      FloatVector.fromArray(FLOATS, v, i)
          .mul(w[frame])
          .add(FloatVector.fromArray(FLOATS, v, i + ROW).mul(w[frame + PITCH]))
          .add(FloatVector.fromArray(FLOATS, v, i + 2 * ROW).mul(w[frame + 2 * PITCH]))
          .add(FloatVector.fromArray(FLOATS, v, i + 3 * ROW).mul(w[frame + 3 * PITCH]))
          .add(FloatVector.fromArray(FLOATS, v, i + 4 * ROW).mul(w[frame + 4 * PITCH]))
          .add(last)
          .intoArray(rows, at);
    }
  }

  @Override
  public void scale(double[] gains, int floats, int from, int to, Turn turn) {
    float[] rows = turn.rows;
    int pitch = turn.pitch;
    for (int column = 0; column < floats; column += LANES) {
      for (int frame = from, at = turn.offsetOf(from) + column; frame < to; frame++, at += pitch) {
        FloatVector.fromArray(FLOATS, rows, at).mul((float) gains[frame]).intoArray(rows, at);
      }
    }
  }
}
