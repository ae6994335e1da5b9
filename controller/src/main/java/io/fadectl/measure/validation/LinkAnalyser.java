package io.fadectl.measure.validation;

import io.fadectl.measure.validation.Stretches.Part;
import io.fadectl.measure.validation.theory.LinkTheory;
import io.fadectl.model.LineOfSight;
import io.fadectl.model.Link;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.Tap;
import io.fadectl.model.fading.Train;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.profile.Profile;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;

/**
 * Measures one link's statistics, in batches of consecutive samples, each with the value that
 * theory expects.
 */
final class LinkAnalyser {
  /** Between moving nodes, the line of sight's shift is looked at this often in each part. */
  private static final int LINE_OF_SIGHT_LOOKS = 8;

  /**
   * Above this correlation, the data is taken to be the very coefficients that the profile and seed
   * generate.
   */
  private static final double SAME_FADING = 0.9;

  private final Profile profile;
  private final ObservedChannel observed;
  private final int index;
  private final Link link;
  private final Function<Fading, LinkTheory> theories;
  private final LineOfSight lineOfSight;
  private final float[] values;

  /** The response at the carrier, scaled so that it should have unit power. */
  private final float[] narrowband;

  private final Stretches stretches;
  private final SplittableRandom random;
  private final Map<Fading, List<Tap>> meanTaps = new HashMap<>();
  private final LinkStatistics curves = new LinkStatistics();

  LinkAnalyser(
      Profile profile, ObservedChannel observed, int index, Function<Fading, LinkTheory> theories) {
    this.profile = profile;
    this.observed = observed;
    this.index = index;
    this.theories = theories;
    link = observed.links().get(index);
    lineOfSight = new LineOfSight(link, profile.seed());
    values = observed.loader().values(index);
    float scale = (float) Decibels.amplitudeRatio(link.pathLossDb() - observed.gainDb());
    for (int i = 0; i < values.length; i++) {
      values[i] *= scale;
    }
    narrowband =
        observed.isSounding()
            ? column(observed.columns() / 2)
            : response(values, observed.columns(), 0);
    random = new SplittableRandom(index);
    stretches = new Stretches(link, observed);
  }

  /**
   * Measures the link.
   *
   * @param repeat whether it only repeats the opposite direction, and so adds nothing to statistics
   * @param crossingDraws its share of the Monte Carlo work
   */
  LinkStatistics analyse(boolean repeat, int crossingDraws) {
    compareWithGenerated();
    curves.paths.addAll(
        PathSurvey.of(link, stretches.meanTaps(), observed, values, stretches.batches));
    Optional<Train> train = link.doppler().train();
    if (train.isPresent() && link.fading().meanLineOfSightShare() == 1) {
      curves.trains.add(TrainShift.of(link.name(), train.get(), observed, narrowband));
      for (Part part : stretches.parts) {
        curves.power.add(index, part, 1, meanPower(narrowband, part), 1);
      }
    } else if (!repeat
        && !(link.fading() instanceof Fading.None)
        && link.doppler().fasterHz() > 0) {
      envelopeCdf();
      for (Part part : stretches.parts) {
        double periodsPerSample = part.doppler().fasterHz() * observed.intervalS();
        if (periodsPerSample > 0 && periodsPerSample <= 2 * LinkStatistics.LAG_STEP) {
          autocorrelation(part, 1 / periodsPerSample);
          crossings(part, 1 / periodsPerSample, crossingDraws);
        }
      }
      if (observed.isSounding()) {
        toneCorrelation();
      } else {
        tapPowers();
      }
    }
    return curves;
  }

  private void compareWithGenerated() {
    int taps = link.delays().size();
    double offsetHz =
        observed.isSounding() ? observed.toneOffsetsHz().get(observed.columns() / 2) : 0;
    float[] generated =
        observed.generated()
            ? narrowband
            : response(
                ObservedChannel.taps(profile, link, observed.samples(), taps, observed.timeNs()),
                taps,
                offsetHz);
    Complex cross = product(narrowband, generated, 0, 0, observed.samples());
    double generatedPower = meanPower(generated, 0, observed.samples());
    double power = meanPower(narrowband, 0, observed.samples());
    // A link without fading is always compared, since this is the only check of its power.
    if (!observed.generated()
        && (link.fading() instanceof Fading.None
            || cross.abs() > SAME_FADING * Math.sqrt(generatedPower * power))) {
      curves.gainsDb.put(
          index,
          Math.max(
              -300, 2 * Decibels.ofPowerRatio(cross.abs() / generatedPower) - link.pathLossDb()));
    }
  }

