package io.fadectl.run.sweep.statistics;

import io.fadectl.run.sweep.results.SweepResults;
import io.fadectl.run.sweep.statistics.PairedTable.Part;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * Judges a {@link PairedTable}. Taking differences point by point removes the luck of the channel,
 * and leaves the radio's change and its own scatter.
 *
 * <p>A regression needs two things. Student's interval over the seeds must lie beyond the margin,
 * and the {@link SignFlipTest} over the points must agree. The second keeps the rate of false
 * alarms down whatever the figure's distribution. Short of that, an estimate that is clearly beyond
 * the margin leaves the comparison undecided.
 */
final class PairedCurves {
  /**
   * A curve that falls by this share within two steps is too coarse. Below it, the area between a
   * logistic curve and its shifted self is right to a tenth, wherever the losses lie.
   */
  private static final double STEEPEST_SHARE = 0.9;

  /**
   * What is clearly worse: so much loss on a curve that falls, or else this share of the figure.
   */
  private static final double CLEAR_DB = 1;

  private static final double CLEAR_SHARE = 0.1;

  /** On a curve that hardly falls, a decibel is worth less than anyone would notice. */
  private static final double LEAST_CLEAR_SHARE = 0.01;

  /** A seed has collapsed if it lags the others by this many times what is clearly worse. */
  private static final double COLLAPSE = 5;

  /** At one loss, its drop must also be this many times the greatest gain of any point. */
  private static final double SCATTER = 3;

  private final PairedTable table;
  private final Requirement direction;
  private final String fading;
  private final Margin margin;
  private final Part curve;
  private final double curveSize;
  private final double greatestGain;

  PairedCurves(
      SweepResults current,
      SweepResults baseline,
      Requirement direction,
      String fading,
      Criteria criteria) {
    this.direction = direction;
    this.fading = fading;
    margin = criteria.margin();
    table = new PairedTable(current, baseline, direction, fading, criteria);
    curve = table.curve();
    curveSize = table.size(curve);
    greatestGain = table.greatestGain();
  }

  /**
   * If a curve moves left by Δ, the area between old and new is Δ times its fall from the first
   * loss to the last. With the mean of both curves' falls, that holds to the second order in Δ.
   */
  Comparison compareCurves(double risk) {
    double spanDb = table.spanDb(curve);
    double[] slopes =
        MathArrays.scale(
            spanDb == 0 ? 0 : 0.5 / spanDb,
            MathArrays.ebeAdd(curve.falls(table.now), curve.falls(table.before)));
    boolean falls = StatUtils.mean(slopes) > 0;
    double[] gains = table.gains(curve);
    double[] allowances = allowances(curve, i -> falls ? margin.size() * slopes[i] : 0);
    double[] surpluses = MathArrays.ebeAdd(gains, allowances);
    boolean fewPoints = !SignFlipTest.canDecide(gains.length * curve.losses().length, risk / 2);
    boolean beyond = ConfidenceInterval.ofMean(surpluses, risk).high() < 0;
    double clear = clearlyWorse();
    Comparison.Verdict verdict =
        beyond && (fewPoints || signsAgree(curve, allowances, risk))
            ? Comparison.Verdict.REGRESSION
            : unproved(beyond, gains.length >= 2 && isWorseBy(clear, surpluses));
    var shape =
        new Comparison.Shape(
            table.lossDb(curve.first()),
            table.lossDb(curve.last()),
            shiftDb(gains, slopes, risk),
            table.fallsMuch(curve) && (isCoarse(table.now) || isCoarse(table.before)),
            collapsedSeeds(gains, clear));
    return comparison(
        Optional.empty(),
        curve,
        ConfidenceInterval.ofMean(gains, risk),
        shape,
        verdict,
        surpluses,
        risk);
  }

  /** There is none between curves that the range of losses cannot bring together. */
  private Optional<ConfidenceInterval> shiftDb(double[] gains, double[] slopes, double risk) {
    if (gains.length < 2 || !(StatUtils.mean(curve.falls(table.now)) > 0)) {
      return Optional.empty();
    }
    return ConfidenceInterval.ofRatio(gains, slopes, risk)
        .filter(shift -> Math.abs(shift.estimate()) <= table.spanDb(curve));
  }

