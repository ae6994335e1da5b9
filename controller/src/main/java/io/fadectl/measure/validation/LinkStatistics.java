package io.fadectl.measure.validation;

import static java.util.Objects.requireNonNull;

import io.fadectl.measure.validation.paths.PathDeviation;
import io.fadectl.measure.validation.theory.LinkTheory;
import io.fadectl.model.Link;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.profile.Profile;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * All that is measured on one link, or on one antenna pair.
 *
 * @param curves only those that the link shows
 * @param planned present unless the data was generated here
 * @param showsSign whether the profile says which way the line of sight turns
 */
record LinkStatistics(
    Link link,
    Map<Statistic, StatisticCurve> curves,
    boolean showsSign,
    Optional<PlannedFading> planned,
    List<PathDeviation> paths,
    Optional<TrainShift> train) {
  private static final int MOST_TONES = 6;

  StatisticCurve curve(Statistic statistic) {
    return curves.getOrDefault(statistic, StatisticCurve.EMPTY);
  }

  /** Measures the links of one record. Any thread may call it. */
  static final class Survey {
    private final Profile profile;
    private final ObservedChannel observed;
    private final int links;
    private final Map<Fading, LinkTheory> theories = new ConcurrentHashMap<>();
    private final References<Map<Statistic, Batches>> references;

    /** So many links will be measured, and share the Monte Carlo work. */
    Survey(Profile profile, ObservedChannel observed, int links) {
      this.profile = profile;
      this.observed = observed;
      this.links = links;
      references = new References<>(profile.seed());
    }

    LinkStatistics measure(int row) {
      Link link = observed.links().get(row);
      float[] values = observed.loader().values(row);
      float scale = (float) Decibels.amplitudeRatio(link.pathLossDb() - observed.gainDb());
      for (int i = 0; i < values.length; i++) {
        values[i] *= scale;
      }
      double noise = PathSurvey.noise(link, observed, values);
      float[] narrowband =
          observed.isSounding()
              ? LinkSeries.pick(values, observed.columns(), 1, observed.columns() / 2)
              : LinkSeries.responses(values, observed.columns(), link, List.of(0.0));
      var whole = new Stretches(link, observed);
      Optional<PlannedFading> planned =
          observed.generated()
              ? Optional.empty()
              : Optional.of(
                  new PlannedFading(
                      profile, observed, row, values, narrowband, noise, whole.independent()));
      List<PathDeviation> paths =
          PathSurvey.of(link, whole.meanTaps(), observed, values, whole.shortBatches);
      Optional<TrainShift> train =
          link.doppler()
              .train()
              .filter(any -> link.fading().meanLineOfSightShare() == 1)
              .map(its -> TrainShift.of(link.name(), its, observed, narrowband));
      if (link.fading() instanceof Fading.None
          || whole.independent() < Stretches.LEAST_INDEPENDENT) {
        return new LinkStatistics(link, Map.of(), false, planned, paths, train);
      }

      ObservedChannel thinned = thinned(link, values);
      var stretches = new Stretches(link, thinned);
      var series = new LinkSeries(thinned, stretches);
      var expected =
          new LinkExpectations(
              thinned,
              stretches,
              fading -> theories.computeIfAbsent(fading, LinkTheory::new).withNoise(noise),
              links);
      boolean showsSign =
          expected.findLineOfSight(
              profile.seed(), planned.map(PlannedFading::isOwn).orElse(true), series);
      List<Map<Statistic, Batches>> right =
          references.of(
              thinned,
              noise,
              stretches.batches,
              (reference, seed) ->
                  new LinkSeries(reference, stretches)
                      .measure(LinkExpectations.ofLineOfSight(reference, seed)));
      Map<Statistic, StatisticCurve> curves = new EnumMap<>(Statistic.class);
      series
          .measure(expected)
          .forEach(
              (statistic, batches) -> {
                if (train.isEmpty() || statistic == Statistic.POWER) {
                  curves.put(
                      statistic,
                      batches.curve(
                          right.stream().map(all -> requireNonNull(all.get(statistic))).toList()));
                }
              });
      return new LinkStatistics(link, curves, showsSign, planned, paths, train);
    }

    /** What the statistics need: of a sounding's tones, only the centre and a few below it. */
    private ObservedChannel thinned(Link link, float[] values) {
      int centre = observed.columns() / 2;
      int step = Math.max(1, centre / MOST_TONES);
      int[] columns =
          observed.isSounding()
              ? IntStream.iterate(centre % step, tone -> tone <= centre, tone -> tone + step)
                  .toArray()
              : IntStream.range(0, observed.columns()).toArray();
      List<Double> tonesHz =
          observed.isSounding()
              ? IntStream.of(columns).mapToObj(observed.toneOffsetsHz()::get).toList()
              : List.of();
      int stride = observed.stride(link);
      return observed.resampled(
          List.of(link),
          stride,
          tonesHz,
          any -> LinkSeries.pick(values, observed.columns(), stride, columns));
    }
  }
}