  private void envelopeCdf() {
    Map<Fading, double[]> cdfs = new HashMap<>();
    for (Part part : stretches.parts) {
      double[] cdf =
          cdfs.computeIfAbsent(
              part.fading(), fading -> theories.apply(fading).cdf(LinkStatistics.CDF_LEVELS_DB));
      double power = meanPower(narrowband, part);
      curves.power.add(index, part, 1, power, 1);
      curves.meanPower.add(0, part, 1, power, 1);
      for (int i = 0; i < cdf.length; i++) {
        double levelDb = LinkStatistics.CDF_LEVELS_DB[i];
        double level = Decibels.powerRatio(levelDb);
        if (!isOnlyLevel(level)) {
          curves.cdf.add(levelDb, part, 1, share(part, n -> power(n) < level), cdf[i]);
        }
      }
    }
  }

  private void autocorrelation(Part whole, double samplesPerPeriod) {
    LinkTheory theory = theories.apply(whole.fading());
    for (int step = 1; step <= LinkStatistics.LAGS; step++) {
      double periods = step * LinkStatistics.LAG_STEP;
      int lag = lag(periods, samplesPerPeriod);
      Part part = whole.withRoomFor(lag);
      if (part.weight() == 0) {
        return;
      }
      double expected =
          DoubleStream.of(lineOfSightShiftsHz(part, lag))
              .map(hz -> theory.autocorrelation(part.doppler(), hz, lag * observed.intervalS()))
              .average()
              .orElseThrow();
      // Weighted by its power, the batches' mean is the ratio of two sums, which has no bias.
      double later = meanPower(narrowband, part.from() + lag, part.to() + lag);
      double power = (meanPower(narrowband, part) + later) / 2 + Double.MIN_NORMAL;
      double product = product(narrowband, narrowband, lag, part.from(), part.to()).getReal();
      curves.autocorrelation.add(periods, part, power, product / power, expected);
    }
  }

  private void crossings(Part whole, double samplesPerPeriod, int drawsOfLink) {
    int lag = lag(LinkStatistics.LAG_STEP, samplesPerPeriod);
    Part part = whole.withRoomFor(lag);
    if (part.weight() == 0) {
      return;
    }
    double[] levelsDb = LinkStatistics.CROSSING_LEVELS_DB;
    double[] shiftsHz = lineOfSightShiftsHz(part, lag);
    double shareOfLink = (double) (part.to() - part.from()) / observed.samples();
    int draws = (int) Math.ceil(drawsOfLink * shareOfLink / shiftsHz.length);
    double[] expected = new double[levelsDb.length];
    for (double shiftHz : shiftsHz) {
      double[] drawn =
          theories
              .apply(part.fading())
              .crossings(
                  part.doppler(), shiftHz, lag * observed.intervalS(), levelsDb, draws, random);
      Arrays.setAll(expected, i -> expected[i] + drawn[i] / shiftsHz.length);
    }
    double perPeriod = samplesPerPeriod / lag;
    for (int i = 0; i < levelsDb.length; i++) {
      double level = Decibels.powerRatio(levelsDb[i]);
      if (!isOnlyLevel(level)) {
        double crossing = share(part, n -> power(n) < level && power(n + lag) >= level);
        curves.crossings.add(levelsDb[i], part, 1, crossing * perPeriod, expected[i] * perPeriod);
      }
    }
  }

  private static int lag(double periods, double samplesPerPeriod) {
    return (int) Math.max(1, Math.round(periods * samplesPerPeriod));
  }

  /** The line of sight's shift, halfway through the lag, at instants all over a part. */
  private double[] lineOfSightShiftsHz(Part part, int lag) {
    int looks = link.mobility().isPresent() ? LINE_OF_SIGHT_LOOKS : 1;
    return IntStream.range(0, looks)
        .map(
            look ->
                part.from() + (int) ((look + 0.5) / looks * (part.to() - part.from())) + lag / 2)
        .mapToDouble(sample -> lineOfSight.shiftHz(observed.timeNs().applyAsLong(sample)))
        .toArray();
  }

  private void tapPowers() {
    for (int tap = 0; tap < link.delays().size(); tap++) {
      float[] series = column(tap);
      for (Part part : stretches.parts) {
        double expected = meanTaps(part).get(tap).power() * Decibels.powerRatio(link.pathLossDb());
        if (expected > 1e-12) {
          curves.delays.add(tap, part, 1, meanPower(series, part) / expected, 1);
        }
      }
    }
  }

