package io.fadectl.measure.playback;

import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.model.fading.Tap;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.apache.commons.math3.util.MathArrays;

/**
 * Finds taps that have a sounded link's power delay profile. A band cannot part paths that are
 * closer than its reciprocal, so these are some taps that look the same in it, and not the room's
 * own paths. They are added one by one, by least squares without negative powers.
 *
 * <p>The delay axis is a circle, which is cut where it is weakest, between a half and a quarter of
 * it before the strongest bin.
 */
final class DelayFit {
  static final int LEAST_TONES = 8;

  private static final int OVERSAMPLING = 8;
  private static final int MOST_ROWS = 2000;
  private static final int MOST_TAPS = 16;
  private static final int SWEEPS = 60;
  private static final int FIRST_TAPS_TRIED = 16;
  private static final double NOISE_QUANTILE = 10;

  /** A bin holds a path if it is this many times the noise, and above the window's side lobes. */
  private static final double ABOVE_NOISE = 4;

  private static final double SIDE_LOBES = 3e-4;

  /** Errors count in proportion to a bin's power, down to this share of the strongest. */
  private static final double WEAK = 0.01;

  /** Each tap must lower the weighted error by this much, or it would only fit chance. */
  private static final double LEAST_GAIN = 0.003;

  private record Solution(int first, SortedMap<Integer, Double> powers, double error) {}

  /** Without the noise, and relative to the strongest bin. */
  private final double[] profile;

  /** The main lobe of one path, from its top on. */
  private final double[] lobe;

  private final double[] weights;
  private final double least;
  private final int strongest;

  /** Descending tones give the delays of ascending ones once they are conjugated. */
  private DelayFit(MeasuredArray.Series link, int tones, double sign) {
    int bins = Integer.highestOneBit(2 * OVERSAMPLING * tones - 1);
    double[] sums = new double[bins];
    long rows = Math.min(MOST_ROWS, link.rows());
    for (long i = 0; i < rows; i++) {
      long row = i * link.rows() / rows;
      sums =
          MathArrays.ebeAdd(
              sums,
              transform(
                  tones,
                  bins,
                  tone -> link.real().at(row, tone),
                  tone -> sign * link.imaginary().at(row, tone)));
    }
    double[] powers = sums;
    int top =
        IntStream.range(0, bins).reduce((a, b) -> powers[b] > powers[a] ? b : a).orElseThrow();
    double noise = StatUtils.percentile(powers, NOISE_QUANTILE);
    least = Math.max(SIDE_LOBES, (ABOVE_NOISE - 1) * noise / powers[top]);
    IntToDoubleFunction before =
        lead -> (powers[Math.floorMod(top - lead, bins)] - noise) / powers[top];
    // Of the bins without a path, the one nearest to the strongest; but clear of its neighbours'
    // lobes.
    int lobeBins = 2 * bins / (tones - 1);
    IntToDoubleFunction crowding =
        lead ->
            Math.max(
                least,
                Math.max(before.applyAsDouble(lead), before.applyAsDouble(lead - lobeBins / 2)));
    strongest =
        IntStream.rangeClosed(bins / 4, bins / 2)
            .reduce((a, b) -> crowding.applyAsDouble(b) < crowding.applyAsDouble(a) ? b : a)
            .orElseThrow();
    profile =
        IntStream.range(0, bins)
            .mapToDouble(bin -> before.applyAsDouble(strongest - bin))
            .toArray();
    weights =
        DoubleStream.of(profile)
            .map(power -> 1 / Math.pow(Math.max(0, power) + Math.max(WEAK, least), 2))
            .toArray();
    double[] path = transform(tones, bins, tone -> 1, tone -> 0);
    lobe = Arrays.stream(path, 0, lobeBins).map(power -> power / path[0]).toArray();
  }

