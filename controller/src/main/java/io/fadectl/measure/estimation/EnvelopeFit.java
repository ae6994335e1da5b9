package io.fadectl.measure.estimation;

import io.fadectl.model.fading.FadingState;
import io.fadectl.model.fading.Sosf;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.SimpleValueChecker;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.util.MathArrays;

/**
 * The empirical CDF of some envelope samples at unit power, and the SOSF parameters that fit it.
 * The CDF is taken at up to 40 of its quantiles, and a fit makes its increments most likely.
 */
final class EnvelopeFit {
  private static final int MAX_BINS = 40;

  /** The probability that a sample is an outlier, so that no single one can decide a fit. */
  private static final double OUTLIERS = 1e-3;

  /** Just below 1, because b = 1 is a constant envelope, which has no density. */
  static final double HIGHEST_B = 0.9999;

  private static final int MAX_EVALUATIONS = 10_000;

  /** The best fit within one subset. The misfit is the mean negative log-likelihood of a sample. */
  record Fit(FadingState state, double draw, double misfit) {
    Sosf sosf() {
      return new Sosf(state.a(draw), state.b(draw));
    }
  }

  private final double[] edges;
  private final double[] shares;
  private final double fourthMoment;
  private final double sixthMoment;

  /** Sorts the samples, of which at least one is positive. */
  EnvelopeFit(float[] samples) {
    Arrays.sort(samples);
    int n = samples.length;
    double[] sums = new double[3];
    for (float sample : samples) {
      double power = (double) sample * sample;
      sums[0] += power / n;
      sums[1] += power * power / n;
      sums[2] += power * power * power / n;
    }
    fourthMoment = sums[1] / Math.pow(sums[0], 2);
    sixthMoment = sums[2] / Math.pow(sums[0], 3);

    // The quantiles crowd in the tails. An edge lies between distinct values, so ties stay
    // together.
    int bins = Math.max(4, Math.min(MAX_BINS, n / 4));
    int[] cuts =
        IntStream.range(1, bins)
            .map(
                i -> nextChange(samples, (int) (n * Math.pow(Math.sin(Math.PI / 2 * i / bins), 2))))
            .filter(cut -> cut < n)
            .distinct()
            .toArray();
    edges =
        IntStream.of(cuts)
            .mapToDouble(cut -> (samples[cut - 1] + (double) samples[cut]) / 2 / Math.sqrt(sums[0]))
            .toArray();
    shares =
        IntStream.rangeClosed(0, cuts.length)
            .mapToDouble(
                i -> (double) ((i < cuts.length ? cuts[i] : n) - (i > 0 ? cuts[i - 1] : 0)) / n)
            .toArray();
  }

  /** The bins' upper edges, at unit power; the last bin has none. */
  double[] edges() {
    return edges.clone();
  }

  /** The share of the samples in each bin. */
  double[] shares() {
    return shares.clone();
  }

  /** Likewise for other samples, at their own unit power. */
  double[] sharesOf(float[] samples) {
    double power = 0;
    for (float sample : samples) {
      power += (double) sample * sample / samples.length;
    }
    double[] found = new double[shares.length];
    for (float sample : samples) {
      int at = Arrays.binarySearch(edges, sample / Math.sqrt(power));
      found[at < 0 ? -at - 1 : at] += 1.0 / samples.length;
    }
    return found;
  }

  /** The logarithm of each bin's probability over its share. */
  double[] logLikelihoods(double a, double b) {
    var cdf = new TabulatedCdf(a, b);
    double[] logs = new double[shares.length];
    double below = 0;
    for (int bin = 0; bin < shares.length; bin++) {
      double upTo = bin < edges.length ? cdf.at(edges[bin]) : 1;
      logs[bin] = Math.log((1 - OUTLIERS) * Math.max(0, upTo - below) / shares[bin] + OUTLIERS);
      below = upTo;
    }
    return logs;
  }

  /**
   * The best fit anywhere in the triangle a + b ≤ 1. The search starts from the moment estimate and
   * from each subset's fit, and the best result is kept.
   */
  Sosf fitFreely() {
    if (edges.length == 0) {
      return new Sosf(0, 1);
    }
    Stream<Sosf> starts =
        Stream.concat(
            Stream.of(fromMoments()),
            Stream.of(FadingState.values()).map(state -> fit(state).sosf()));
    return starts
        .map(this::descend)
        .min(Comparator.comparingDouble(sosf -> misfit(sosf.a(), sosf.b())))
        .orElseThrow();
  }

