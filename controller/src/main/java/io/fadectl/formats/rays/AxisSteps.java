package io.fadectl.formats.rays;

import io.fadectl.formats.arrays.NumericArray;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.stat.descriptive.moment.Mean;

/**
 * How an array's values change along one axis, judged by a sample of them.
 *
 * @param step the mean distance between neighbours; NaN if there are none
 * @param bend the mean distance between neighbouring steps; NaN likewise
 * @param rises whether the real part never falls
 */
record AxisSteps(double step, double bend, boolean rises) {
  private static final int SAMPLES = 4096;

  /** A prime, so that the sample does not fall in with any axis. */
  private static final long SAMPLE_STRIDE = 2_147_483_647;

  /** Of delays in seconds, without the negative ones that fill unused places. */
  static AxisSteps ofDelays(NumericArray delaysS, int axis) {
    return of(delaysS, axis, at -> delaysS.real(at) >= 0);
  }

  /** Of the finite elements whose offsets pass the test. */
  static AxisSteps of(NumericArray array, int axis, LongPredicate counts) {
    long count = NumericArray.count(array.shape());
    LongFunction<Complex> value =
        at -> counts.test(at) ? new Complex(array.real(at), array.imaginary(at)) : Complex.NaN;
    var steps = new Mean();
    var bends = new Mean();
    boolean falls = false;
    for (long i = 0; i < Math.min(count, SAMPLES); i++) {
      long at = i * SAMPLE_STRIDE % count;
      long ahead = array.shape().get(axis) - 1 - array.index(at, axis);
      if (ahead > 0) {
        Complex next = value.apply(at + array.stride(axis));
        Complex step = next.subtract(value.apply(at));
        add(steps, step);
        falls |= step.getReal() < 0;
        if (ahead > 1) {
          add(bends, value.apply(at + 2 * array.stride(axis)).subtract(next).subtract(step));
        }
      }
    }
    return new AxisSteps(steps.getResult(), bends.getResult(), !falls);
  }

  /** Whether the values follow a curve. Independent values bend by 1.7 times their step. */
  boolean isSmooth() {
    return bend < step * 0.7;
  }

  private static void add(Mean mean, Complex difference) {
    if (Double.isFinite(difference.abs())) {
      mean.increment(difference.abs());
    }
  }
}
