package io.fadectl.measure.validation;

import io.fadectl.model.Link;
import io.fadectl.model.fading.FadingState;
import io.fadectl.model.fading.FadingTable;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.fading.SosfDistribution;
import io.fadectl.model.fading.Tap;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Numbers;
import io.fadectl.text.page.Axis;
import io.fadectl.text.page.SvgChart;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BetaDistribution;

/** The plots of a validation. */
final class ValidationPlots {
  private static final int MAX_TRACE_STEPS = 300;
  private static final int MAX_DOTS = 600;
  static final String MEASURED = "this channel";
  static final String THEORY = "the model's theory";

  private ValidationPlots() {}

  static List<SvgChart> of(Validation validation) {
    StatisticCurve cdf = validation.pooled(Statistic.CDF);
    StatisticCurve autocorrelation = validation.pooled(Statistic.AUTOCORRELATION);
    List<SvgChart> plots = new ArrayList<>();
    if (cdf.xs().length > 0) {
      plots.add(cdf(cdf));
      plots.add(delays(validation));
    }
    if (autocorrelation.xs().length > 0) {
      plots.add(
          withTheory(
              autocorrelation,
              "Autocorrelation",
              new Axis("lag, in Doppler periods of the faster end", 0, 3),
              new Axis("real part", -0.5, 1)));
      plots.add(spectrum(autocorrelation));
      plots.add(
          withTheory(
              validation.pooled(Statistic.CROSSINGS),
              "Level crossings",
              new Axis("level against the mean power, dB", -20, 5),
              new Axis("upward, per Doppler period", 0, 1.6)));
    }
    if (!validation.paths().isEmpty()) {
      plots.add(DelayLimits.plot(validation.paths()));
    }
    validation.trains().stream()
        .filter(train -> !train.points().isEmpty())
        .limit(1)
        .forEach(train -> plots.add(train.plot()));
    plots.addAll(AntennaPlots.of(validation.antennas));
    for (ChainStatistics chain : validation.chains) {
      plots.addAll(List.of(trace(chain), scatter(chain), draws(chain), transitions(chain)));
    }
    return plots;
  }

  private static SvgChart withTheory(StatisticCurve curve, String title, Axis x, Axis y) {
    return new SvgChart(title, x, y)
        .dots(MEASURED, curve.xs(), curve::measured)
        .line(THEORY, curve.xs(), curve::expected);
  }

  /** As the paper's figures 5 and 6. */
  private static SvgChart cdf(StatisticCurve curve) {
    SvgChart plot =
        withTheory(
            curve,
            "Envelope CDF",
            new Axis("level against the mean power, dB", -35, 10),
            new Axis("probability of a lower level", 1e-4, 1, true));
    BiConsumer<String, Sosf> reference =
        (name, sosf) ->
            plot.line(
                name,
                curve.xs(),
                db -> new SosfDistribution(sosf).cdf(Decibels.amplitudeRatio(db)));
    reference.accept("Rayleigh", Sosf.RAYLEIGH);
    reference.accept("double-Rayleigh", Sosf.DOUBLE_RAYLEIGH);
    reference.accept("Ricean, K = 6 dB", Sosf.ricean(6));
    return plot;
  }

  private static SvgChart delays(Validation validation) {
    StatisticCurve curve =
        validation.pooled(validation.observed.isSounding() ? Statistic.TONES : Statistic.TAPS);
    double[] xs = curve.xs();
    double last = DoubleStream.of(xs).max().orElse(1);
    if (validation.observed.isSounding()) {
      return withTheory(
          curve,
          "Delay profile, as correlation across the band",
          new Axis("distance between tones, MHz", 0, last),
          new Axis("magnitude", 0, 1.05));
    }
    Link link =
        Collections.max(
            validation.observed.links(), Comparator.comparingInt(l -> l.delays().size()));
    List<Tap> taps = link.meanTaps();
    double[] order =
        DoubleStream.of(xs)
            .boxed()
            .sorted(Comparator.comparing(tap -> taps.get(tap.intValue()).delayNs()))
            .mapToDouble(tap -> tap)
            .toArray();
    double[] delaysNs = DoubleStream.of(order).map(tap -> taps.get((int) tap).delayNs()).toArray();
    DoubleUnaryOperator setDb =
        tap -> Decibels.ofPowerRatio(taps.get((int) tap).power()) + link.pathLossDb();
    return new SvgChart(
            "Delay profile",
            new Axis("delay, ns", 0, DoubleStream.of(delaysNs).max().orElse(1)),
            new Axis("mean power, dB", -40, 3))
        .dots(
            MEASURED,
            delaysNs,
            DoubleStream.of(order)
                .map(tap -> setDb.applyAsDouble(tap) + Decibels.ofPowerRatio(curve.measured(tap)))
                .toArray())
        .line("the profile", delaysNs, DoubleStream.of(order).map(setDb).toArray());
  }