  /** Finds a regression that is confined to part of the curve, such as a lower peak rate. */
  List<Comparison> compareAtEachLoss(double risk) {
    return table.allLosses().mapToObj(loss -> compareAt(loss, risk)).toList();
  }

  /**
   * The curve's shape between two losses is not known. So a margin in decibels allows all that the
   * baseline falls up to the first loss that is at least so much greater.
   *
   * <p>One of many losses will often look worse by chance, so here the estimate alone is not enough
   * to leave the comparison undecided: its interval must be beyond the margin too, or several seeds
   * must have collapsed.
   */
  private Comparison compareAt(int loss, double risk) {
    Part part = table.at(loss);
    double lossDb = table.lossDb(loss);
    OptionalInt further =
        table
            .allLosses()
            .filter(other -> table.lossDb(other) >= lossDb + margin.size() - 1e-9)
            .findFirst();
    double fall =
        further.stream()
            .mapToObj(other -> Stream.of(table.before).mapToDouble(row -> row[loss] - row[other]))
            .flatMapToDouble(falls -> falls.filter(Double::isFinite))
            .average()
            .orElse(Double.NaN);
    double[] gains = table.gains(part);
    double[] allowances = allowances(part, i -> Math.max(0, fall));
    double[] surpluses = MathArrays.ebeAdd(gains, allowances);
    boolean beyond = ConfidenceInterval.ofMean(surpluses, risk).high() < 0;
    double clear = CLEAR_SHARE * Math.max(table.size(part), curveSize);
    // Where single points also improve by much, such a drop is the radio's usual scatter.
    double collapse = Math.max(COLLAPSE * clear, SCATTER * greatestGain);
    List<Long> collapsed =
        IntStream.range(0, gains.length)
            .filter(i -> gains[i] < -collapse)
            .mapToObj(i -> table.grid.seeds().get(part.seeds()[i]))
            .toList();
    Comparison.Verdict verdict =
        beyond && signsAgree(part, allowances, risk)
            ? Comparison.Verdict.REGRESSION
            : unproved(beyond, (beyond || collapsed.size() >= 2) && isWorseBy(clear, surpluses));
    var shape = new Comparison.Shape(lossDb, lossDb, Optional.empty(), false, collapsed);
    return comparison(
        Optional.of(lossDb),
        part,
        allowingForRareChanges(gains, risk),
        shape,
        verdict,
        surpluses,
        risk);
  }

  private static Comparison.Verdict unproved(boolean beyondMargin, boolean clearlyWorse) {
    if (clearlyWorse) {
      return Comparison.Verdict.UNDECIDED;
    }
    return beyondMargin ? Comparison.Verdict.UNCONFIRMED : Comparison.Verdict.NO_REGRESSION;
  }

  private static boolean isWorseBy(double amount, double[] surpluses) {
    double mean = StatUtils.mean(surpluses);
    return mean < 0 && mean <= -amount;
  }

  /** In the figure's unit, for the mean over the curve. */
  private double clearlyWorse() {
    if (!table.baselineFalls(curve)) {
      return CLEAR_SHARE * curveSize;
    }
    double slope = StatUtils.mean(curve.falls(table.before)) / table.spanDb(curve);
    return Math.max(CLEAR_DB * slope, LEAST_CLEAR_SHARE * curveSize);
  }

  /**
   * The others are represented by the best quarter's edge, which holds while most have collapsed.
   */
  private List<Long> collapsedSeeds(double[] gains, double clear) {
    double others = Math.min(0, StatUtils.percentile(gains, 75));
    int leastLosses = Math.min(2, curve.losses().length);
    return IntStream.range(0, gains.length)
        .filter(i -> gains[i] < others - COLLAPSE * clear)
        .map(i -> curve.seeds()[i])
        .filter(
            seed ->
                IntStream.of(curve.losses()).filter(loss -> table.gain(seed, loss) < -clear).count()
                    >= leastLosses)
        .mapToObj(table.grid.seeds()::get)
        .toList();
  }

