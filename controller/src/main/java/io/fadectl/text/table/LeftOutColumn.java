package io.fadectl.text.table;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.LongToDoubleFunction;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/**
 * A column that was left out of a table. If it explains a link's levels, the rows are of several
 * links, and the differences between those would pass for fading.
 *
 * @param key the same for rows with the same cell: the cell itself, if the column has numbers
 */
public record LeftOutColumn(String name, boolean hasNumbers, LongToDoubleFunction key) {
  /** Fewer rows than this are no link. It is also how many rows make a local mean. */
  private static final int LEAST_ROWS = 20;

  /** Groups' means that scatter by less hardly matter. */
  private static final double LEAST_SCATTER_DB = 1;

  private static final double SOME_VARIANCE = 0.05;
  private static final double MOST_VARIANCE = 0.5;

  /** Fisher's F for two groups, which chance reaches once in 100,000 times. */
  private static final double LEAST_F = 20;

  /**
   * A column with this many values, some rare, that follow the level this closely, is a reading of
   * it.
   */
  private static final int VALUES_OF_A_READING = 6;

  private static final double CORRELATION_OF_A_READING = 0.7;

  /** For a link that has these of its rows. */
  public LeftOutColumn only(int[] rows) {
    return new LeftOutColumn(name, hasNumbers, row -> key.applyAsDouble(rows[(int) row]));
  }

  /** Whether it explains how the level changes from row to row, as links that take turns would. */
  public boolean explainsQuickChanges(double[] levelsDb) {
    double[] quickDb = new double[levelsDb.length];
    for (int from = 0; from < levelsDb.length; from += LEAST_ROWS) {
      int to = Math.min(levelsDb.length, from + LEAST_ROWS);
      double meanDb =
          Arrays.stream(levelsDb, from, to).filter(Double::isFinite).average().orElse(0);
      for (int row = from; row < to; row++) {
        quickDb[row] = levelsDb[row] - meanDb;
      }
    }
    return groups(quickDb).explain(SOME_VARIANCE) && !groups(levelsDb).isReading();
  }

  /** A column that changes slowly may do so by a common cause, such as the position. */
  public boolean explainsMost(double[] levelsDb) {
    Groups groups = groups(levelsDb);
    return groups.explain(MOST_VARIANCE) && !groups.isReading();
  }

  /** The finding, and what to write to say whether the column names the links. */
  public InputException refusal(double[] levelsDb, String groupBy) {
    Groups groups = groups(levelsDb);
    String column = Words.printable(name);
    return new InputException(
        "the column %s explains %s%% of the levels' variance: its %s values have means up to %s dB apart. If it names the links, give %s %s; if not, give %s none"
            .formatted(
                column,
                Math.round(100 * groups.explained()),
                groups.count(),
                Math.round(groups.rangeDb()),
                groupBy,
                column,
                groupBy));
  }

  private Groups groups(double[] levelsDb) {
    Map<Double, DoubleSummaryStatistics> byKey = new HashMap<>();
    var trend = new SimpleRegression();
    for (int row = 0; row < levelsDb.length; row++) {
      if (Double.isFinite(levelsDb[row]) && !Double.isNaN(key.applyAsDouble(row))) {
        byKey
            .computeIfAbsent(key.applyAsDouble(row), any -> new DoubleSummaryStatistics())
            .accept(levelsDb[row]);
        trend.addData(key.applyAsDouble(row), levelsDb[row]);
      }
    }
    List<DoubleSummaryStatistics> groups =
        byKey.values().stream().filter(group -> group.getCount() >= LEAST_ROWS).toList();
    double rows = groups.stream().mapToDouble(group -> (double) group.getCount()).sum();
    double meanDb = groups.stream().mapToDouble(DoubleSummaryStatistics::getSum).sum() / rows;
    double between =
        groups.stream()
            .mapToDouble(
                group -> (double) group.getCount() * Math.pow(group.getAverage() - meanDb, 2))
            .sum();
    DoubleSummaryStatistics meansDb =
        groups.stream().mapToDouble(DoubleSummaryStatistics::getAverage).summaryStatistics();
    LongSummaryStatistics sizes =
        byKey.values().stream().mapToLong(DoubleSummaryStatistics::getCount).summaryStatistics();
    boolean isReading =
        hasNumbers
            && byKey.size() >= VALUES_OF_A_READING
            && sizes.getMin() < sizes.getMax() / 10
            && Math.abs(trend.getR()) > CORRELATION_OF_A_READING;
    return new Groups(
        groups.size(),
        rows,
        between / trend.getTotalSumSquares(),
        Math.sqrt(between / rows),
        meansDb.getMax() - meansDb.getMin(),
        isReading);
  }

  /**
   * An analysis of the levels' variance, by the column's values.
   *
   * @param explained the share of the variance that lies between the groups
   * @param isReading whether the column is itself a measure of the level, as a signal quality is
   */
  private record Groups(
      int count,
      double rows,
      double explained,
      double scatterDb,
      double rangeDb,
      boolean isReading) {
    boolean explain(double leastShare) {
      // With many groups, chance alone stays nearer to 1.
      double leastF = 1 + (LEAST_F - 1) / Math.sqrt(count - 1.0);
      return count > 1
          && scatterDb > LEAST_SCATTER_DB
          && explained > leastShare
          && explained * (rows - count) > leastF * (1 - explained) * (count - 1);
    }
  }
}
