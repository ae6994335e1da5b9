package io.fadectl.measure.explain;

import java.util.List;
import java.util.stream.IntStream;

/** How many packets were sent, and how many lost, at each gain. */
final class LossCounts {
  private static final double BIN_DB = 0.05;
  private static final int BINS = (int) (-1.5 * GainSeries.LOWEST_DB / BIN_DB);

  /** The packets whose gain is close to one value. */
  record Bin(double gainDb, int sent, int lost) {}

  /**
   * The gain that best parts packets that are often lost from those that seldom are.
   *
   * @param evidence the log of how much likelier the losses are with two rates than with one
   */
  record Split(double gainDb, double evidence) {}

  private final int[] sent = new int[BINS];
  private final int[] lost = new int[BINS];
  private int allSent;
  private int allLost;

  /** A packet whose gain is NaN is left out. */
  void add(double gainDb, boolean isLost) {
    if (!Double.isNaN(gainDb)) {
      add(new Bin(gainDb, 1, isLost ? 1 : 0));
    }
  }

  void add(Bin bin) {
    int index = (int) Math.min(BINS - 1, (bin.gainDb - GainSeries.LOWEST_DB) / BIN_DB);
    sent[index] += bin.sent;
    lost[index] += bin.lost;
    allSent += bin.sent;
    allLost += bin.lost;
  }

  int sent() {
    return allSent;
  }

  int lost() {
    return allLost;
  }

  /** Those that have packets, from the lowest gain up. */
  List<Bin> bins() {
    return IntStream.range(0, BINS)
        .filter(i -> sent[i] > 0)
        .mapToObj(i -> new Bin(centreDb(i), sent[i], lost[i]))
        .toList();
  }

  /** Of the packets below a gain; 0 if there are none. */
  double arrivedShareBelow(double gainDb) {
    List<Bin> below = bins().stream().filter(bin -> bin.gainDb() < gainDb).toList();
    int all = below.stream().mapToInt(Bin::sent).sum();
    return all == 0 ? 0 : 1 - (double) below.stream().mapToInt(Bin::lost).sum() / all;
  }

  Split bestSplit() {
    var best = new Split(Double.NaN, 0);
    double oneRate = logLikelihood(allSent, allLost);
    for (int i = 0, last = 0, sentBelow = 0, lostBelow = 0; i < BINS; i++) {
      if (sent[i] == 0) {
        continue;
      }
      if ((long) lostBelow * allSent > (long) allLost * sentBelow) {
        double evidence =
            logLikelihood(sentBelow, lostBelow)
                + logLikelihood(allSent - sentBelow, allLost - lostBelow)
                - oneRate;
        if (evidence > best.evidence) {
          best =
              new Split(
                  last == 0 ? centreDb(i) - BIN_DB : (centreDb(last) + centreDb(i)) / 2, evidence);
        }
      }
      sentBelow += sent[i];
      lostBelow += lost[i];
      last = i;
    }
    return best;
  }

  /** Of so many losses in so many packets, at their own rate. */
  static double logLikelihood(int sent, int lost) {
    return lost == 0 || lost == sent
        ? 0
        : lost * Math.log((double) lost / sent) + (sent - lost) * Math.log1p(-(double) lost / sent);
  }

  private static double centreDb(int bin) {
    return GainSeries.LOWEST_DB + (bin + 0.5) * BIN_DB;
  }
}
