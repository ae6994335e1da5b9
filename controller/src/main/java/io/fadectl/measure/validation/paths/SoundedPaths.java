package io.fadectl.measure.validation.paths;

import io.fadectl.model.Link;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.Tap;
import io.fadectl.model.numerics.Decibels;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/**
 * The paths of a sounding: the peaks of its tones' inverse transform, under a Hamming window. A
 * band cannot part taps that are close together, so the profile's taps go through the same
 * transform, and its peaks are what the sounding should show. The delay axis is a circle.
 */
public final class SoundedPaths implements PathFinder {
  private static final int OVERSAMPLING = 4;

  /** A path is this much above the noise, which then adds less than 1 dB to it. */
  private static final double ABOVE_NOISE = 4;

  private static final double NOISE_QUANTILE = 0.1;

  /** The top of a parabola through three bins. */
  private record Peak(double bin, double power) {}

  private final double[] window;
  private final int bins;
  private final double nsPerBin;
  private final double limitNs;

  /** The reciprocal of the bandwidth. */
  private final double resolutionBins;

  private final List<Tap> taps;
  private final List<Peak> expected;

  /** The power that the taps alone put into each bin. */
  private final double[] ofTaps;

  /**
   * The tones must {@link #suit}.
   *
   * @param limitNs how far a path may be from its delay
   */
  public SoundedPaths(Link link, List<Tap> meanTaps, List<Double> offsetsHz, double limitNs) {
    this.limitNs = limitNs;
    int tones = offsetsHz.size();
    window =
        IntStream.range(0, tones)
            .mapToDouble(i -> 0.54 - 0.46 * Math.cos(2 * Math.PI * i / (tones - 1)))
            .toArray();
    bins = Integer.highestOneBit(2 * OVERSAMPLING * tones - 1);
    nsPerBin = 1e9 / (bins * stepHz(offsetsHz));
    resolutionBins = (double) bins / (tones - 1);
    taps = meanTaps;
    // Fading taps add in power, and constant ones in amplitude.
    List<List<Tap>> independent =
        link.fading() instanceof Fading.None ? List.of(taps) : taps.stream().map(List::of).toList();
    double[] powers =
        PathFinder.sum(
            independent.stream().map(group -> powers(response(group, offsetsHz), 0)).toList());
    ofTaps = powers;
    // A peak with no tap at it is a side lobe, and one close to a stronger may come and go.
    expected =
        IntStream.range(0, bins)
            .filter(bin -> isGreatestWithin(powers, bin, (int) (2 * resolutionBins)))
            .mapToObj(bin -> peak(powers, bin))
            .filter(peak -> binsApart(nearestTap(peak), peak) < resolutionBins)
            .toList();
  }

  /** Whether there are enough tones, and they rise in equal steps. */
  public static boolean suit(List<Double> offsetsHz) {
    if (offsetsHz.size() < 8) {
      return false;
    }
    double stepHz = stepHz(offsetsHz);
    return IntStream.range(0, offsetsHz.size())
        .allMatch(i -> Math.abs(offsetsHz.get(i) - offsetsHz.get(0) - i * stepHz) < stepHz / 100);
  }

  @Override
  public double[] powers(float[] values, int at) {
    double[][] parts = new double[2][bins];
    for (int tone = 0; tone < window.length; tone++) {
      parts[0][tone] = window[tone] * values[at + 2 * tone];
      parts[1][tone] = window[tone] * values[at + 2 * tone + 1];
    }
    FastFourierTransformer.transformInPlace(
        parts, DftNormalization.STANDARD, TransformType.INVERSE);
    double[] powers = new double[bins];
    Arrays.setAll(powers, bin -> parts[0][bin] * parts[0][bin] + parts[1][bin] * parts[1][bin]);
    return powers;
  }

