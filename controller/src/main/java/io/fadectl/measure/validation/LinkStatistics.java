package io.fadectl.measure.validation;

import io.fadectl.measure.validation.paths.PathDeviation;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** All the statistics of one link, or of many links pooled. */
final class LinkStatistics {
  static final double[] CDF_LEVELS_DB =
      IntStream.rangeClosed(-14, 4).mapToDouble(i -> 2.5 * i).toArray();
  static final double[] CROSSING_LEVELS_DB = {-20, -15, -10, -5, 0, 5};

  /** Lags, in periods of the faster end's Doppler, are multiples of this. */
  static final double LAG_STEP = 0.125;

  static final int LAGS = 24;

  /** Each link's mean power, relative to what the profile sets. */
  final StatisticCurve power = new StatisticCurve();

  /** The same at one point, for all links together. */
  final StatisticCurve meanPower = new StatisticCurve();

  final StatisticCurve cdf = new StatisticCurve();
  final StatisticCurve autocorrelation = new StatisticCurve();
  final StatisticCurve crossings = new StatisticCurve();

  /** By tap, its power against the profile's; for a sounding, correlation by distance in tones. */
  final StatisticCurve delays = new StatisticCurve();

  /**
   * By link, the gain in dB relative to the generated coefficients; only for links whose data
   * correlates with them.
   */
  final SortedMap<Integer, Double> gainsDb = new TreeMap<>();

  final List<PathDeviation> paths = new ArrayList<>();
  final List<TrainShift> trains = new ArrayList<>();

  /** Pools these statistics with those of an independent link. */
  void addAll(LinkStatistics other) {
    add(other, StatisticCurve::addAll);
  }

  /** Pools them with those of another antenna pair of the same link, which fades with this one. */
  LinkStatistics addPair(LinkStatistics other) {
    add(other, StatisticCurve::addSimultaneous);
    return this;
  }

  private void add(LinkStatistics other, BiConsumer<StatisticCurve, StatisticCurve> pool) {
    pool.accept(power, other.power);
    pool.accept(meanPower, other.meanPower);
    pool.accept(cdf, other.cdf);
    pool.accept(autocorrelation, other.autocorrelation);
    pool.accept(crossings, other.crossings);
    pool.accept(delays, other.delays);
    gainsDb.putAll(other.gainsDb);
    paths.addAll(other.paths);
    trains.addAll(other.trains);
  }
}