  /** Within one of the three subsets. */
  Fit fit(FadingState state) {
    if (edges.length == 0) {
      return new Fit(state, 1, state == FadingState.RICEAN ? 0 : 1);
    }
    DoubleUnaryOperator misfit = draw -> misfit(state.a(draw), state.b(draw));
    double highest = state == FadingState.RICEAN ? HIGHEST_B : 1;
    // E r⁴ = 2 − b² + 2a², solved on the subset.
    double start =
        switch (state) {
          case RICEAN -> Math.sqrt(Math.max(0, 2 - fourthMoment));
          case RDR -> Math.sqrt(Math.max(0, fourthMoment / 2 - 1));
          case MIXTURE -> Math.sqrt(2) * (2 - Math.sqrt(fourthMoment));
        };
    double draw = minimise(misfit, highest, Math.max(0.05, Math.min(0.95, start)));
    return new Fit(state, draw, misfit.applyAsDouble(draw));
  }

  /** Where a function is least, from 0 up to and including the highest value. */
  static double minimise(DoubleUnaryOperator function, double highest, double start) {
    double inside =
        new BrentOptimizer(1e-4, 1e-4)
            .optimize(
                new MaxEval(MAX_EVALUATIONS),
                new UnivariateObjectiveFunction(function::applyAsDouble),
                GoalType.MINIMIZE,
                new SearchInterval(0, highest, start))
            .getPoint();
    return Stream.of(0.0, highest, inside)
        .min(Comparator.comparingDouble(function::applyAsDouble))
        .orElseThrow();
  }

  /** Solves E r⁴ = 2 − b² + 2a² for a, and picks the b that comes closest to E r⁶. */
  private Sosf fromMoments() {
    return IntStream.range(0, 200)
        .mapToObj(
            i ->
                inTriangle(
                    Math.sqrt(Math.max(0, (fourthMoment - 2 + Math.pow(i / 200.0, 2)) / 2)),
                    i / 200.0))
        .min(Comparator.comparingDouble(this::momentError))
        .orElseThrow();
  }

  private double momentError(Sosf sosf) {
    double a = sosf.a();
    double b = sosf.b();
    return Math.abs(6 - 9 * b * b + 4 * b * b * b + 18 * a * a + 12 * a * a * a - sixthMoment)
        + 10 * Math.abs(2 - b * b + 2 * a * a - fourthMoment);
  }

  /**
   * Minimises the misfit by Nelder-Mead. A point outside the triangle gets the misfit of the
   * nearest point inside, plus a penalty that grows with the distance.
   */
  private Sosf descend(Sosf start) {
    var objective =
        new ObjectiveFunction(
            point -> {
              Sosf inside = inTriangle(point[0], point[1]);
              return misfit(inside.a(), inside.b())
                  + Math.pow(point[0] - inside.a(), 2)
                  + Math.pow(point[1] - inside.b(), 2);
            });
    double[] best =
        new SimplexOptimizer(new SimpleValueChecker(0, 1e-9, 100))
            .optimize(
                new MaxEval(MAX_EVALUATIONS),
                MaxIter.unlimited(),
                objective,
                GoalType.MINIMIZE,
                new InitialGuess(new double[] {start.a(), start.b()}),
                new NelderMeadSimplex(2, 0.03))
            .getPoint();
    return inTriangle(best[0], best[1]);
  }

  /** The mean negative log-likelihood of a sample, less that of a perfect fit. */
  double misfit(double a, double b) {
    return -MathArrays.linearCombination(shares, logLikelihoods(a, b));
  }

  private static Sosf inTriangle(double a, double b) {
    double excess = Math.max(0, a + b - 1) / 2;
    double insideB = Math.max(0, Math.min(HIGHEST_B, b - excess));
    return new Sosf(Math.max(0, Math.min(1 - insideB, a - excess)), insideB);
  }

  /** The first index from this one on, and after 0, whose value differs from the one before it. */
  private static int nextChange(float[] sorted, int from) {
    int index = Math.max(1, from);
    while (index < sorted.length && sorted[index] == sorted[index - 1]) {
      index++;
    }
    return index;
  }
}