  /**
   * The taps of the scattered power, from a delay of 0 on; none if no path stands out.
   *
   * @param link complex, on tones that are so far apart; the step is negative if they descend
   * @param lineOfSightShare the model adds this share of the power to the first tap
   */
  static List<Tap> taps(
      MeasuredArray.Series link, int tones, double stepHz, double lineOfSightShare) {
    var fit = new DelayFit(link, tones, Math.signum(stepHz));
    int top = fit.strongest;
    int onset =
        IntStream.rangeClosed(0, top)
            .filter(bin -> fit.profile[bin] > fit.least)
            .findFirst()
            .orElse(-1);
    if (onset < 0) {
      return List.of();
    }
    double direct =
        lineOfSightShare
            * DoubleStream.of(fit.profile).filter(power -> power > fit.least).sum()
            / (2 * StatUtils.sum(fit.lobe) - 1);
    int stride = Math.max(1, (top - onset) / FIRST_TAPS_TRIED);
    int rough =
        fit.best(IntStream.iterate(top, bin -> bin >= onset, bin -> bin - stride), direct).first();
    Solution best =
        fit.best(IntStream.rangeClosed(Math.max(0, rough - stride), rough + stride), direct);
    double nsPerBin = 1e9 / (fit.profile.length * Math.abs(stepHz));
    SortedMap<Integer, Double> powers = new TreeMap<>(best.powers());
    powers
        .entrySet()
        .removeIf(
            tap -> tap.getValue() <= SIDE_LOBES && (direct == 0 || tap.getKey() != best.first()));
    return powers.entrySet().stream()
        .map(
            tap ->
                new Tap(
                    (tap.getKey() - powers.firstKey()) * nsPerBin,
                    Math.max(SIDE_LOBES, tap.getValue())))
        .toList();
  }

  private Solution best(IntStream firstBins, double direct) {
    return firstBins
        .mapToObj(first -> solve(first, direct))
        .min(Comparator.comparingDouble(Solution::error))
        .orElseThrow();
  }

  private Solution solve(int first, double direct) {
    double[] rest = profile.clone();
    subtract(rest, first, direct);
    SortedMap<Integer, Double> powers = new TreeMap<>(Map.of(first, 0.0));
    int[] candidates =
        IntStream.range(first, profile.length)
            .filter(bin -> bin == first || profile[bin] > least)
            .toArray();
    for (int added = 0; added < 2 * MOST_TAPS && powers.size() < MOST_TAPS; added++) {
      double[] gains =
          IntStream.of(candidates)
              .mapToDouble(
                  bin ->
                      Math.pow(Math.max(0, missing(rest, bin)), 2)
                          * overlap(bin, at -> lobe[Math.abs(at - bin)]))
              .toArray();
      int next =
          IntStream.range(0, gains.length)
              .reduce((a, b) -> gains[b] > gains[a] ? b : a)
              .orElseThrow();
      if (gains[next] < LEAST_GAIN) {
        break;
      }
      powers.putIfAbsent(candidates[next], 0.0);
      for (int sweep = 0; sweep < SWEEPS; sweep++) {
        powers.replaceAll(
            (bin, power) -> {
              double change = Math.max(-power, missing(rest, bin));
              subtract(rest, bin, change);
              return power + change;
            });
      }
      powers.entrySet().removeIf(tap -> tap.getValue() == 0 && tap.getKey() != first);
    }
    return new Solution(
        first, powers, MathArrays.linearCombination(weights, MathArrays.ebeMultiply(rest, rest)));
  }

  /** The power that a path at this bin would best add. */
  private double missing(double[] rest, int bin) {
    return overlap(bin, at -> rest[at]) / overlap(bin, at -> lobe[Math.abs(at - bin)]);
  }

  /** The weighted product of a path at this bin with some values. */
  private double overlap(int bin, IntToDoubleFunction values) {
    double sum = 0;
    for (int at = Math.max(0, bin - lobe.length + 1);
        at < Math.min(profile.length, bin + lobe.length);
        at++) {
      sum += weights[at] * lobe[Math.abs(at - bin)] * values.applyAsDouble(at);
    }
    return sum;
  }

  private void subtract(double[] rest, int bin, double power) {
    for (int at = Math.max(0, bin - lobe.length + 1);
        at < Math.min(rest.length, bin + lobe.length);
        at++) {
      rest[at] -= power * lobe[Math.abs(at - bin)];
    }
  }

  /** The power at each delay, under a Hamming window. A tone without a value counts as 0. */
  private static double[] transform(
      int tones, int bins, IntToDoubleFunction real, IntToDoubleFunction imaginary) {
    double[][] parts = new double[2][bins];
    for (int tone = 0; tone < tones; tone++) {
      double window = 0.54 - 0.46 * Math.cos(2 * Math.PI * tone / (tones - 1));
      if (Double.isFinite(real.applyAsDouble(tone) + imaginary.applyAsDouble(tone))) {
        parts[0][tone] = window * real.applyAsDouble(tone);
        parts[1][tone] = window * imaginary.applyAsDouble(tone);
      }
    }
    FastFourierTransformer.transformInPlace(
        parts, DftNormalization.STANDARD, TransformType.INVERSE);
    return IntStream.range(0, bins)
        .mapToDouble(bin -> parts[0][bin] * parts[0][bin] + parts[1][bin] * parts[1][bin])
        .toArray();
  }
}
