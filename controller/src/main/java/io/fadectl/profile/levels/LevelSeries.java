package io.fadectl.profile.levels;

import io.fadectl.InputException;
import io.fadectl.model.motion.LoggedLoss;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Quantity;
import io.fadectl.text.table.RowTimes;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** One link's levels or losses in dB, in the order of their times. */
final class LevelSeries {
  /** Times are taken to the microsecond, as a time since 1970 holds no more. */
  private static final double TICKS_PER_S = 1e6;

  private final double[] timesS;
  private final double[] valuesDb;
  private final RowTimes steps;

  private LevelSeries(double[] timesS, double[] valuesDb, RowTimes steps) {
    this.timesS = timesS;
    this.valuesDb = valuesDb;
    this.steps = steps;
  }

  /** Rows that have overtaken their neighbours are put in order. */
  static LevelSeries of(double[] timesS, double[] valuesDb) {
    if (RowTimes.of(timesS).filter(found -> found.stepsBack() == 0).isEmpty()) {
      throw new InputException(
          timesS.length < 2
              ? "a log needs at least two rows with a time and a level"
              : "the time stands still or goes back; sort the rows, and keep those of one link and"
                  + " one run");
    }
    int[] order =
        IntStream.range(0, timesS.length)
            .boxed()
            .sorted(Comparator.comparingDouble(row -> timesS[row]))
            .mapToInt(row -> row)
            .toArray();
    double[] sortedS =
        IntStream.of(order)
            .mapToDouble(row -> Math.rint(timesS[row] * TICKS_PER_S) / TICKS_PER_S)
            .toArray();
    return new LevelSeries(
        sortedS,
        IntStream.of(order).mapToDouble(row -> valuesDb[row]).toArray(),
        RowTimes.of(sortedS).orElseThrow(() -> new InputException("its rows span less than 1 µs")));
  }

  LevelSeries subtractedFrom(double db) {
    return new LevelSeries(
        timesS, DoubleStream.of(valuesDb).map(value -> db - value).toArray(), steps);
  }

  /** The first value beyond these limits, with its time. */
  Optional<String> outside(double leastDb, double mostDb) {
    return IntStream.range(0, timesS.length)
        .filter(row -> valuesDb[row] < leastDb || valuesDb[row] > mostDb)
        .mapToObj(
            row ->
                Quantity.LEVEL.format(valuesDb[row]) + " at " + Quantity.formatNs(ns(timesS[row])))
        .findFirst();
  }

  /**
   * The values are losses. It warns of what is played where the log has none, or several.
   *
   * @param averageS each row takes the mean power of those within half of this
   * @param gapLossDb played in a gap; without it, the last loss holds
   */
  LoggedLoss played(double averageS, Optional<Double> gapLossDb, Consumer<String> warnings) {
    if (!steps.gaps().isEmpty()) {
      warnings.accept(
          "the time has "
              + steps.describeGaps(timesS[0])
              + gapLossDb
                  .map(db -> "; a gap is played with a loss of " + Quantity.LEVEL.format(db))
                  .orElse(
                      "; the level before a gap holds through it. For an outage, add, say,"
                          + " 'gap_loss: 120 dB'"));
    }
    if (averageS == 0 && DoubleStream.of(timesS).distinct().count() < timesS.length) {
      warnings.accept("some rows have the same time, and are played as their mean power");
    }
    double[] lossesDb = averaged(averageS);
    NavigableMap<Long, Double> points = new TreeMap<>();
    if (timesS[0] > steps.longestS()) {
      warnings.accept(
          "its first row comes at "
              + Quantity.formatNs(ns(timesS[0]))
              + "; until then, "
              + (gapLossDb.isPresent() ? "gap_loss" : "its level")
              + " is played");
      points.put(ns(timesS[0]) - 1, gapLossDb.orElse(lossesDb[0]));
    }
    for (int row = 0; row < timesS.length; row++) {
      points.put(ns(timesS[row]), lossesDb[row]);
      if (row + 1 < timesS.length && timesS[row + 1] - timesS[row] > steps.longestS()) {
        // The gap begins when the next row is due.
        long dueNs = ns(timesS[row] + steps.stepS());
        points.put(dueNs - 1, lossesDb[row]);
        points.put(dueNs, gapLossDb.orElse(lossesDb[row]));
        points.put(ns(timesS[row + 1]) - 1, gapLossDb.orElse(lossesDb[row]));
      }
    }
    return new LoggedLoss(
        points.keySet().stream().mapToLong(timeNs -> timeNs).toArray(),
        points.values().stream().mapToDouble(db -> db).toArray());
  }

  /** The sums are exact, so that a strong stretch leaves no rounding in a weak one. */
  private double[] averaged(double averageS) {
    List<BigDecimal> sums = new ArrayList<>(List.of(BigDecimal.ZERO));
    for (double lossDb : valuesDb) {
      sums.add(
          sums.get(sums.size() - 1)
              .add(new BigDecimal(Decibels.powerRatio(-lossDb), MathContext.DECIMAL64)));
    }
    double[] meansDb = new double[timesS.length];
    for (int row = 0, from = 0, to = 0; row < timesS.length; row++) {
      while (timesS[from] < timesS[row] - averageS / 2) {
        from++;
      }
      while (to < timesS.length && timesS[to] <= timesS[row] + averageS / 2) {
        to++;
      }
      meansDb[row] =
          to - from == 1
              ? valuesDb[row]
              : -Decibels.ofPowerRatio(
                  sums.get(to).subtract(sums.get(from)).doubleValue() / (to - from));
    }
    return meansDb;
  }

  private static long ns(double timeS) {
    return 1000 * Math.round(timeS * TICKS_PER_S);
  }
}