  /** A radio without fading has a cliff, which can move within a step and leave no trace. */
  private boolean isCoarse(double[][] values) {
    double[] means = curve.curve(values);
    int last = means.length - 1;
    return IntStream.range(0, last)
        .anyMatch(
            i ->
                means[i] - means[Math.min(last, i + 2)]
                    > STEEPEST_SHARE * (means[0] - means[last]));
  }

  /**
   * Where errors are rare, few seeds differ or none, and their scatter understates what is unknown.
   * A share of ln(2 / risk) / n of all seeds might differ without one of them being among the n.
   * The interval allows for that share, with differences as large as they are elsewhere on the
   * curve.
   */
  private ConfidenceInterval allowingForRareChanges(double[] gains, double risk) {
    ConfidenceInterval plain = ConfidenceInterval.ofMean(gains, risk);
    int changed = (int) DoubleStream.of(gains).filter(gain -> gain != 0).count();
    if (2 * changed >= gains.length || SignFlipTest.canDecide(changed, risk / 2)) {
      return plain;
    }
    double usualSize =
        table
            .allLosses()
            .boxed()
            .flatMapToDouble(
                loss ->
                    IntStream.of(table.pairedSeeds(loss))
                        .mapToDouble(seed -> Math.abs(table.gain(seed, loss))))
            .filter(size -> size > 0)
            .average()
            .orElse(0);
    double unseen = usualSize * Math.log(2 / risk) / gains.length;
    return new ConfidenceInterval(
        plain.estimate(),
        Math.min(plain.low(), plain.estimate() - unseen),
        Math.max(plain.high(), plain.estimate() + unseen));
  }

  /** By how much each seed may be worse. A NaN allows anything. */
  private double[] allowances(Part part, IntToDoubleFunction ifInDecibels) {
    double percent = Math.abs(StatUtils.mean(part.means(table.before))) / 100;
    return IntStream.range(0, part.seeds().length)
        .mapToDouble(
            i ->
                switch (margin.unit()) {
                  case FIGURE -> margin.size();
                  case PERCENT -> margin.size() * percent;
                  case DECIBELS -> ifInDecibels.applyAsDouble(i);
                })
        .toArray();
  }

  private boolean signsAgree(Part part, double[] allowances, double risk) {
    DoubleStream.Builder surpluses = DoubleStream.builder();
    for (int i = 0; i < part.seeds().length; i++) {
      for (int j = 0; j < part.losses().length; j++) {
        surpluses.add(
            part.weights()[j] * (table.gain(part.seeds()[i], part.losses()[j]) + allowances[i]));
      }
    }
    return SignFlipTest.isNegative(surpluses.build().toArray(), risk / 2);
  }

  /** Enough for Student's interval, and for enough points that differ to turn the sign test. */
  private int seedsToSettle(Part part, double[] surpluses, double risk) {
    long changed =
        IntStream.of(part.seeds())
            .mapToLong(
                seed ->
                    IntStream.of(part.losses()).filter(loss -> table.gain(seed, loss) != 0).count())
            .sum();
    int forSigns =
        (int)
            Math.ceil(
                (double) SignFlipTest.leastDifferences(risk / 2)
                    * surpluses.length
                    / Math.max(1, changed));
    return Math.max(forSigns, ConfidenceInterval.countToExcludeZero(surpluses, risk));
  }

  private Comparison comparison(
      Optional<Double> lossDb,
      Part part,
      ConfidenceInterval gain,
      Comparison.Shape shape,
      Comparison.Verdict verdict,
      double[] surpluses,
      double risk) {
    boolean higher = direction.higherIsBetter();
    return new Comparison(
        direction.figure(),
        higher,
        fading,
        lossDb,
        part.seeds().length,
        (higher ? 1 : -1) * StatUtils.mean(part.means(table.before)),
        higher ? gain : gain.negated(),
        shape,
        verdict,
        verdict == Comparison.Verdict.UNDECIDED
            ? OptionalInt.of(seedsToSettle(part, surpluses, risk))
            : OptionalInt.empty());
  }
}
