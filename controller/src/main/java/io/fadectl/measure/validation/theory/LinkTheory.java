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
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.special.BesselJ;

/** What the model's equations say of one link at unit power. It uses nothing of the generator. */
public final class LinkTheory {
  private static final int QUANTILES = 32;
  private static final int SPECTRUM_POINTS = 256;

  /** A visit to a state is taken to last no longer than one in so many does. */
  private static final double VISITS = 1e6;

  /** The quantiles of a state's draw that stand for its extremes. */
  private static final double EXTREME = 1e-4;

  /** One pair (a, b), with its share of the time and the longest that the link may keep it. */
  private record Component(double a, double b, double weight, double longestS) {}

  private final List<Component> components;
  private final double noise;

  /** By the level in dB, the CDF of each component. */
  private final Map<Double, double[]> cdfs = new ConcurrentHashMap<>();

  private final List<TabulatedCdf> distributions;

  /**
   * Markov fading is a mixture over (a, b). It is approximated by evenly spaced quantiles of each
   * state's beta distribution.
   */
  public LinkTheory(Fading fading) {
    this(components(fading), 0);
  }

  /** White noise is Gaussian too, so in the envelope it adds to what is scattered once. */
  private LinkTheory(List<Component> components, double noise) {
    this.components = components;
    this.noise = noise;
    distributions =
        components.stream()
            .map(c -> new TabulatedCdf(c.a() / (1 + noise), c.b() / (1 + noise)))
            .toList();
  }

  private static List<Component> components(Fading fading) {
    if (!(fading instanceof Fading.Markov markov)) {
      Sosf sosf = fading instanceof Fading.Fixed fixed ? fixed.sosf() : new Sosf(0, 1);
      return List.of(new Component(sosf.a(), sosf.b(), 1, 0));
    }
    List<Component> components = new ArrayList<>();
    for (int i = 0; i < markov.table().rows().size(); i++) {
      FadingTable.Row row = markov.table().rows().get(i);
      double share = markov.table().stationaryShare(i);
      double longestS = share == 0 ? 0 : Math.log(VISITS) * meanVisitS(markov, i);
      var beta = new BetaDistribution(null, row.p(), row.q());
      if (row.pureDouble() > 0) {
        components.add(new Component(1, 0, share * row.pureDouble(), longestS));
      }
      for (int k = -1; k <= QUANTILES; k++) {
        double quantile = Math.max(EXTREME, Math.min(1 - EXTREME, (k + 0.5) / QUANTILES));
        double draw = beta.inverseCumulativeProbability(quantile);
        double weight = k < 0 || k == QUANTILES ? 0 : share * (1 - row.pureDouble()) / QUANTILES;
        components.add(new Component(row.state().a(draw), row.state().b(draw), weight, longestS));
      }
    }
    return components;
  }

  /** How long a link keeps its (a, b) on average, in the state that it leaves least often. */
  public static double memoryS(Fading fading) {
    return fading instanceof Fading.Markov markov
        ? IntStream.range(0, markov.table().rows().size())
            .filter(row -> markov.table().stationaryShare(row) > 0)
            .mapToDouble(row -> meanVisitS(markov, row))
            .max()
            .orElse(0)
        : 0;
  }

  private static double meanVisitS(Fading.Markov markov, int row) {
    List<Double> weights = markov.table().rows().get(row).transitions();
    double stays = weights.get(row) / weights.stream().mapToDouble(weight -> weight).sum();
    return 1 / (markov.step().hz() * (1 - stays));
  }

  /** The link as a sounder shows it, whose white noise has this power. */
  public LinkTheory withNoise(double power) {
    return power == noise ? this : new LinkTheory(components, power);
  }

  public double noise() {
    return noise;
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
    return DoubleStream.of(levelsDb).map(db -> cdf(db, 1).value()).toArray();
  }

  /** The CDF at a level, as a record of this duration shows it. */
  public Expected cdf(double levelDb, double durationS) {
    double[] shares = cdfs(levelDb);
    return expected(i -> shares[i], durationS);
  }

  /**
   * The excursion of the envelope's density at a level, as a share of that density. By Rice's
   * formula, the rate of crossings is in proportion to it.
   */
  public double densityExcursion(double levelDb, double durationS) {
    double[] below = cdfs(levelDb - 1);
    double[] above = cdfs(levelDb + 1);
    Expected density = expected(i -> above[i] - below[i], durationS);
    return density.excursion() / (density.value() + Double.MIN_NORMAL);
  }

