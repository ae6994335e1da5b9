package io.fadectl.iq.filter;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link PlainFilterLoops} on the Vector API. Only {@link VectorWarmUp} loads it, by name, because
 * the module may be absent. A lane is one float of one sample, so the vectors' width changes no
 * bit. It has no state.
 *
 * <p>In each loop two vectors of samples, u and v, share the weights, and their eight sums stay in
 * registers. The loops share no method, since a vector that the JIT cannot follow becomes an object
 * on the heap.
 */
public final class VectorFilterLoops implements FilterLoops {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
  private static final int LANES = FLOATS.length();

  /** Swapping a sample's parts and then applying these signs multiplies it by j. */
  private static final VectorShuffle<Float> SWAP = VectorShuffle.fromOp(FLOATS, i -> i ^ 1);

  private static final float[] SIGNS = {-1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1};

  /** Throws where the JDK would emulate an operation, which is slower than plain loops. */
  public VectorFilterLoops() {
    if (!Fused.IN_HARDWARE || LANES < 4 || LANES > SIGNS.length) {
      throw new UnsupportedOperationException("the processor's vectors do not suit");
    }
  }

  @Override
  public void interpolate(
      float[] weights, float[] values, int[] starts, int[] results, int floats) {
    for (int i = 0; i < floats; i += 2 * LANES) {
      FloatVector u0 = FloatVector.zero(FLOATS);
      FloatVector u1 = u0;
      FloatVector u2 = u0;
      FloatVector u3 = u0;
      FloatVector v0 = u0;
      FloatVector v1 = u0;
      FloatVector v2 = u0;
      FloatVector v3 = u0;
      for (int signal = 0; signal < starts.length; signal++) {
        FloatVector u = FloatVector.fromArray(FLOATS, values, starts[signal] + i);
        FloatVector v = FloatVector.fromArray(FLOATS, values, starts[signal] + i + LANES);
        FloatVector weight = FloatVector.broadcast(FLOATS, weights[SUMS * signal]);
        u0 = u.fma(weight, u0);
        v0 = v.fma(weight, v0);
        weight = FloatVector.broadcast(FLOATS, weights[SUMS * signal + 1]);
        u1 = u.fma(weight, u1);
        v1 = v.fma(weight, v1);
        weight = FloatVector.broadcast(FLOATS, weights[SUMS * signal + 2]);
        u2 = u.fma(weight, u2);
        v2 = v.fma(weight, v2);
        weight = FloatVector.broadcast(FLOATS, weights[SUMS * signal + 3]);
        u3 = u.fma(weight, u3);
        v3 = v.fma(weight, v3);
      }
      u0.intoArray(values, results[0] + i);
      v0.intoArray(values, results[0] + i + LANES);
      u1.intoArray(values, results[1] + i);
      v1.intoArray(values, results[1] + i + LANES);
      u2.intoArray(values, results[2] + i);
      v2.intoArray(values, results[2] + i + LANES);
      u3.intoArray(values, results[3] + i);
      v3.intoArray(values, results[3] + i + LANES);
    }
  }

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
        FloatVector weight = FloatVector.broadcast(FLOATS, weights[SUMS * signal]);
        uByReal = u.fma(weight, uByReal);
        vByReal = v.fma(weight, vByReal);
        weight = FloatVector.broadcast(FLOATS, weights[SUMS * signal + 1]);
        uByImaginary = u.fma(weight, uByImaginary);
        vByImaginary = v.fma(weight, vByImaginary);
        weight = FloatVector.broadcast(FLOATS, weights[SUMS * signal + 2]);
        uByRealSlope = u.fma(weight, uByRealSlope);
        vByRealSlope = v.fma(weight, vByRealSlope);
        weight = FloatVector.broadcast(FLOATS, weights[SUMS * signal + 3]);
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
