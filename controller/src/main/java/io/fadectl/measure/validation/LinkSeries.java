package io.fadectl.measure.validation;

import static java.util.Objects.requireNonNull;

import io.fadectl.measure.validation.Stretches.Part;
import io.fadectl.measure.validation.theory.Expected;
import io.fadectl.model.Link;
import io.fadectl.model.numerics.Decibels;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;

/**
 * Measures the statistics of one link at unit power, be it the data or a reference. A series is an
 * array of pairs of real and imaginary part.
 */
final class LinkSeries {
  static final double[] CDF_LEVELS_DB =
      IntStream.rangeClosed(-14, 4).mapToDouble(i -> 2.5 * i).toArray();
  static final double[] CROSSING_LEVELS_DB = {-20, -15, -10, -5, 0, 5};

  /** Lags, in periods of the faster end's Doppler, are multiples of this. */
  static final double LAG_STEP = 0.125;

  static final int LAGS = 24;

  /** Gives the expected value of a statistic, at the point x of one part. */
  interface Theory {
    Expected of(Statistic statistic, double x, Part part);
  }

  private final ObservedChannel observed;
  private final Link link;
  private final Stretches stretches;
  private final float[] values;

  /** The response at the carrier. */
  private final float[] narrowband;

  /** Its power at each sample. */
  private final float[] powers;

  /** The channel has one link. In a sounding, the last tone is the carrier. */
  LinkSeries(ObservedChannel observed, Stretches stretches) {
    this.observed = observed;
    this.stretches = stretches;
    link = observed.links().get(0);
    values = observed.loader().values(0);
    narrowband =
        observed.isSounding()
            ? column(observed.columns() - 1)
            : responses(values, observed.columns(), link, List.of(0.0));
    powers = new float[observed.samples()];

    for (int n = 0; n < powers.length; n++) {
      powers[n] =
          narrowband[2 * n] * narrowband[2 * n] + narrowband[2 * n + 1] * narrowband[2 * n + 1];
    }
  }

  /** Has every statistic, with no points if the link does not show it. */
  Map<Statistic, Batches> measure(Theory theory) {
    Map<Statistic, Batches> all = new EnumMap<>(Statistic.class);
    Stream.of(Statistic.values()).forEach(statistic -> all.put(statistic, new Batches()));
    Sink sink =
        (statistic, x, part, factor, measured) ->
            requireNonNull(all.get(statistic))
                .add(
                    x,
                    part.batch(),
                    factor * part.weight(),
                    measured,
                    theory.of(statistic, x, part));
    for (Part part : stretches.parts) {
      sink.add(Statistic.POWER, 0, part, 1, meanPower(narrowband, part));
      levels(part, sink);
      if (part.showsDoppler()) {
        autocorrelation(part, sink);
        crossings(part, sink);
      }
    }
    if (observed.isSounding()) {
      toneCorrelation(sink);
    } else {
      tapPowers(sink);
    }
    return all;
  }

  private interface Sink {
    /** The factor multiplies the part's own weight. */
    void add(Statistic statistic, double x, Part part, double factor, double measured);
  }

  /** The autocorrelation of the whole record, at a lag in samples. */
  Complex autocorrelation(int lag) {
    int end = observed.samples() - lag;
    return product(narrowband, narrowband, lag, 0, end)
        .divide(meanPower(narrowband, 0, end) + Double.MIN_NORMAL);
  }

  private void levels(Part part, Sink sink) {
    for (double levelDb : CDF_LEVELS_DB) {
      float level = (float) Decibels.powerRatio(levelDb);
      if (!isOnlyLevel(level)) {
        sink.add(Statistic.CDF, levelDb, part, 1, share(part, level, 0, 0));
      }
    }
  }

  private void autocorrelation(Part whole, Sink sink) {
    for (int step = 1; step <= LAGS; step++) {
      double periods = step * LAG_STEP;
      int lag = whole.lag(periods);
      Part part = whole.withRoomFor(lag);
      if (part.weight() == 0) {
        return;
      }
      // Five samples in a period are enough, and a slow stretch may have hundreds.
      int stride = part.lag(0.2);
      double real = 0;
      double imaginary = 0;
      double energy = 1e-100;
      int count = 0;
      for (int n = part.from(); n < part.to(); n += stride, count++) {
        int now = 2 * n;
        int later = 2 * (n + lag);
        real += narrowband[later] * narrowband[now] + narrowband[later + 1] * narrowband[now + 1];
        imaginary +=
            narrowband[later + 1] * narrowband[now] - narrowband[later] * narrowband[now + 1];
        energy += (powers[n] + powers[n + lag]) / 2;
      }
      // Weighted by its power, the batches' mean is the ratio of two sums, which has no bias.
      sink.add(Statistic.AUTOCORRELATION, periods, part, energy / count, real / energy);
      sink.add(Statistic.ROTATION, periods, part, energy / count, imaginary / energy);
    }
  }

  private void crossings(Part whole, Sink sink) {
    int lag = whole.lag(LAG_STEP);
    Part part = whole.withRoomFor(lag);
    for (double levelDb : CROSSING_LEVELS_DB) {
      float level = (float) Decibels.powerRatio(levelDb);
      if (part.weight() > 0 && !isOnlyLevel(level)) {
        double crossing = share(part, level, lag, level);
        sink.add(Statistic.CROSSINGS, levelDb, part, 1, crossing / (lag * part.periodsPerSample()));
      }
    }
  }

