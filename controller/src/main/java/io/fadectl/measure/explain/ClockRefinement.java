package io.fadectl.measure.explain;

import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Moves a clock from a correlation's peak to where the gain best parts lost packets from others.
 */
record ClockRefinement(List<LoggedLink> links, double dipIntervalS) {
  private static final int MOST_PACKETS = 40_000;

  /** A scan tries this many steps to each side. */
  private static final int STEPS = 12;

  private static final int NARROWINGS = 6;

  /** The log of how much likelier a drift must make the losses, for it to be believed. */
  private static final double DRIFT_EVIDENCE = 12;

  /** And the share that it must add, since the packets of one fade are not independent evidence. */
  private static final double DRIFT_SHARE = 0.02;

  /** From the part that matched, it follows the drift outwards until all packets are covered. */
  LogClock refine(FadeCorrelation.Peak peak) {
    LogClock clock = peak.clock();
    Span whole = links.get(0).gain.span().overlap(clock.elapsed(LoggedLink.span(links)));
    Span part = peak.elapsed();
    double reachS = dipIntervalS / 2 + LogClock.MOST_DRIFT * part.lengthS() / 2;
    while (part.lengthS() > 0 && part.lengthS() < whole.lengthS()) {
      clock = new Sample(clock, part).best(clock, reachS, true);
      part = Span.around(part.centreS(), 2 * part.lengthS()).overlap(whole);
      reachS = dipIntervalS / 2;
    }
    var all = new Sample(clock, whole);
    LogClock drifting = all.best(clock, reachS, true);
    LogClock steady = all.best(drifting.withDrift(0, whole.centreS()), reachS, false);
    double needed = (1 + DRIFT_SHARE) * all.evidence(steady) + DRIFT_EVIDENCE;
    return all.evidence(drifting) > needed ? drifting : steady;
  }

  /** The packets of a part of the recording, thinned evenly if they are many. */
  private final class Sample {
    private final Span elapsed;
    private final List<int[]> packets;

    Sample(LogClock clock, Span elapsed) {
      this.elapsed = elapsed;
      var log = new Span(clock.logS(elapsed.fromS()), clock.logS(elapsed.toS()));
      long all = links.stream().mapToLong(link -> link.within(log).count()).sum();
      IntPredicate kept = LoggedLink.thinning((double) MOST_PACKETS / all);
      packets = links.stream().map(link -> link.within(log).filter(kept).toArray()).toList();
    }

    /** Scans the offset and the drift in turn, ever more finely. */
    LogClock best(LogClock start, double reachS, boolean drifts) {
      LogClock clock = start;
      for (int round = 0; round < NARROWINGS; round++) {
        double roundS = reachS / Math.pow(4, round);
        LogClock before = clock;
        LogClock shifted = scan(share -> before.shifted(share * roundS));
        double most = Math.min(2 * LogClock.MOST_DRIFT, 2 * roundS / elapsed.lengthS());
        clock =
            drifts
                ? scan(
                    share -> shifted.withDrift(shifted.drift() + share * most, elapsed.centreS()))
                : shifted;
      }
      return clock;
    }

    /** The best of the clocks for shares from −1 to 1; of several equal ones, the middle. */
    private LogClock scan(DoubleFunction<LogClock> clocks) {
      double[] shares =
          IntStream.rangeClosed(-STEPS, STEPS).mapToDouble(i -> (double) i / STEPS).toArray();
      double[] evidence =
          DoubleStream.of(shares).map(share -> evidence(clocks.apply(share))).toArray();
      double most = DoubleStream.of(evidence).max().orElseThrow();
      int[] best = IntStream.range(0, shares.length).filter(i -> evidence[i] == most).toArray();
      return clocks.apply(shares[best[best.length / 2]]);
    }

    double evidence(LogClock clock) {
      double sum = 0;
      for (int n = 0; n < links.size(); n++) {
        LoggedLink link = links.get(n);
        var counts = new LossCounts();
        for (int i : packets.get(n)) {
          counts.add(link.gainDb(i, clock), link.lost[i]);
        }
        sum += counts.bestSplit().evidence();
      }
      return sum;
    }
  }
}