  /** The measured and the theoretical spectrum get the same window, so they can be compared. */
  private static SvgChart spectrum(StatisticCurve autocorrelation) {
    double[] lags = autocorrelation.xs();
    DoubleUnaryOperator measured = f -> powerDensity(lags, autocorrelation::measured, f);
    DoubleUnaryOperator expected = f -> powerDensity(lags, autocorrelation::expected, f);
    double[] frequencies = range(0, 2.5, 40);
    double peak =
        DoubleStream.of(frequencies)
            .map(f -> Math.max(expected.applyAsDouble(f), measured.applyAsDouble(f)))
            .max()
            .orElseThrow();
    return new SvgChart(
            "Doppler spectrum",
            new Axis("frequency, in Doppler shifts of the faster end", 0, 2.5),
            new Axis("power density", -0.05 * peak, 1.1 * peak))
        .dots(MEASURED, frequencies, measured)
        .line(THEORY, frequencies, expected);
  }

  /** The transform of an autocorrelation under a Hann window, folded about 0 Hz. */
  private static double powerDensity(double[] lags, DoubleUnaryOperator correlation, double f) {
    double sum = 1;
    for (double lag : lags) {
      double window = 1 + Math.cos(Math.PI * lag / LinkSeries.LAG_STEP / LinkSeries.LAGS);
      sum += correlation.applyAsDouble(lag) * Math.cos(2 * Math.PI * f * lag) * window;
    }
    return 2 * LinkSeries.LAG_STEP * sum;
  }

  /** As the paper's figure 2. */
  private static SvgChart trace(ChainStatistics chain) {
    int steps = Math.min(MAX_TRACE_STEPS, chain.trace.size());
    double[] timesS =
        IntStream.range(0, 2 * steps)
            .mapToDouble(i -> chain.fading.step().timeNs(chain.firstStep + (i + 1) / 2) / 1e9)
            .toArray();
    Function<ToDoubleFunction<Sosf>, double[]> stairs =
        value ->
            IntStream.range(0, 2 * steps)
                .mapToDouble(i -> value.applyAsDouble(chain.trace.get(i / 2)))
                .toArray();
    return new SvgChart(
            "a(t) and b(t): " + chain.fading.name(),
            new Axis("time, s", timesS[0], timesS[2 * steps - 1]),
            new Axis("share of the first link's power", 0, 1))
        .line("a: scattered twice", timesS, stairs.apply(Sosf::a))
        .line("b: line of sight", timesS, stairs.apply(Sosf::b));
  }

  /** This and the next are as the paper's figure 3. */
  private static SvgChart scatter(ChainStatistics chain) {
    var plot =
        new SvgChart("(a, b): " + chain.fading.name(), new Axis("a", 0, 1), new Axis("b", 0, 1));
    for (int row = 0; row < chain.draws.size(); row++) {
      FadingState state = chain.fading.table().rows().get(row).state();
      List<Double> draws = chain.draws.get(row);
      plot.dots(
          state.label(),
          draws.stream().limit(MAX_DOTS).mapToDouble(state::a).toArray(),
          draws.stream().limit(MAX_DOTS).mapToDouble(state::b).toArray());
    }
    return plot;
  }

  private static SvgChart draws(ChainStatistics chain) {
    var plot =
        new SvgChart(
            "Beta fits: " + chain.fading.name(),
            new Axis("the state's draw: b, a or Δ", 0, 1),
            new Axis("probability of a lower one", 0, 1));
    for (int i = 0; i < chain.draws.size(); i++) {
      List<Double> draws = chain.draws.get(i);
      plot.dots(
          chain.label(i),
          range(0.025, 0.975, 19),
          x -> (double) draws.stream().filter(draw -> draw <= x).count() / draws.size());
    }
    for (FadingTable.Row row : chain.fading.table().rows()) {
      var beta = new BetaDistribution(null, row.p(), row.q());
      String shape = Numbers.format(row.p(), 3) + ", " + Numbers.format(row.q(), 3);
      plot.line(
          row.state().label() + ": β(" + shape + ")",
          range(0, 1, 100),
          x -> (1 - row.pureDouble()) * beta.cumulativeProbability(x));
    }
    return plot;
  }

  private static SvgChart transitions(ChainStatistics chain) {
    var plot =
        new SvgChart(
            "Transitions: " + chain.fading.name(),
            new Axis("probability in the table", 0, 1),
            new Axis("frequency counted", 0, 1));
    int size = chain.transitions.length;
    for (int row = 0; row < size; row++) {
      int from = row;
      plot.dots(
          "from " + chain.label(from),
          IntStream.range(0, size).mapToDouble(to -> chain.probability(from, to)).toArray(),
          IntStream.range(0, size).mapToDouble(to -> chain.frequency(from, to)).toArray());
    }
    return plot.line("equal", range(0, 1, 1), x -> x);
  }

  private static double[] range(double from, double to, int steps) {
    return IntStream.rangeClosed(0, steps)
        .mapToDouble(i -> from + (to - from) * i / steps)
        .toArray();
  }
}