  /**
   * The real part of the normalised autocorrelation at a lag.
   *
   * @param direct that of the line of sight alone
   */
  public Expected autocorrelation(Doppler doppler, double lagS, double direct, double durationS) {
    double twice = Math.pow(doubleScatterFactor(doppler, lagS), 2);
    return correlation(singleScatter(doppler, lagS), twice, direct, durationS);
  }

  /** Any correlation of the link, from those of the three terms of eq. 2. */
  public Expected correlation(double once, double twice, double direct, double durationS) {
    return expected(
        i -> {
          Component c = components.get(i);
          return ((1 - c.a() - c.b()) * once + c.a() * twice + c.b() * direct) / (1 + noise);
        },
        durationS);
  }

  /**
   * The mean over the components. Its excursion is what the longest visit to any one does to it.
   */
  private Expected expected(IntToDoubleFunction ofComponent, double durationS) {
    double mean = 0;
    for (int i = 0; i < components.size(); i++) {
      mean += components.get(i).weight() * ofComponent.applyAsDouble(i);
    }
    double excursion = 0;
    for (int i = 0; i < components.size(); i++) {
      double share = Math.min(1, components.get(i).longestS() / durationS);
      excursion = Math.max(excursion, share * Math.abs(ofComponent.applyAsDouble(i) - mean));
    }
    return new Expected(mean, 0, 0, excursion);
  }

  private double[] cdfs(double levelDb) {
    return cdfs.computeIfAbsent(
        levelDb,
        db -> {
          double r = Decibels.amplitudeRatio(db) / Math.sqrt(1 + noise);
          return distributions.stream().mapToDouble(cdf -> cdf.at(r)).toArray();
        });
  }

  /**
   * For each level, the probability of being below it at one instant and above it a lag later.
   * There is no closed form, so this draws pairs of values by eq. 2 from the JDK's Gaussians.
   *
   * @param lineOfSightHz shifts that are equally likely
   */
  public double[] crossings(
      Doppler doppler,
      double[] lineOfSightHz,
      double lagS,
      double[] levelsDb,
      int draws,
      SplittableRandom random) {
    double[] correlations = {
      singleScatter(doppler, lagS),
      doubleScatterFactor(doppler, lagS),
      doubleScatterFactor(doppler, lagS)
    };

    double[] powers = DoubleStream.of(levelsDb).map(Decibels::powerRatio).toArray();
    double[] shares = new double[levelsDb.length];
    double[] g = new double[6];
    for (Component part : components) {
      int count = (int) Math.ceil(draws * part.weight());
      for (int n = 0; n < count; n++) {
        Arrays.setAll(g, i -> random.nextGaussian() / Math.sqrt(2));
        double before = power(part, g, 0, random);
        Arrays.setAll(
            g,
            i ->
                correlations[i / 2] * g[i]
                    + Math.sqrt((1 - Math.pow(correlations[i / 2], 2)) / 2)
                        * random.nextGaussian());
        double shiftHz = lineOfSightHz[random.nextInt(lineOfSightHz.length)];
        double after = power(part, g, 2 * Math.PI * shiftHz * lagS, random);
        for (int i = 0; i < powers.length; i++) {
          shares[i] += before < powers[i] && after >= powers[i] ? part.weight() / count : 0;
        }
      }
    }
    return shares;
  }

  private double power(Component part, double[] g, double phase, SplittableRandom random) {
    double w0 = Math.sqrt(part.b());
    double w1 = Math.sqrt(Math.max(0, 1 - part.a() - part.b()));
    double w2 = Math.sqrt(part.a());
    double real =
        w1 * g[0] + w2 * (g[2] * g[4] - g[3] * g[5]) + (w0 == 0 ? 0 : w0 * Math.cos(phase));
    double imaginary =
        w1 * g[1] + w2 * (g[2] * g[5] + g[3] * g[4]) + (w0 == 0 ? 0 : w0 * Math.sin(phase));
    if (noise > 0) {
      real += random.nextGaussian() * Math.sqrt(noise / 2);
      imaginary += random.nextGaussian() * Math.sqrt(noise / 2);
    }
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