  /** Cables add a delay of their own, so only the correlation's magnitude is compared. */
  private void toneCorrelation() {
    int centre = observed.columns() / 2;
    for (int distance = Math.max(1, centre / 6);
        distance <= centre;
        distance += Math.max(1, centre / 6)) {
      double apartHz =
          observed.toneOffsetsHz().get(centre) - observed.toneOffsetsHz().get(centre - distance);
      float[] other = column(centre - distance);
      Complex measuredTurn = undoing(product(narrowband, other, 0, 0, observed.samples()));
      Complex expectedTurn = undoing(correlationAcross(apartHz, stretches.meanTaps()));
      for (Part part : stretches.parts) {
        double power =
            (meanPower(narrowband, part) + meanPower(other, part)) / 2 + Double.MIN_NORMAL;
        Complex product = product(narrowband, other, 0, part.from(), part.to());
        curves.delays.add(
            apartHz / 1e6,
            part,
            power,
            product.multiply(measuredTurn).getReal() / power,
            correlationAcross(apartHz, meanTaps(part)).multiply(expectedTurn).getReal());
      }
    }
  }

  private List<Tap> meanTaps(Part part) {
    return meanTaps.computeIfAbsent(part.fading(), link::meanTaps);
  }

  private Complex correlationAcross(double apartHz, List<Tap> taps) {
    return taps.stream()
        .map(tap -> phasor(apartHz, tap.delayNs()).multiply(tap.power()))
        .reduce(Complex.ZERO, Complex::add)
        .multiply(Decibels.powerRatio(link.pathLossDb()));
  }

  /** The unit phasor that makes a value real and positive. */
  private static Complex undoing(Complex value) {
    return ComplexUtils.polar2Complex(1, -value.getArgument());
  }

  /** A lone line of sight stays at one power, and only rounding puts it above or below that. */
  private boolean isOnlyLevel(double power) {
    return power == 1 && link.fading().meanLineOfSightShare() == 1;
  }

  private double power(int sample) {
    return narrowband[2 * sample] * narrowband[2 * sample]
        + narrowband[2 * sample + 1] * narrowband[2 * sample + 1];
  }

  private static double share(Part part, IntPredicate holds) {
    int count = 0;
    for (int sample = part.from(); sample < part.to(); sample++) {
      count += holds.test(sample) ? 1 : 0;
    }
    return (double) count / (part.to() - part.from());
  }

  private static double meanPower(float[] x, Part part) {
    return meanPower(x, part.from(), part.to());
  }

  private static double meanPower(float[] x, int from, int to) {
    return product(x, x, 0, from, to).getReal();
  }

  /** The mean of x(n + lag) · conj(y(n)). */
  private static Complex product(float[] x, float[] y, int lag, int from, int to) {
    double real = 0;
    double imaginary = 0;
    for (int i = 2 * from; i < 2 * to; i += 2) {
      real += (double) x[i + 2 * lag] * y[i] + (double) x[i + 2 * lag + 1] * y[i + 1];
      imaginary += (double) x[i + 2 * lag + 1] * y[i] - (double) x[i + 2 * lag] * y[i + 1];
    }
    return new Complex(real, imaginary).divide(to - from);
  }

  private float[] column(int column) {
    float[] series = new float[2 * observed.samples()];
    for (int i = 0; i < series.length; i++) {
      series[i] = values[2 * (i / 2 * observed.columns() + column) + i % 2];
    }
    return series;
  }

  private float[] response(float[] taps, int width, double offsetHz) {
    float[] series = new float[2 * observed.samples()];
    for (int tap = 0; tap < link.delays().size(); tap++) {
      Complex phasor = phasor(offsetHz, link.delays().taps().get(tap).delayNs());
      for (int n = 0; n < observed.samples(); n++) {
        int at = 2 * (n * width + tap);
        series[2 * n] +=
            (float) (taps[at] * phasor.getReal() - taps[at + 1] * phasor.getImaginary());
        series[2 * n + 1] +=
            (float) (taps[at] * phasor.getImaginary() + taps[at + 1] * phasor.getReal());
      }
    }
    return series;
  }

  private static Complex phasor(double offsetHz, double delayNs) {
    return ComplexUtils.polar2Complex(1, -2 * Math.PI * offsetHz * delayNs / 1e9);
  }
}
