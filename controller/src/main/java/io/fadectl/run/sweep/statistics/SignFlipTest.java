package io.fadectl.run.sweep.statistics;

import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/**
 * Fisher's randomisation test for paired differences. If nothing has changed, each difference is as
 * likely to have the other sign. That makes the test exact for any distribution, also for counts
 * that are mostly equal, where Student's test is not.
 */
final class SignFlipTest {
  /** Enough random flips that this many would be as extreme as a sum that is just significant. */
  private static final int EXTREME_FLIPS = 100;

  private SignFlipTest() {}

  /** Whether so many differences could be significant at all: 2^−n must be well under the risk. */
  static boolean canDecide(int differences, double risk) {
    return differences >= leastDifferences(risk);
  }

  static int leastDifferences(double risk) {
    return (int) Math.ceil(Math.log(risk / 2) / Math.log(0.5));
  }

  /** Whether the sum is lower than chance would make it, but for a one-sided risk. */
  static boolean isNegative(double[] differences, double risk) {
    double[] terms = DoubleStream.of(differences).filter(term -> term != 0).toArray();
    double sum = DoubleStream.of(terms).sum();
    double squares = DoubleStream.of(terms).map(term -> term * term).sum();
    if (sum >= 0) {
      return false;
    }
    // Hoeffding's bound on the probability settles a clear case without any flips.
    if (Math.exp(-sum * sum / (2 * squares)) <= risk) {
      return true;
    }
    double tie = sum + 1e-9 * Math.sqrt(squares);
    var random = new SplittableRandom(0);
    int extreme = 1; // the observed signs themselves
    for (long flips = 1; flips < EXTREME_FLIPS / risk && extreme <= EXTREME_FLIPS; flips++) {
      extreme += sumWithRandomSigns(terms, random) <= tie ? 1 : 0;
    }
    return extreme <= EXTREME_FLIPS;
  }

  /** Takes 64 signs from one random number, and does not branch on them. */
  private static double sumWithRandomSigns(double[] terms, SplittableRandom random) {
    double sum = 0;
    for (int first = 0; first < terms.length; first += Long.SIZE) {
      long signs = random.nextLong();
      for (int i = first; i < Math.min(first + Long.SIZE, terms.length); i++, signs <<= 1) {
        sum += Math.abs(terms[i]) * ((signs >> 63) | 1);
      }
    }
    return sum;
  }
}
