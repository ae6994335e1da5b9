package io.fadectl.iq.filter;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link PlainFilterLoops} on the Vector API. Only {@link ReceiverFilter} loads it, by name,
 * because the module may be absent. A lane is one float of one sample, so the vectors' width
 * changes no bit. It has no state.
 */
public final class VectorFilterLoops implements FilterLoops {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
  private static final int LANES = FLOATS.length();

  /** The points in half of a kernel, and the floats that they span. */
  private static final int HALF = 8;

  private static final int STEP = 2 * HALF;

  /** Swapping a sample's parts and then applying these signs multiplies it by j. */
  private static final VectorShuffle<Float> SWAP = VectorShuffle.fromOp(FLOATS, i -> i ^ 1);

  private static final float[] SIGNS = {-1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1};

  /** Throws where the JDK would emulate an operation, which is slower than plain loops. */
  public VectorFilterLoops() {
    if (!Fused.IN_HARDWARE || LANES < 4 || LANES > STEP) {
      throw new UnsupportedOperationException("the processor's vectors do not suit");
    }
  }

  @Override
  public void interpolate(float[] kernel, float[] values, int from, int to, int floats) {
    for (int lane = 0; lane < STEP; lane += LANES) {
      interpolateLanes(kernel, values, from + lane, to + lane, floats);
    }
  }

  /** Four results that lie half a kernel apart share their loads: five serve eight products. */
  private static void interpolateLanes(
      float[] kernel, float[] values, int from, int to, int floats) {
    for (int i = 0; i < floats; i += 4 * STEP) {
      FloatVector y0 = FloatVector.zero(FLOATS);
      FloatVector y1 = y0;
      FloatVector y2 = y0;
      FloatVector y3 = y0;
      for (int k = 0; k < HALF; k++) {
        int at = from + i - 2 * k;
        FloatVector near = FloatVector.broadcast(FLOATS, kernel[k]);
        FloatVector far = FloatVector.broadcast(FLOATS, kernel[k + HALF]);
        FloatVector x0 = FloatVector.fromArray(FLOATS, values, at);
        FloatVector x1 = FloatVector.fromArray(FLOATS, values, at + STEP);
        FloatVector x2 = FloatVector.fromArray(FLOATS, values, at + 2 * STEP);
        y0 = x0.fma(near, FloatVector.fromArray(FLOATS, values, at - STEP).fma(far, y0));
        y1 = x1.fma(near, x0.fma(far, y1));
        y2 = x2.fma(near, x1.fma(far, y2));
        y3 = FloatVector.fromArray(FLOATS, values, at + 3 * STEP).fma(near, x2.fma(far, y3));
      }
      y0.intoArray(values, to + i);
      y1.intoArray(values, to + i + STEP);
      y2.intoArray(values, to + i + 2 * STEP);
      y3.intoArray(values, to + i + 3 * STEP);
    }
  }

  /** Two vectors of samples, u and v, share the weights. Their eight sums stay in registers. */
  @Override
  public void addWeighted(
      float[] weights, float[] values, int[] starts, float[] elapsed, float[] sums, int floats) {
    FloatVector signs = FloatVector.fromArray(FLOATS, SIGNS, 0);
    for (int i = 0; i < floats; i += 2 * LANES) {
      FloatVector uByReal = FloatVector.zero(FLOATS);
      FloatVector uByImaginary = uByReal;
      FloatVector uByRealSlope = uByReal;
      FloatVector uByImaginarySlope = uByReal;
      FloatVector vByReal = uByReal;
      FloatVector vByImaginary = uByReal;
      FloatVector vByRealSlope = uByReal;
      FloatVector vByImaginarySlope = uByReal;
      for (int signal = 0; signal < starts.length; signal++) {
        FloatVector u = FloatVector.fromArray(FLOATS, values, starts[signal] + i);
        FloatVector v = FloatVector.fromArray(FLOATS, values, starts[signal] + i + LANES);
        FloatVector weight = FloatVector.broadcast(FLOATS, weights[4 * signal]);
        uByReal = u.fma(weight, uByReal);
        vByReal = v.fma(weight, vByReal);
        weight = FloatVector.broadcast(FLOATS, weights[4 * signal + 1]);
        uByImaginary = u.fma(weight, uByImaginary);
        vByImaginary = v.fma(weight, vByImaginary);
        weight = FloatVector.broadcast(FLOATS, weights[4 * signal + 2]);
        uByRealSlope = u.fma(weight, uByRealSlope);
        vByRealSlope = v.fma(weight, vByRealSlope);
        weight = FloatVector.broadcast(FLOATS, weights[4 * signal + 3]);
        uByImaginarySlope = u.fma(weight, uByImaginarySlope);
        vByImaginarySlope = v.fma(weight, vByImaginarySlope);
      }
      FloatVector t = FloatVector.fromArray(FLOATS, elapsed, i);
      t.fma(uByImaginarySlope, uByImaginary)
          .rearrange(SWAP)
          .fma(signs, t.fma(uByRealSlope, uByReal))
          .add(FloatVector.fromArray(FLOATS, sums, i))
          .intoArray(sums, i);
      t = FloatVector.fromArray(FLOATS, elapsed, i + LANES);
      t.fma(vByImaginarySlope, vByImaginary)
          .rearrange(SWAP)
          .fma(signs, t.fma(vByRealSlope, vByReal))
          .add(FloatVector.fromArray(FLOATS, sums, i + LANES))
          .intoArray(sums, i + LANES);
    }
  }
}
