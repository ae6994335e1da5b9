package io.fadectl.run.sweep.statistics;

import static java.util.stream.Collectors.toSet;

import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.PointResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** One figure against loss, under one fading. It has the losses at which any point was played. */
public record Curve(String figure, String fading, List<Mean> means) {
  /** That of the bands, and of a threshold's interval. */
  private static final double RISK = 0.05;

  /**
   * The figure's mean over the seeds, at one loss.
   *
   * @param value NaN if no seed has the figure
   * @param seeds how many are in the mean
   * @param failed how many had a clean channel, but are not in the mean for want of the figure
   * @param complete whether all of the sweep's seeds were played, each on a clean channel
   */
  public record Mean(
      double lossDb, ConfidenceInterval value, int seeds, int failed, boolean complete) {
    /** Leaving failed points out would flatter the radio, so one of them is a miss. */
    public Standing standing(Requirement requirement) {
      if (failed > 0) {
        return Standing.SURELY_MISSED;
      }
      boolean met = requirement.isMetBy(value.estimate());
      if (seeds == 0 || requirement.isMetBy(value.low()) != requirement.isMetBy(value.high())) {
        return met ? Standing.MET : Standing.MISSED;
      }
      return met ? Standing.SURELY_MET : Standing.SURELY_MISSED;
    }
  }

  /** How a mean stands to a limit, from best to worst. "Surely" is said of its whole interval. */
  public enum Standing {
    SURELY_MET,
    MET,
    MISSED,
    SURELY_MISSED;

    public boolean isMet() {
      return this == SURELY_MET || this == MET;
    }
  }

  /** The results may have more points than the grid, or fewer. */
  public static Curve of(
      Map<Point, PointResult> results, Grid grid, String figure, String fading, Criteria criteria) {
    Map<Double, List<PointResult>> played = new TreeMap<>();
    for (double lossDb : grid.lossesDb()) {
      grid.seeds().stream()
          .flatMap(seed -> Stream.ofNullable(results.get(new Point(seed, lossDb, fading))))
          .forEach(point -> played.computeIfAbsent(lossDb, none -> new ArrayList<>()).add(point));
    }
    Function<List<PointResult>, DoubleStream> values =
        points ->
            points.stream().flatMap(p -> criteria.value(p, figure).stream()).mapToDouble(v -> v);
    boolean yesOrNo =
        played.values().stream().flatMapToDouble(values).allMatch(v -> v == 0 || v == 1);

    List<Mean> means = new ArrayList<>();
    played.forEach(
        (lossDb, points) -> {
          double[] counted = values.apply(points).toArray();
          int finished = (int) points.stream().filter(p -> p.result().counts()).count();
          means.add(
              new Mean(
                  lossDb,
                  yesOrNo && counted.length > 0
                      ? ConfidenceInterval.ofShare(counted, RISK)
                      : ConfidenceInterval.ofMean(counted, RISK),
                  counted.length,
                  finished - counted.length,
                  finished == grid.seeds().size()));
        });
    return new Curve(figure, fading, List.copyOf(means));
  }

  /** The means that have all their seeds. */
  public List<Mean> completeMeans() {
    return means.stream().filter(Mean::complete).toList();
  }

  /**
   * The loss at which a requirement stops holding: infinite if it holds to the end, and minus
   * infinity if it never does. The estimate is interpolated. The interval runs from the last loss
   * at which it is surely met to the first at which it is surely missed, and so assumes nothing
   * about the curve between two losses. It is empty if no mean is complete.
   */
  public Optional<ConfidenceInterval> thresholdDb(Requirement requirement) {
    List<Mean> all = completeMeans();
    if (all.isEmpty()) {
      return Optional.empty();
    }
    // A receiver may be overloaded at the least losses, so look for the end of the first good run.
    List<Mean> fromFirstMet =
        all.stream().dropWhile(m -> !m.standing(requirement).isMet()).toList();
    List<Mean> met = fromFirstMet.stream().takeWhile(m -> m.standing(requirement).isMet()).toList();
    List<Mean> after = met.isEmpty() ? all : fromFirstMet.subList(met.size(), fromFirstMet.size());
    double estimateDb =
        met.isEmpty()
            ? Double.NEGATIVE_INFINITY
            : after.isEmpty()
                ? Double.POSITIVE_INFINITY
                : crossingDb(met.get(met.size() - 1), after.get(0), requirement);
    return Optional.of(
        new ConfidenceInterval(
            estimateDb,
            losses(met, requirement, Standing.SURELY_MET).max().orElse(Double.NEGATIVE_INFINITY),
            losses(after, requirement, Standing.SURELY_MISSED)
                .min()
                .orElse(Double.POSITIVE_INFINITY)));
  }

  /**
   * Whether a threshold of a whole grid could differ, had every point been played on a clean
   * channel.
   */
  public boolean lacksPointsFor(ConfidenceInterval thresholdDb, Grid grid) {
    Set<Double> complete = completeMeans().stream().map(Mean::lossDb).collect(toSet());
    double decidedDb =
        thresholdDb.estimate() == Double.NEGATIVE_INFINITY
            ? Double.POSITIVE_INFINITY
            : thresholdDb.high();
    return grid.lossesDb().stream().anyMatch(db -> db <= decidedDb && !complete.contains(db));
  }

  /**
   * The greatest of the least losses at which a requirement is missed, if it then comes to hold.
   */
  public Optional<Double> missedUpToDb(Requirement requirement) {
    List<Mean> all = completeMeans();
    int missed = (int) all.stream().takeWhile(mean -> !mean.standing(requirement).isMet()).count();
    return missed == 0 || missed == all.size()
        ? Optional.empty()
        : Optional.of(all.get(missed - 1).lossDb());
  }

  private static DoubleStream losses(List<Mean> means, Requirement requirement, Standing standing) {
    return means.stream()
        .filter(m -> m.standing(requirement) == standing)
        .mapToDouble(Mean::lossDb);
  }

  private static double crossingDb(Mean met, Mean missed, Requirement requirement) {
    double above = requirement.surplus(met.value().estimate());
    double below = requirement.surplus(missed.value().estimate());
    double share = missed.failed() > 0 ? 0.5 : Math.max(0, Math.min(1, above / (above - below)));
    return met.lossDb() + share * (missed.lossDb() - met.lossDb());
  }
}
