package io.fadectl.measure.estimation;

import io.fadectl.model.fading.Sosf;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * Which a and b a link's samples allow, by the ratio of their likelihood to the best fit's.
 *
 * <p>Samples depend on their neighbours in time and frequency, so the ratio counts only as many as
 * are independent. That number comes from how the ratio scatters between batches of the record.
 */
final class FitIntervals {
  private static final double CONFIDENCE = 0.95;

  private static final int MOST_BATCHES = 40;
  private static final int LEAST_BATCHES = 8;

  /**
   * The correction of eq. 1's bias may be off by this share of itself, as fading's correlation has
   * a long tail.
   */
  private static final double CORRECTION_ERROR = 0.25;

  private static final int BISECTIONS = 12;

  private final EnvelopeFit envelope;
  private final Sosf best;
  private final double[] shares;
  private final double[] atBest;
  private final double[] correction;
  private final List<double[]> batches;
  private final double independentSamples;

  /**
   * For the envelope of all that fading.
   *
   * @param leastBatch time samples that hardly depend on as many before them
   * @param independentSamples in all; it is used if there are too few batches
   */
  FitIntervals(
      NormalisedFading fading,
      EnvelopeFit envelope,
      Sosf best,
      int leastBatch,
      double independentSamples) {
    this.envelope = envelope;
    this.best = best;
    this.independentSamples = independentSamples;
    int times = fading.plain().times();
    shares = envelope.shares();
    atBest = envelope.logLikelihoods(best.a(), Math.min(EnvelopeFit.HIGHEST_B, best.b()));
    correction =
        MathArrays.ebeSubtract(shares, envelope.sharesOf(fading.plain().samples(0, times)));
    int count = Math.min(MOST_BATCHES, times / leastBatch);
    batches =
        IntStream.range(0, count < LEAST_BATCHES ? 0 : count)
            .mapToObj(i -> envelope.sharesOf(fading.corrected(i * (times / count), times / count)))
            .toList();
  }

  /** Whether the samples leave these parameters possible, at a confidence such as 0.95. */
  boolean allow(Sosf sosf, double confidence) {
    return isWithin(sosf, deviations(confidence));
  }

  private double deviations(double confidence) {
    return new TDistribution(null, batches.isEmpty() ? MOST_BATCHES : batches.size() - 1)
        .inverseCumulativeProbability((1 + confidence) / 2);
  }

  private boolean isWithin(Sosf sosf, double deviations) {
    double[] ratios = MathArrays.ebeSubtract(atBest, envelope.logLikelihoods(sosf.a(), sosf.b()));
    double mean = MathArrays.linearCombination(shares, ratios);
    double ofOneSample =
        MathArrays.linearCombination(shares, MathArrays.ebeMultiply(ratios, ratios)) - mean * mean;
    double ofMean =
        batches.isEmpty()
            ? ofOneSample / independentSamples
            : StatUtils.variance(
                    batches.stream()
                        .mapToDouble(batch -> MathArrays.linearCombination(batch, ratios))
                        .toArray())
                / batches.size();
    double ofCorrection =
        Math.pow(CORRECTION_ERROR * MathArrays.linearCombination(correction, ratios), 2);

    return 2 * mean * ofOneSample <= deviations * deviations * (ofMean + ofCorrection);
  }

  Estimate.Interval ofA() {
    DoubleFunction<Sosf> likeliest =
        a -> likeliest(share -> new Sosf(a, share * Math.min(EnvelopeFit.HIGHEST_B, 1 - a)));
    return new Estimate.Interval(bound(best.a(), 0, likeliest), bound(best.a(), 1, likeliest));
  }

  Estimate.Interval ofB() {
    DoubleFunction<Sosf> likeliest =
        b -> likeliest(share -> new Sosf(share * (1 - b), Math.min(EnvelopeFit.HIGHEST_B, b)));
    return new Estimate.Interval(bound(best.b(), 0, likeliest), bound(best.b(), 1, likeliest));
  }

  /** How far one parameter can go from its best value towards an end, while the other adapts. */
  private double bound(double from, double end, DoubleFunction<Sosf> likeliest) {
    double deviations = deviations(CONFIDENCE);
    if (isWithin(likeliest.apply(end), deviations)) {
      return end;
    }
    double allowed = from;
    double refused = end;
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (allowed + refused) / 2;
      if (isWithin(likeliest.apply(middle), deviations)) {
        allowed = middle;
      } else {
        refused = middle;
      }
    }
    return refused;
  }

  /** The likeliest point of a line, which runs from 0 to 1. */
  private Sosf likeliest(DoubleFunction<Sosf> line) {
    return line.apply(
        EnvelopeFit.minimise(
            at -> envelope.misfit(line.apply(at).a(), line.apply(at).b()), 1, 0.5));
  }
}