  private void tapPowers(Sink sink) {
    for (int tap = 0; tap < link.delays().size(); tap++) {
      float[] series = column(tap);
      for (Part part : stretches.parts) {
        double expected =
            link.meanTaps(part.fading()).get(tap).power() * Decibels.powerRatio(link.pathLossDb());
        if (expected > 1e-12) {
          sink.add(Statistic.TAPS, tap, part, 1, meanPower(series, part) / expected);
        }
      }
    }
  }

  /** Cables add a delay of their own, so only the correlation's magnitude is compared. */
  private void toneCorrelation(Sink sink) {
    int carrier = observed.columns() - 1;
    for (int tone = 0; tone < carrier; tone++) {
      double apartHz = observed.toneOffsetsHz().get(carrier) - observed.toneOffsetsHz().get(tone);
      float[] other = column(tone);
      Complex turn = undoing(product(narrowband, other, 0, 0, observed.samples()));
      for (Part part : stretches.parts) {
        double power = (meanPower(narrowband, part) + meanPower(other, part)) / 2 + 1e-100;
        Complex product = product(narrowband, other, 0, part.from(), part.to());
        sink.add(
            Statistic.TONES, apartHz / 1e6, part, power, product.multiply(turn).getReal() / power);
      }
    }
  }

  /** A lone line of sight stays at one power, and only rounding puts it above or below that. */
  private boolean isOnlyLevel(double power) {
    return power == 1 && link.fading().meanLineOfSightShare() == 1;
  }

  private float[] column(int column) {
    return pick(values, observed.columns(), 1, column);
  }

  /** The share of a part's samples that are below a power, and a lag later not below another. */
  private double share(Part part, float below, int lag, float above) {
    int count = 0;
    for (int n = part.from(); n < part.to(); n++) {
      count += (powers[n] < below ? 1 : 0) & (powers[n + lag] >= above ? 1 : 0);
    }
    return (double) count / (part.to() - part.from());
  }

  private static double meanPower(float[] x, Part part) {
    return meanPower(x, part.from(), part.to());
  }

  static double meanPower(float[] x, int from, int to) {
    return product(x, x, 0, from, to).getReal();
  }

  /** The mean of x(n + lag) · conj(y(n)). */
  static Complex product(float[] x, float[] y, int lag, int from, int to) {
    double real = 0;
    double imaginary = 0;
    for (int i = 2 * from; i < 2 * to; i += 2) {
      real += (double) x[i + 2 * lag] * y[i] + (double) x[i + 2 * lag + 1] * y[i + 1];
      imaginary += (double) x[i + 2 * lag + 1] * y[i] - (double) x[i + 2 * lag] * y[i + 1];
    }
    return new Complex(real, imaginary).divide(to - from);
  }

  /** Some columns of every stride-th sample, of values that have so many columns. */
  static float[] pick(float[] values, int width, int stride, int... columns) {
    int samples = (values.length / 2 / width + stride - 1) / stride;
    float[] picked = new float[2 * samples * columns.length];
    for (int n = 0, at = 0; n < samples; n++) {
      for (int column : columns) {
        picked[at++] = values[2 * (n * stride * width + column)];
        picked[at++] = values[2 * (n * stride * width + column) + 1];
      }
    }
    return picked;
  }

  /** The response at each offset from the carrier, of a link's taps in so many columns. */
  static float[] responses(float[] taps, int width, Link link, List<Double> offsetsHz) {
    int samples = taps.length / 2 / width;
    int tones = offsetsHz.size();
    float[] responses = new float[2 * samples * tones];
    for (int tone = 0; tone < tones; tone++) {
      for (int tap = 0; tap < link.delays().size(); tap++) {
        Complex phasor = phasor(offsetsHz.get(tone), link.delays().taps().get(tap).delayNs());
        for (int n = 0; n < samples; n++) {
          int from = 2 * (n * width + tap);
          int to = 2 * (n * tones + tone);
          responses[to] +=
              (float) (taps[from] * phasor.getReal() - taps[from + 1] * phasor.getImaginary());
          responses[to + 1] +=
              (float) (taps[from] * phasor.getImaginary() + taps[from + 1] * phasor.getReal());
        }
      }
    }
    return responses;
  }

  static Complex phasor(double offsetHz, double delayNs) {
    return ComplexUtils.polar2Complex(1, -2 * Math.PI * offsetHz * delayNs / 1e9);
  }

  /** The unit phasor that makes a value real and positive. */
  static Complex undoing(Complex value) {
    return ComplexUtils.polar2Complex(1, -value.getArgument());
  }

  /** The squared magnitude of the correlation coefficient; 0 if either series is silent. */
  static double correlation(float[] x, float[] y) {
    int samples = x.length / 2;
    double powers = meanPower(x, 0, samples) * meanPower(y, 0, samples);
    return powers == 0 ? 0 : Math.pow(product(x, y, 0, 0, samples).abs(), 2) / powers;
  }
}
