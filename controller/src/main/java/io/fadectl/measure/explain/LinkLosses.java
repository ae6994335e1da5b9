package io.fadectl.measure.explain;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * One link's packets on a known clock, parted into those that the channel explains and the rest.
 */
final class LinkLosses {
  /** The log of how much likelier a threshold must make the losses, for it to be believed. */
  private static final double EVIDENCE = 10;

  private static final int MOST_MARGIN_DIPS = 2;
  private static final int SHIFTS = 200;

  /**
   * Under a slow ramp so many shifts to either side fit about as well as none, so they are no
   * rivals.
   */
  private static final int NEAR_SHIFTS = 5;

  private static final int MOST_SHIFTED_PACKETS = 50_000;

  final LoggedLink link;
  final LossCounts counts;

  /** Empty if the losses do not depend on the gain. */
  final Optional<LossCurve> curve;

  private final int[] played;
  final double goodAboveDb;

  /** For each of the played packets, the time to the nearest frame that was not good. */
  private final double[] distancesS;

  final double marginS;

  private LinkLosses(LoggedLink link, LogClock clock, Optional<LossCurve> curve) {
    this.link = link;
    this.curve = curve;
    counts = link.counts(clock);
    played = link.played(clock).toArray();
    goodAboveDb = curve.map(own -> own.goodAboveDb(counts)).orElse((double) GainSeries.LOWEST_DB);
    distancesS =
        link.gain.distancesFromFadesS(
            IntStream.of(played).mapToDouble(i -> clock.elapsedS(link.timesS[i])).toArray(),
            goodAboveDb);
    marginS = findMarginS();
  }

  /** The link keeps the curve of all links unless it clearly has one of its own. */
  static LinkLosses of(LoggedLink link, LogClock clock, Optional<LossCurve> common) {
    LossCounts counts = link.counts(clock);
    if (common.isEmpty() || counts.bestSplit().evidence() < EVIDENCE) {
      return new LinkLosses(link, clock, common);
    }
    LossCurve own = LossCurve.estimate(counts);
    boolean differs =
        own.logLikelihood(counts.bins()) > common.get().logLikelihood(counts.bins()) + EVIDENCE;
    return new LinkLosses(link, clock, differs ? Optional.of(own) : common);
  }

  /**
   * Whether the losses follow the gain better than they do when they are shifted along the log. A
   * shift keeps their bursts, so bursts alone do not pass.
   */
  static boolean dependOnGain(List<LoggedLink> links, LogClock clock) {
    double[] evidence = new double[SHIFTS];
    for (LoggedLink link : links) {
      IntPredicate kept = LoggedLink.thinning((double) MOST_SHIFTED_PACKETS / link.lost.length);
      int[] packets = link.played(clock).filter(kept).toArray();
      for (int shift = 0; shift < SHIFTS; shift++) {
        var counts = new LossCounts();
        int by = (int) ((long) shift * packets.length / SHIFTS);
        for (int i = 0; i < packets.length && (by > 0 || shift == 0); i++) {
          counts.add(link.gainDb(packets[i], clock), link.lost[packets[(i + by) % packets.length]]);
        }
        evidence[shift] += counts.bestSplit().evidence();
      }
    }
    return evidence[0] > EVIDENCE
        && Arrays.stream(evidence, 1 + NEAR_SHIFTS, SHIFTS - NEAR_SHIFTS)
            .allMatch(e -> e < evidence[0]);
  }

  /** The packets around which the channel was good. */
  IntStream inGoodChannel() {
    return IntStream.range(0, played.length)
        .filter(n -> distancesS[n] > marginS)
        .map(n -> played[n]);
  }

  IntStream unexplained() {
    return inGoodChannel().filter(i -> link.lost[i]);
  }

  /**
   * How near a fade must be to account for a loss. A packet lasts a while, and its time in the log
   * is not exact. So the margin grows from one frame for as long as losses crowd just outside it.
   */
  private double findMarginS() {
    double mostS = MOST_MARGIN_DIPS * link.gain.dipIntervalS();
    double foundS = 1 / link.gain.rateHz;
    for (double trialS = foundS; trialS < mostS; trialS *= 1.5) {
      if (lossesCrowd(foundS, 1.5 * trialS)) {
        foundS = 1.5 * trialS;
      }
    }
    return foundS;
  }

  /**
   * Consecutive losses count as one, where they are furthest from a fade. A radio's own bursts
   * would otherwise crowd by chance, and be excused.
   */
  private boolean lossesCrowd(double innerS, double outerS) {
    int[] sent = new int[2];
    int[] lost = new int[2];
    double furthestS = 0;
    for (int n = 0; n < played.length; n++) {
      if (distancesS[n] > innerS) {
        sent[distancesS[n] > outerS ? 1 : 0]++;
      }
      furthestS = link.lost[played[n]] ? Math.max(furthestS, distancesS[n]) : 0;
      boolean runEnds = n + 1 == played.length || !link.lost[played[n + 1]];
      if (runEnds && furthestS > innerS) {
        lost[furthestS > outerS ? 1 : 0]++;
      }
    }
    double evidence =
        LossCounts.logLikelihood(sent[0], lost[0])
            + LossCounts.logLikelihood(sent[1], lost[1])
            - LossCounts.logLikelihood(sent[0] + sent[1], lost[0] + lost[1]);
    return (long) lost[0] * sent[1] > (long) lost[1] * sent[0] && evidence > EVIDENCE;
  }
}
