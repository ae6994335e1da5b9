package io.fadectl.measure.validation;

import io.fadectl.model.Channel;
import io.fadectl.model.FadingParameters;
import io.fadectl.model.Link;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.FadingState;
import io.fadectl.model.fading.FadingTable;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.fading.StateChain;
import io.fadectl.profile.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.stat.inference.KolmogorovSmirnovTest;

/** Statistics of the generated Markov chains that use one fading table. */
final class ChainStatistics {
  private static final int MAX_STEPS = 20_000;

  /** How often a right chain may fail one of a check's comparisons, of which there are up to 18. */
  private static final double FALSE_ALARMS = StatisticCurve.FALSE_ALARMS / 18;

  final Fading.Markov fading;

  /** The first link's (a, b), step by step. */
  final List<Sosf> trace = new ArrayList<>();

  final long firstStep;

  /** The draws made on entering each row's state. */
  final List<List<Double>> draws = new ArrayList<>();

  final long[][] transitions;

  ChainStatistics(Profile profile, List<Link> links, long startNs, long endNs) {
    fading = (Fading.Markov) links.get(0).fading();
    List<FadingState> states = fading.table().rows().stream().map(FadingTable.Row::state).toList();
    states.forEach(state -> draws.add(new ArrayList<>()));
    transitions = new long[states.size()][states.size()];
    firstStep = fading.step().indexAt(startNs);
    long lastStep = Math.min(firstStep + MAX_STEPS, fading.step().indexAt(endNs));
    Channel channel = profile.channel();
    for (Link link : links) {
      StateChain chain = channel.states(link).orElseThrow();
      int before = -1;
      for (long step = firstStep; step <= lastStep; step++) {
        chain.moveTo(step);
        int row = states.indexOf(chain.state());
        if (before >= 0) {
          transitions[before][row]++;
        }
        if (row != before) {
          draws.get(row).add(chain.state().draw(chain.a(), chain.b()));
        }
        before = row;
      }
    }
    var played = new FadingParameters(links.get(0), profile.seed());
    for (long step = firstStep; step <= lastStep; step++) {
      played.moveTo(step);
      trace.add(new Sosf(played.a(), played.b()));
    }
  }

  double frequency(int from, int to) {
    return (double) transitions[from][to] / Math.max(1, LongStream.of(transitions[from]).sum());
  }

  double probability(int from, int to) {
    List<Double> row = fading.table().rows().get(from).transitions();
    return row.get(to) / row.stream().mapToDouble(p -> p).sum();
  }

  StatisticalCheck transitionCheck() {
    int size = transitions.length;
    List<StatisticalCheck.Point> cells = new ArrayList<>();
    for (int cell = 0; cell < size * size; cell++) {
      int total = (int) LongStream.of(transitions[cell / size]).sum();
      if (total > 0) {
        int from = cell / size;
        int to = cell % size;
        cells.add(proportion(cell, frequency(from, to), probability(from, to), total));
      }
    }
    return StatisticalCheck.worst(
        "Transitions of " + fading.name(),
        cells,
        point ->
            label((int) point.x() / size)
                + " to "
                + label((int) point.x() % size)
                + ": "
                + point.figures());
  }

  StatisticalCheck drawCheck() {
    List<StatisticalCheck.Point> points = new ArrayList<>();
    for (int i = 0; i < draws.size(); i++) {
      FadingTable.Row row = fading.table().rows().get(i);
      double[] fromBeta =
          draws.get(i).stream()
              .mapToDouble(d -> d)
              .filter(d -> d < 1 || row.pureDouble() == 0)
              .toArray();
      if (fromBeta.length > 1 && Math.min(row.p(), row.q()) > 0.2) { // else draws round to 0 or 1
        double distance =
            new KolmogorovSmirnovTest()
                .kolmogorovSmirnovStatistic(new BetaDistribution(null, row.p(), row.q()), fromBeta);
        points.add(
            new StatisticalCheck.Point(
                i, distance, 0, Math.sqrt(Math.log(2 / FALSE_ALARMS) / 2 / fromBeta.length)));
        points.add(
            proportion(
                -1,
                1 - (double) fromBeta.length / draws.get(i).size(),
                row.pureDouble(),
                draws.get(i).size()));
      }
    }
    return StatisticalCheck.worst(
        "Draws of " + fading.name(),
        points.stream().filter(point -> point.tolerance() < 1).toList(),
        point ->
            (point.x() < 0 ? "share of a = 1" : "distance of the CDF in " + label((int) point.x()))
                + ": "
                + point.figures());
  }

  String label(int row) {
    return fading.table().rows().get(row).state().label();
  }

  private static StatisticalCheck.Point proportion(
      double x, double measured, double expected, int trials) {
    var binomial = new BinomialDistribution(null, trials, expected);
    int limit =
        binomial.inverseCumulativeProbability(
            measured > expected ? 1 - FALSE_ALARMS : FALSE_ALARMS);
    return new StatisticalCheck.Point(
        x, measured, expected, Math.abs((double) limit / trials - expected) + 0.5 / trials);
  }
}
