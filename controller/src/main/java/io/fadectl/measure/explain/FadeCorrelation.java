package io.fadectl.measure.explain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/**
 * Correlates the losses in a part of a log with the fades in a part of a recording, at every
 * offset. Both are taken against their own moving average, so that one long outage or a ramp of
 * loss, which would fit at many offsets, counts for little.
 */
final class FadeCorrelation {
  /** The threshold is not known yet, so a fade is tried as each of these shares of the time. */
  static final double[] FADE_SHARES = {0.01, 0.04, 0.15, 0.4, 0.8};

  private static final double FADE_EDGE_DB = 1;
  private static final int DIPS_AVERAGED = 8;
  private static final int MOST_RIVALS = 40;
  private static final int LEAST_RIVALS = 8;

  /**
   * The offset that fits best.
   *
   * @param chance that unrelated losses would give a peak which stands out so far
   * @param elapsed the part of the recording that the compared part of the log covers
   */
  record Peak(LogClock clock, double chance, Span elapsed) {}

  private final Span log;
  private final Span elapsed;
  private final double stepS;
  private final int stepsPerDip;
  private final int logSteps;
  private final int recordedSteps;
  private final int size;

  FadeCorrelation(Span log, Span elapsed, double stepS, double dipIntervalS) {
    this.log = log;
    this.elapsed = elapsed;
    this.stepS = stepS;
    stepsPerDip = (int) Math.ceil(dipIntervalS / stepS);
    logSteps = 1 + (int) (log.lengthS() / stepS);
    recordedSteps = Math.max(1, (int) (elapsed.lengthS() / stepS));
    size = 2 * Integer.highestOneBit(logSteps + recordedSteps);
  }

  /** The most convincing peak for any of the {@link #FADE_SHARES}. */
  Peak bestPeak(List<LoggedLink> links) {
    List<double[][]> losses = links.stream().map(link -> spectrum(losses(link))).toList();
    List<double[]> levelsDb = links.stream().map(link -> link.gain.quantiles(FADE_SHARES)).toList();
    List<Peak> peaks = new ArrayList<>();
    for (int share = 0; share < FADE_SHARES.length; share++) {
      double[][] sum = new double[2][size];
      for (int link = 0; link < links.size(); link++) {
        double[][] x = losses.get(link);
        double[][] y = spectrum(fades(links.get(link).gain, levelsDb.get(link)[share]));
        for (int k = 0; k < size; k++) {
          sum[0][k] += x[0][k] * y[0][k] + x[1][k] * y[1][k];
          sum[1][k] += x[1][k] * y[0][k] - x[0][k] * y[1][k];
        }
      }
      FastFourierTransformer.transformInPlace(
          sum, DftNormalization.STANDARD, TransformType.INVERSE);
      peaks.add(peak(sum[0]));
    }
    return Collections.min(peaks, Comparator.comparingDouble(Peak::chance));
  }

  private double[] losses(LoggedLink link) {
    double[] sent = new double[logSteps];
    double[] lost = new double[logSteps];
    link.within(log)
        .forEach(
            i -> {
              int step = (int) ((link.timesS[i] - log.fromS()) / stepS);
              sent[step]++;
              lost[step] += link.lost[i] ? 1 : 0;
            });
    return againstMovingAverage(lost, sent);
  }

  /** For each step, from 0 well above the level to 1 well below it. */
  private double[] fades(GainSeries gain, double levelDb) {
    double[] played = new double[recordedSteps];
    double[] faded = new double[recordedSteps];
    int samples = (int) Math.min(4, Math.ceil(stepS * gain.rateHz));
    for (int step = 0; step < recordedSteps; step++) {
      for (int i = 0; i < samples; i++) {
        double gainDb = gain.at(elapsed.fromS() + stepS * (step + (i + 0.5) / samples));
        if (!Double.isNaN(gainDb - levelDb)) {
          played[step]++;
          faded[step] += 1 / (1 + Math.exp((gainDb - levelDb) / FADE_EDGE_DB));
        }
      }
    }
    return againstMovingAverage(faded, played);
  }

  /** Each sum, less what its count would give at the average around it. */
  private double[] againstMovingAverage(double[] sums, double[] counts) {
    double[] totals = sums.clone();
    double[] totalCounts = counts.clone();
    Arrays.parallelPrefix(totals, Double::sum);
    Arrays.parallelPrefix(totalCounts, Double::sum);
    // In a sparse log the average still needs several packets.
    double stepsPerCount = counts.length / Math.max(1, totalCounts[counts.length - 1]);
    int reach = (int) (DIPS_AVERAGED * Math.max(stepsPerDip, stepsPerCount));
    double[] rest = new double[sums.length];
    for (int i = 0; i < rest.length; i++) {
      if (counts[i] > 0) {
        int before = i - reach - 1;
        int last = Math.min(rest.length - 1, i + reach);
        double sum = totals[last] - (before < 0 ? 0 : totals[before]);
        double count = totalCounts[last] - (before < 0 ? 0 : totalCounts[before]);
        rest[i] = sums[i] - counts[i] * sum / count;
      }
    }
    return rest;
  }

  private double[][] spectrum(double[] values) {
    double[][] parts = {Arrays.copyOf(values, size), new double[size]};
    FastFourierTransformer.transformInPlace(
        parts, DftNormalization.STANDARD, TransformType.FORWARD);
    return parts;
  }

  /** Entry k of the correlation has the log's step i + k on the recording's step i. */
  private Peak peak(double[] circular) {
    double[] scores = new double[recordedSteps + logSteps - 1];
    Arrays.setAll(scores, i -> circular[Math.floorMod(i + 1 - recordedSteps, size)]);
    List<Integer> tops =
        IntStream.range(0, scores.length)
            .filter(i -> isTop(scores, i))
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -scores[i]))
            .toList();
    int best = tops.get(0);
    double smearS = LogClock.MOST_DRIFT * Math.min(log.lengthS(), elapsed.lengthS());
    double[] rivals =
        tops.stream()
            .filter(i -> Math.abs(i - best) > stepsPerDip + smearS / stepS)
            .limit(Math.min(MOST_RIVALS, tops.size() / 3))
            .mapToDouble(i -> scores[i])
            .toArray();
    var clock = new LogClock(log.fromS() - elapsed.fromS() + (best + 1 - recordedSteps) * stepS, 0);
    return new Peak(clock, chance(scores[best], rivals), elapsed.overlap(clock.elapsed(log)));
  }

  /** Whether no score within half a dip's interval is higher. */
  private boolean isTop(double[] scores, int at) {
    for (int distance = 1; distance <= (stepsPerDip + 1) / 2; distance++) {
      if ((at >= distance && scores[at - distance] >= scores[at])
          || (at + distance < scores.length && scores[at + distance] > scores[at])) {
        return false;
      }
    }
    return true;
  }

  /**
   * The rivals, the next highest peaks, show what chance gives with this log's bursts and this
   * channel's fades. If the highest peaks have an exponential tail, then the k-th gap between them,
   * times k, is exponential with the same mean for each k (Rényi's representation). The first gap
   * over the mean of m others then exceeds t with the probability (1 + t/m)^−m.
   */
  private static double chance(double best, double[] rivals) {
    if (rivals.length < LEAST_RIVALS) {
      return 1;
    }
    double others = 0;
    for (int k = 1; k < rivals.length; k++) {
      others += (k + 1) * (rivals[k - 1] - rivals[k]);
    }
    return others > 0 ? Math.pow(1 + (best - rivals[0]) / others, 1 - rivals.length) : 1;
  }
}
