package io.fadectl.measure;

import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A few samples of a link, which span enough of its fading that no other fading is the same by
 * chance. Series are pairs of real and imaginary part.
 *
 * @param from its first sample
 * @param stride from one of its samples to the next
 */
public record Excerpt(int from, int stride) {
  private static final int SAMPLES = 32;
  private static final int COUNT = 5;

  /** Each spans this many independent samples. */
  private static final double INDEPENDENT = 12;

  /** Of the scattered power, that may be unexplained. A device's rounding leaves less. */
  private static final double MISMATCH = 1e-3;

  /** Spread from the first sample to the last; none if the record is too short. */
  public static List<Excerpt> of(int samples, double independent) {
    int stride = (int) Math.ceil(INDEPENDENT * samples / independent / SAMPLES);
    long room = samples - (long) SAMPLES * stride;
    return room < samples / 2
        ? List.of()
        : IntStream.range(0, COUNT)
            .mapToObj(i -> new Excerpt((int) (room * i / (COUNT - 1)), stride))
            .toList();
  }

  public int length() {
    return SAMPLES * stride;
  }

  /**
   * By how many samples later another series has this part of x, at any gain and phase. Of several
   * such shifts, it is the one that fits best.
   *
   * @param scattered the share of the power that is no steady line of sight
   */
  public OptionalInt shiftIn(float[] other, float[] x, double scattered, IntPredicate counts) {
    // A stretch that happens to be nearly all line of sight is like any other such stretch.
    double least =
        MISMATCH
            * Math.min(scattered, mismatch(x, x, from + stride * (from == 0 ? 1 : -1), SAMPLES));
    OptionalInt best = OptionalInt.empty();
    for (int at = 0; at + length() <= other.length / 2; at++) {
      // The first few samples rule nearly all places out.
      if (counts.test(at - from)
          && mismatch(x, other, at, 3) < Math.sqrt(least)
          && mismatch(x, other, at, SAMPLES) < least) {
        least = mismatch(x, other, at, SAMPLES);
        best = OptionalInt.of(at - from);
      }
    }
    return best;
  }

  /** One less the squared correlation; NaN if either is silent. */
  private double mismatch(float[] x, float[] y, int at, int count) {
    double real = 0;
    double imaginary = 0;
    double ofX = 0;
    double ofY = 0;
    for (int n = 0, i = 2 * from, k = 2 * at; n < count; n++, i += 2 * stride, k += 2 * stride) {
      real += (double) x[i] * y[k] + (double) x[i + 1] * y[k + 1];
      imaginary += (double) x[i + 1] * y[k] - (double) x[i] * y[k + 1];
      ofX += (double) x[i] * x[i] + (double) x[i + 1] * x[i + 1];
      ofY += (double) y[k] * y[k] + (double) y[k + 1] * y[k + 1];
    }
    return 1 - (real * real + imaginary * imaginary) / (ofX * ofY);
  }
}
