package io.fadectl.measure.validation.theory;

import io.fadectl.measure.estimation.TabulatedCdf;
import io.fadectl.model.fading.Doppler;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.FadingTable;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.fading.Spectrum;
import io.fadectl.model.numerics.Decibels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.special.BesselJ;

/** What the model's equations say of one link at unit power. It uses nothing of the generator. */
public final class LinkTheory {
  private static final int QUANTILES = 32;
  private static final int SPECTRUM_POINTS = 256;

  private record Component(double a, double b, double weight) {}

  private final List<Component> components = new ArrayList<>();

  /**
   * Markov fading is a mixture over (a, b). It is approximated by evenly spaced quantiles of each
   * state's beta distribution.
   */
  public LinkTheory(Fading fading) {
    if (fading instanceof Fading.Markov markov) {
      for (int i = 0; i < markov.table().rows().size(); i++) {
        FadingTable.Row row = markov.table().rows().get(i);
        double share = markov.table().stationaryShare(i);
        var beta = new BetaDistribution(null, row.p(), row.q());
        components.add(new Component(1, 0, share * row.pureDouble()));
        for (int k = 0; k < QUANTILES; k++) {
          double draw = beta.inverseCumulativeProbability((k + 0.5) / QUANTILES);
          components.add(
              new Component(
                  row.state().a(draw),
                  row.state().b(draw),
                  share * (1 - row.pureDouble()) / QUANTILES));
        }
      }
    } else {
      Sosf sosf = fading instanceof Fading.Fixed fixed ? fixed.sosf() : new Sosf(0, 1);
      components.add(new Component(sosf.a(), sosf.b(), 1));
    }
  }

  /** So many pairs (a, b), each as often as the link has it. */
  List<Sosf> typicalParameters(int count) {
    List<Sosf> typical = new ArrayList<>();
    double share = 0;
    for (Component part : components) {
      share += part.weight();
      while (typical.size() < Math.round(share * count)) {
        typical.add(new Sosf(part.a(), part.b()));
      }
    }
    return typical;
  }

  public double[] cdf(double[] levelsDb) {
    double[] sums = new double[levelsDb.length];
    for (Component part : components) {
      var cdf = new TabulatedCdf(part.a(), part.b());
      Arrays.setAll(
          sums, i -> sums[i] + part.weight() * cdf.at(Decibels.amplitudeRatio(levelsDb[i])));
    }
    return sums;
  }

  /** The real part of the normalised autocorrelation at a lag. */
  public double autocorrelation(Doppler doppler, double lineOfSightHz, double lagS) {
    double once = singleScatter(doppler, lagS);
    double twice = Math.pow(doubleScatterFactor(doppler, lagS), 2);
    double lineOfSight = Math.cos(2 * Math.PI * lineOfSightHz * lagS);
    return components.stream()
        .mapToDouble(
            c -> c.weight() * ((1 - c.a() - c.b()) * once + c.a() * twice + c.b() * lineOfSight))
        .sum();
  }

  /**
   * For each level, the probability of being below it at one instant and above it a lag later.
   * There is no closed form, so this draws pairs of values by eq. 2 from the JDK's Gaussians.
   */
  public double[] crossings(
      Doppler doppler,
      double lineOfSightHz,
      double lagS,
      double[] levelsDb,
      int draws,
      SplittableRandom random) {
    double[] correlations = {
      singleScatter(doppler, lagS),
      doubleScatterFactor(doppler, lagS),
      doubleScatterFactor(doppler, lagS)
    };
    double phaseStep = 2 * Math.PI * lineOfSightHz * lagS;
    double[] powers = DoubleStream.of(levelsDb).map(Decibels::powerRatio).toArray();
    double[] shares = new double[levelsDb.length];
    double[] g = new double[6];
    for (Component part : components) {
      int count = (int) Math.ceil(draws * part.weight());
      for (int n = 0; n < count; n++) {
        Arrays.setAll(g, i -> random.nextGaussian() / Math.sqrt(2));
        double before = power(part, g, 0);
        Arrays.setAll(
            g,
            i ->
                correlations[i / 2] * g[i]
                    + Math.sqrt((1 - Math.pow(correlations[i / 2], 2)) / 2)
                        * random.nextGaussian());
        double after = power(part, g, phaseStep);
        for (int i = 0; i < powers.length; i++) {
          shares[i] += before < powers[i] && after >= powers[i] ? part.weight() / count : 0;
        }
      }
    }
    return shares;
  }

  private static double power(Component part, double[] g, double phase) {
    double w0 = Math.sqrt(part.b());
    double w1 = Math.sqrt(Math.max(0, 1 - part.a() - part.b()));
    double w2 = Math.sqrt(part.a());
    double real =
        w1 * g[0] + w2 * (g[2] * g[4] - g[3] * g[5]) + (w0 == 0 ? 0 : w0 * Math.cos(phase));
    double imaginary =
        w1 * g[1] + w2 * (g[2] * g[5] + g[3] * g[4]) + (w0 == 0 ? 0 : w0 * Math.sin(phase));
    return real * real + imaginary * imaginary;
  }

  private static double singleScatter(Doppler doppler, double lagS) {
    return ofOneEnd(doppler.spectrum(), doppler.senderHz() * lagS)
        * ofOneEnd(doppler.spectrum(), doppler.receiverHz() * lagS);
  }

  private static double doubleScatterFactor(Doppler doppler, double lagS) {
    double hz = Math.hypot(doppler.senderHz(), doppler.receiverHz()) / Math.sqrt(2);
    return ofOneEnd(doppler.spectrum(), hz * lagS);
  }

  /** The autocorrelation at a lag in periods of the Doppler: the transform of the spectrum. */
  private static double ofOneEnd(Spectrum spectrum, double periods) {
    if (spectrum == Spectrum.CLASSICAL) {
      return BesselJ.value(0, 2 * Math.PI * periods);
    }
    double sum = 0;
    double power = 0;
    for (int i = 0; i < SPECTRUM_POINTS; i++) {
      double x = (i + 0.5) / SPECTRUM_POINTS * spectrum.edge();
      sum += spectrum.density(x) * Math.cos(2 * Math.PI * x * periods);
      power += spectrum.density(x);
    }
    return sum / power;
  }
}