  /** Cables delay all paths alike, so the sounding is first moved to where it fits best. */
  @Override
  public List<Path> paths(double[] powers) {
    double[] fits = IntStream.range(0, bins).mapToDouble(shift -> fit(powers, shift)).toArray();
    int shift = IntStream.range(0, bins).reduce((a, b) -> fits[b] > fits[a] ? b : a).orElseThrow();
    double gain = Math.pow(fits[shift] / expected.stream().mapToDouble(Peak::power).sum(), 2);
    return expected.stream()
        .map(
            path -> {
              var moved = new Peak(path.bin + shift, path.power * gain);
              Peak found = mostLike(moved, powers);
              return new Path(
                  nearestTap(path).delayNs(),
                  path.power,
                  found.power,
                  (found.bin - moved.bin) * nsPerBin);
            })
        .toList();
  }

  @Override
  public double leastPower(double[] powers) {
    return ABOVE_NOISE * quantile(powers, NOISE_QUANTILE);
  }

  /**
   * The power of white noise on each tone, in the unit of the taps: what the median bin holds
   * beyond the taps' side lobes. It is 0 if the taps fill so many bins that they hide the noise.
   *
   * @param powers the sum of so many samples' {@link #powers}
   */
  public double noise(double[] powers, int samples) {
    double sideLobes = quantile(ofTaps, 0.5);
    double excess = quantile(powers, 0.5) / samples - sideLobes;
    return excess > sideLobes ? excess * bins * bins / StatUtils.sumSq(window) : 0;
  }

  private double quantile(double[] powers, double share) {
    return DoubleStream.of(powers).sorted().toArray()[(int) (share * bins)];
  }

  private double fit(double[] powers, int shift) {
    double sum = 0;
    for (Peak path : expected) {
      sum += Math.sqrt(path.power * at(powers, (int) Math.round(path.bin) + shift));
    }
    return sum;
  }

  /** Of the peaks around a path, the one that is least out of its limits; else the power there. */
  private Peak mostLike(Peak path, double[] powers) {
    int centre = (int) Math.round(path.bin);
    int reach = (int) Math.max(2 * resolutionBins, 2 * limitNs / nsPerBin);
    return IntStream.rangeClosed(centre - reach, centre + reach)
        .filter(bin -> isGreatestWithin(powers, bin, 1))
        .mapToObj(bin -> peak(powers, bin))
        .min(
            Comparator.comparingDouble(
                peak ->
                    Math.hypot(
                        (peak.bin - path.bin) * nsPerBin / limitNs,
                        Decibels.ofPowerRatio(peak.power / path.power))))
        .orElse(new Peak(path.bin, at(powers, centre)));
  }

  private boolean isGreatestWithin(double[] powers, int bin, int reach) {
    return IntStream.rangeClosed(1, reach)
        .allMatch(
            i -> at(powers, bin) > at(powers, bin - i) && at(powers, bin) >= at(powers, bin + i));
  }

  private Peak peak(double[] powers, int bin) {
    double before = at(powers, bin - 1);
    double after = at(powers, bin + 1);
    double offset = (after - before) / (2 * (2 * at(powers, bin) - before - after));
    return new Peak(bin + offset, at(powers, bin) + (after - before) * offset / 4);
  }

  private double at(double[] powers, int bin) {
    return powers[Math.floorMod(bin, bins)];
  }

  private Tap nearestTap(Peak peak) {
    return Collections.min(taps, Comparator.comparingDouble(tap -> binsApart(tap, peak)));
  }

  private double binsApart(Tap tap, Peak peak) {
    return Math.abs(Math.IEEEremainder(tap.delayNs() / nsPerBin - peak.bin, bins));
  }

  private static double stepHz(List<Double> offsetsHz) {
    return (offsetsHz.get(offsetsHz.size() - 1) - offsetsHz.get(0)) / (offsetsHz.size() - 1);
  }

  private static float[] response(List<Tap> taps, List<Double> offsetsHz) {
    float[] tones = new float[2 * offsetsHz.size()];
    for (Tap tap : taps) {
      for (int tone = 0; tone < offsetsHz.size(); tone++) {
        double phase = -2 * Math.PI * offsetsHz.get(tone) * tap.delayNs() / 1e9;
        tones[2 * tone] += (float) (Math.sqrt(tap.power()) * Math.cos(phase));
        tones[2 * tone + 1] += (float) (Math.sqrt(tap.power()) * Math.sin(phase));
      }
    }
    return tones;
  }
}
