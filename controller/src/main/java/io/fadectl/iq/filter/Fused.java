package io.fadectl.iq.filter;

import io.fadectl.VectorApi;

/** a · b + c with one rounding, on any processor. */
final class Fused {
  /** Without the instruction, {@link Math#fma} takes a thousand times as long. */
  static final boolean IN_HARDWARE = VectorApi.hasVmOption("UseFMA", "true");

  private Fused() {}

  static float multiplyAdd(float a, float b, float c) {
    return IN_HARDWARE ? Math.fma(a, b, c) : inDoubles(a, b, c);
  }

  /**
   * The product is exact. An inexact sum is rounded to an odd double, so that rounding it again to
   * a float does no harm (Boldo and Melquiond, 2008).
   */
  static float inDoubles(float a, float b, float c) {
    double product = (double) a * b;
    double sum = product + c;
    double ofC = sum - product;
    double error = (product - (sum - ofC)) + (c - ofC);
    if (Math.abs(error) > 0 && (Double.doubleToRawLongBits(sum) & 1) == 0) {
      sum = error > 0 ? Math.nextUp(sum) : Math.nextDown(sum);
    }
    return (float) sum;
  }
}
