package io.fadectl.measure.estimation;

import io.fadectl.model.fading.Sosf;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Numbers;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Holds a fitted distribution against the levels that it was fitted to. It asks whether the fit is
 * of any use, and not whether it is exact, as no real radio's log would be.
 */
final class FitCheck {
  /** The CDFs may be this far apart, beyond what chance and rounding explain. */
  private static final double TOLERANCE = 0.03;

  /**
   * A fitted CDF is further from that of n independent samples than this over √n once in 100 times.
   */
  private static final double CHANCE = 1.1;

  /** Levels may be off by half the step to which they were rounded, within these limits. */
  private static final double LEAST_SHIFT_DB = 0.6;

  private static final double MOST_SHIFT_DB = 3;

  private final double[] edges;
  private final double[] below;
  private final double shift;
  private final double limit;
  private final double zeros;
  private final Optional<String> cause;

  /** The levels are those that were read, and those after eq. 1. */
  FitCheck(
      EnvelopeFit envelope,
      double independentSamples,
      SampledLevels measured,
      SampledLevels normalised) {
    edges = envelope.edges();
    below = envelope.shares();
    Arrays.parallelPrefix(below, Double::sum);
    shift =
        Decibels.amplitudeRatio(
            Math.max(LEAST_SHIFT_DB, Math.min(MOST_SHIFT_DB, measured.stepDb() / 2)));
    limit = TOLERANCE + CHANCE / Math.sqrt(independentSamples);
    zeros = measured.shareOfZeros();
    cause = normalised.twoGroups().map(FitCheck::twoGroups).or(() -> atLimit(measured));
  }

  /** Why the levels do not follow the mean of these distributions; empty if they do. */
  Optional<String> mismatch(List<Sosf> fits) {
    double[] least = new double[edges.length];
    double[] most = new double[edges.length];
    for (Sosf fit : fits) {
      var cdf = new TabulatedCdf(fit.a(), fit.b());
      for (int i = 0; i < edges.length; i++) {
        least[i] += cdf.at(edges[i] / shift) / fits.size();
        most[i] += cdf.at(edges[i] * shift) / fits.size();
      }
    }
    IntToDoubleFunction apart = i -> Math.max(least[i] - below[i], below[i] - most[i] - zeros);
    return IntStream.range(0, edges.length)
        .boxed()
        .max(Comparator.comparingDouble(apart::applyAsDouble))
        .filter(i -> apart.applyAsDouble(i) > limit)
        .map(
            i ->
                "%s of the levels lie below %s dB against their local mean, where the fit has %s. %s"
                    .formatted(
                        percent(below[i]),
                        Numbers.fixed(2 * Decibels.ofPowerRatio(edges[i]), 1),
                        percent((least[i] + most[i]) / 2),
                        cause.orElse(causeByShape(fits))));
  }

  private static String causeByShape(List<Sosf> fits) {
    return fits.get(0).a() + fits.get(0).b() > 0.95 && fits.get(0).a() > 0.5
        ? "They spread more widely than any fading: the log may mix several links (--group-by),"
            + " hold powers where magnitudes were assumed (--unit), or change its mean faster"
            + " than --power-window"
        : "The radio may average its readings, change its gain or lose the weak packets, or the log"
            + " may mix several links (--group-by)";
  }

  private static String twoGroups(SampledLevels.Split split) {
    return "They fall into two groups about %s dB apart, with %s in the lower: the log may mix links (--group-by), or have a mark for lost packets, or the radio switches its gain or antenna"
        .formatted(Math.round(split.apartDb()), percent(split.lowerShare()));
  }

  private static Optional<String> atLimit(SampledLevels measured) {
    if (measured.pileUpAtLowest()) {
      return Optional.of(
          "Many have the very lowest value: the receiver may be at its noise floor, or that value"
              + " marks a lost packet");
    }
    return measured.pileUpAtHighest()
        ? Optional.of("Many have the very highest value: the receiver may be overloaded")
        : Optional.empty();
  }

  private static String percent(double share) {
    return Numbers.fixed(100 * share, 0) + "%";
  }
}
