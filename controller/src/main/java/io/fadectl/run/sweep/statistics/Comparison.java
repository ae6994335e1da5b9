package io.fadectl.run.sweep.statistics;

import io.fadectl.notation.Words;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.SweepResults;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * A figure held against its baseline, over a whole curve or at one loss.
 *
 * @param lossDb empty for a whole curve, whose figure is then its mean over the range of losses
 * @param seeds how many are paired; with fewer than two there is no verdict
 * @param difference this sweep's figure less the baseline's
 * @param seedsToSettle about how many seeds both sweeps would need, if it is undecided
 */
public record Comparison(
    String figure,
    boolean higherIsBetter,
    String fading,
    Optional<Double> lossDb,
    int seeds,
    double baselineMean,
    ConfidenceInterval difference,
    Shape shape,
    Verdict verdict,
    OptionalInt seedsToSettle) {

  /**
   * What the compared losses and seeds show besides the difference.
   *
   * @param fromDb like toDb, an end of the losses that are compared: those over which the curve
   *     falls
   * @param shiftDb how much more loss the radio now takes for the same figure; negative if it is
   *     worse. It is there only for a curve that surely gets worse with loss.
   * @param coarse whether the curve falls between too few losses for them to resolve a shift
   * @param collapsedSeeds those that have become far worse than the others have
   */
  public record Shape(
      double fromDb,
      double toDb,
      Optional<ConfidenceInterval> shiftDb,
      boolean coarse,
      List<Long> collapsedSeeds) {}

  /** How the figure stands to the baseline's, less the margin. */
  public enum Verdict {
    NO_REGRESSION,
    /**
     * The interval is a little beyond the margin, but so few points differ that it may be chance.
     */
    UNCONFIRMED,
    /** The estimate is clearly beyond the margin, but the scatter is too wide to prove that. */
    UNDECIDED,
    REGRESSION;

    @Override
    public String toString() {
      return Words.label(this);
    }
  }

  /**
   * The probability that any of a sweep's intervals misses. Half of that is on the side of a
   * regression, so an unchanged radio fails at most 1 time in 200.
   */
  private static final double RISK = 0.01;

  /**
   * Compares each required figure under each fading: first the whole curves, and then each loss.
   * The curves share half of the risk and the losses the other half (Bonferroni's rule).
   */
  public static List<Comparison> all(SweepResults now, SweepResults baseline, Criteria criteria) {
    Grid grid = now.manifest().grid();
    double curveRisk = curveRisk(grid, criteria);
    List<Comparison> curves = new ArrayList<>();
    List<Comparison> losses = new ArrayList<>();
    for (Requirement direction : criteria.directions()) {
      for (String fading : grid.fadings()) {
        var pairs = new PairedCurves(now, baseline, direction, fading, criteria);
        curves.add(pairs.compareCurves(curveRisk));
        if (grid.lossesDb().size() > 1) {
          losses.addAll(pairs.compareAtEachLoss(curveRisk / grid.lossesDb().size()));
        }
      }
    }
    return Stream.concat(curves.stream(), losses.stream()).toList();
  }

  /** Whole curves alone, each as in {@link #all}. */
  public static Comparison ofCurves(
      SweepResults now,
      SweepResults baseline,
      Requirement direction,
      String fading,
      Criteria criteria) {
    return new PairedCurves(now, baseline, direction, fading, criteria)
        .compareCurves(curveRisk(now.manifest().grid(), criteria));
  }

  public Optional<ConfidenceInterval> shiftDb() {
    return shape.shiftDb();
  }

  /** By how much the figure may be worse than the baseline's, for all that the interval shows. */
  public double worstCase() {
    return Math.max(0, higherIsBetter ? -difference.low() : difference.high());
  }

  public boolean regression() {
    return verdict == Verdict.REGRESSION;
  }

  /** Whether a curve has so few points that its verdict has to assume normal differences. */
  public static boolean assumesNormality(Grid grid, Criteria criteria) {
    int points = grid.seeds().size() * grid.lossesDb().size();
    return !SignFlipTest.canDecide(points, curveRisk(grid, criteria) / 2);
  }

  private static double curveRisk(Grid grid, Criteria criteria) {
    int curves = criteria.directions().size() * grid.fadings().size();
    return RISK / curves / (grid.lossesDb().size() > 1 ? 2 : 1);
  }
}
