package io.fadectl.run.sweep;

import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.PointResult;
import io.fadectl.run.sweep.statistics.Criteria;
import io.fadectl.run.sweep.statistics.Curve;
import io.fadectl.run.sweep.statistics.Requirement;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;

/**
 * Picks the points that {@link Curve#thresholdDb} needs, for a figure that only gets worse with
 * loss. A bisection with a few seeds finds the region. From there, with all seeds, it finds where
 * the mean crosses the limit, and where each edge of its band does.
 *
 * <p>Only losses with all their seeds enter the result, so a few unlucky seeds cost time and no
 * accuracy. Its choices follow from the results alone, so a search that is resumed retraces them.
 */
final class ThresholdSearch {
  /** The usual number of losses that are played with all seeds. */
  private static final int USUAL_FULL_LOSSES = 7;

  private final Grid grid;
  private final String fading;
  private final Requirement requirement;
  private final Criteria criteria;
  private final Function<Point, PointResult> player;
  private final Map<Point, PointResult> results = new HashMap<>();

  /** The player is asked once for each point that is needed. */
  ThresholdSearch(
      Grid grid,
      String fading,
      Requirement requirement,
      Criteria criteria,
      Function<Point, PointResult> player) {
    this.grid = grid;
    this.fading = fading;
    this.requirement = requirement;
    this.criteria = criteria;
    this.player = player;
  }

  /** Roughly how many points one search takes. */
  static int usualPoints(Grid grid) {
    int halvings = Integer.SIZE - Integer.numberOfLeadingZeros(grid.lossesDb().size());
    return Math.min(
        grid.seeds().size() * grid.lossesDb().size(),
        halvings * fewSeeds(grid) + USUAL_FULL_LOSSES * grid.seeds().size());
  }

  void run() {
    int all = grid.seeds().size();
    // A receiver may be overloaded there, which no bisection would find.
    var unused = standing(0, all);
    int guess = bisect(-1, grid.lossesDb().size(), loss -> !standing(loss, fewSeeds(grid)).isMet());
    int crossing = firstNear(guess, loss -> !standing(loss, all).isMet());
    if (all == 1) {
      return; // One seed has no band.
    }
    firstNear(crossing - 1, loss -> standing(loss, all) != Curve.Standing.SURELY_MET);
    firstNear(crossing, loss -> standing(loss, all) == Curve.Standing.SURELY_MISSED);
  }

  private static int fewSeeds(Grid grid) {
    return Math.min(grid.seeds().size(), Math.max(3, grid.seeds().size() / 5));
  }

  /** The first loss that is beyond an edge, found in steps that double from a guess. */
  private int firstNear(int guess, IntPredicate isBeyond) {
    int count = grid.lossesDb().size();
    int start = Math.max(0, Math.min(count - 1, guess));
    boolean beyond = isBeyond.test(start);
    int near = start;
    for (int step = beyond ? -1 : 1; ; step *= 2) {
      int far = Math.max(-1, Math.min(count, start + step));
      if (far < 0 || far == count || isBeyond.test(far) != beyond) {
        return bisect(Math.min(near, far), Math.max(near, far), isBeyond);
      }
      near = far;
    }
  }

  /** The edge lies after one index and no later than the other. Neither is tested. */
  private static int bisect(int before, int beyond, IntPredicate isBeyond) {
    while (beyond - before > 1) {
      int middle = before + (beyond - before) / 2;
      if (isBeyond.test(middle)) {
        beyond = middle;
      } else {
        before = middle;
      }
    }
    return beyond;
  }

  private Curve.Standing standing(int loss, int seeds) {
    double lossDb = grid.lossesDb().get(loss);
    for (long seed : grid.seeds().subList(0, seeds)) {
      results.computeIfAbsent(new Point(seed, lossDb, fading), player);
    }
    return Curve.of(results, grid, requirement.figure(), fading, criteria).means().stream()
        .filter(mean -> mean.lossDb() == lossDb)
        .findFirst()
        .orElseThrow()
        .standing(requirement);
  }
}
