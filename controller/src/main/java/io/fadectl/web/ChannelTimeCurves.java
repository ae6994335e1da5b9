package io.fadectl.web;

import io.fadectl.model.FrameTimes;
import io.fadectl.model.fading.Sosf;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One link's gain and fading over channel time: its last seconds, and the whole run. One thread.
 */
final class ChannelTimeCurves {
  private static final int COLUMNS = 300;

  /**
   * What the page draws. A null stands for no signal, or for a time that has not been played.
   *
   * @param envelopeDb like a and b, since the last seek or loop
   * @param plannedDb the mean gain without live adjustments, in columns over the whole profile
   * @param lowestDb of the samples in each of those columns, when it was last played
   */
  record View(
      double nowS,
      LinkHistory.Series envelopeDb,
      LinkHistory.Series a,
      LinkHistory.Series b,
      LinkHistory.Series plannedDb,
      List<@Nullable Double> lowestDb,
      List<@Nullable Double> highestDb) {}

  private final FrameTimes times;
  private final RecentSamples recent = new RecentSamples();
  private final LinkHistory.Series plannedDb;
  private final List<@Nullable Double> lowestDb =
      new ArrayList<>(Collections.nCopies(COLUMNS, null));
  private final List<@Nullable Double> highestDb =
      new ArrayList<>(Collections.nCopies(COLUMNS, null));
  private long lastChannelNs = -1;
  private long lastRunNs;

  ChannelTimeCurves(LinkPlan plan) {
    times = plan.times;
    List<Double> timesS = new ArrayList<>();
    List<@Nullable Double> gainsDb = new ArrayList<>();
    for (int column = 0; column < COLUMNS; column++) {
      long timeNs = times.startNs() + (long) ((column + 0.5) / COLUMNS * times.durationNs());
      Double gainDb = plan.gainDb(timeNs);
      timesS.add(timeNs / 1e9);
      gainsDb.add(gainDb == null ? null : LinkHistory.rounded(gainDb, 100));
    }
    plannedDb = new LinkHistory.Series(timesS, gainsDb);
  }

  /** Samples come in the order of the run's time. Those of a pause are left out. */
  void add(long runNs, long channelNs, @Nullable Double gainDb, Optional<Sosf> sosf) {
    long advanceNs = channelNs - lastChannelNs;
    if (advanceNs < 0 || advanceNs > runNs - lastRunNs + times.period().ns()) {
      recent.clear();
    }
    if (advanceNs != 0) {
      recent.add(channelNs / 1e9, gainDb, sosf);
    }
    addToColumn(runNs, channelNs, gainDb);
  }

  /** A sample too far from the next to draw the last seconds from. */
  void addOld(long runNs, long channelNs, @Nullable Double gainDb) {
    recent.clear();
    addToColumn(runNs, channelNs, gainDb);
  }

  View view(long nowNs) {
    return new View(
        nowNs / 1e9,
        recent.envelopeDb(),
        recent.a(),
        recent.b(),
        plannedDb,
        new ArrayList<>(lowestDb),
        new ArrayList<>(highestDb));
  }

  private void addToColumn(long runNs, long channelNs, @Nullable Double gainDb) {
    int column = column(channelNs);
    if (column >= 0 && column < COLUMNS) {
      boolean entered = lastChannelNs < 0 || column != column(lastChannelNs);
      lowestDb.set(column, entered ? gainDb : extreme(lowestDb.get(column), gainDb, Math::min));
      highestDb.set(column, entered ? gainDb : extreme(highestDb.get(column), gainDb, Math::max));
    }
    lastChannelNs = channelNs;
    lastRunNs = runNs;
  }

  private int column(long channelNs) {
    return (int) Math.floor((double) (channelNs - times.startNs()) / times.durationNs() * COLUMNS);
  }

  private static @Nullable Double extreme(
      @Nullable Double one, @Nullable Double other, BinaryOperator<Double> pick) {
    return one == null ? other : other == null ? one : pick.apply(one, other);
  }
}
