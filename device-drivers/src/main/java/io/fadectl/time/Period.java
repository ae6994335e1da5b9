package io.fadectl.time;

import java.math.BigInteger;

/**
 * The spacing of a regular series of instants, as an exact fraction of nanoseconds. Instant n is
 * computed from n alone, so no rounding accumulates, however long a run lasts.
 *
 * <p>Times and indices must stay below 2^62.
 */
public record Period(long numeratorNs, long denominator) {
  private static final long LARGEST_TERM = 1L << 60;
  private static final long LARGEST_DENOMINATOR = 1_000_000_000_000_000L;

  /** Reduces the fraction. A period is at least 1 ns. */
  public Period {
    if (denominator < 1
        || denominator > LARGEST_DENOMINATOR
        || numeratorNs < denominator
        || numeratorNs > LARGEST_TERM) {
      throw new IllegalArgumentException(
          "a period of " + numeratorNs + "/" + denominator + " ns is out of range");
    }
    long divisor = BigInteger.valueOf(numeratorNs).gcd(BigInteger.valueOf(denominator)).longValue();
    numeratorNs /= divisor;
    denominator /= divisor;
  }

  public static Period ofNs(long periodNs) {
    return new Period(periodNs, 1);
  }

  /** The period of a rate, which is first rounded to a whole number of microhertz. */
  public static Period ofHz(double rateHz) {
    return new Period(1_000_000_000_000_000L, Math.round(rateHz * 1e6));
  }

  public double hz() {
    return 1e9 * denominator / numeratorNs;
  }

  public double ns() {
    return (double) numeratorNs / denominator;
  }

  /** The time of an instant, rounded down to a whole nanosecond. Instant 0 is at time 0. */
  public long timeNs(long index) {
    return floorOfProduct(index, numeratorNs, denominator);
  }

  /** The first instant at or after the time: also how many instants lie in [0, timeNs). */
  public long countBefore(long timeNs) {
    return -floorOfProduct(-timeNs, denominator, numeratorNs);
  }

  /** The last instant at or before the time. */
  public long indexAt(long timeNs) {
    return countBefore(timeNs + 1) - 1;
  }

  /**
   * floor(a × b / c), where a × b may not fit a long. The estimate in doubles leaves a remainder
   * that does fit, so wrapping arithmetic gives that remainder exactly.
   */
  private static long floorOfProduct(long a, long b, long c) {
    long estimate = (long) ((double) a * b / c);
    return estimate + Math.floorDiv(a * b - estimate * c, c);
  }
}
