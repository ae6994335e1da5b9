package io.fadectl.measure.validation;

import io.fadectl.model.Link;
import io.fadectl.model.Timeline;
import io.fadectl.model.antennas.AntennaPair;
import io.fadectl.model.fading.Doppler;
import io.fadectl.model.fading.Spectrum;
import io.fadectl.model.motion.Mobility;
import io.fadectl.model.numerics.Hash;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Right channels that show how far chance takes a statistic: a link of the profile, generated with
 * other seeds at the instants of the data. Only their scatter is used, and never their mean. Links
 * of one kind in one record share them. Any thread may call it.
 *
 * @param <T> what is measured on each
 */
final class References<T> {
  /** The degrees of freedom with which a standard error is to be known. */
  private static final int DEGREES = 40;

  /** Weaker noise adds no scatter that matters. */
  private static final double LEAST_NOISE = 1e-3;

  private record Kind(List<Link> pairs, double noise) {}

  private final long seed;
  private final Map<Kind, List<T>> measured = new ConcurrentHashMap<>();

  References(long seed) {
    this.seed = seed;
  }

  /**
   * Measures enough references for a link.
   *
   * @param link its pairs, instants and tones; the values are not read
   * @param noise the sounder's, relative to the link's power
   * @param batches how many the measurement cuts a record into
   * @param measure takes a reference at unit power, and its seed
   */
  List<T> of(
      ObservedChannel link,
      double noise,
      int batches,
      BiFunction<ObservedChannel, Long, T> measure) {
    boolean alone = link.links().size() == 1;
    var kind =
        new Kind(
            link.links().stream().map(pair -> kind(pair, alone)).toList(),
            noise < LEAST_NOISE ? 0 : Math.scalb(1.0, Math.getExponent(noise) + 1));
    return measured.computeIfAbsent(
        kind,
        any ->
            IntStream.rangeClosed(0, (DEGREES + batches - 1) / batches)
                .mapToObj(i -> Hash.of(seed, i))
                .map(own -> measure.apply(generated(link, kind, own), own))
                .toList());
  }

  /**
   * A link without what does not change its scatter: names, gain and, for a lone pair, direction.
   *
   * <p>A line of sight whose steady shift the seed draws is put at the peak of the Doppler
   * spectrum. There it beats most slowly with the scattered waves, so no other shift scatters more.
   */
  private static Link kind(Link link, boolean alone) {
    boolean reversed = alone && link.sender().compareTo(link.receiver()) > 0;
    Doppler doppler = reversed ? link.doppler().reversed() : link.doppler();
    if (doppler.lineOfSightHz().isEmpty() && link.mobility().isEmpty()) {
      boolean classical = doppler.spectrum() == Spectrum.CLASSICAL;
      doppler = doppler.withLineOfSight(classical ? doppler.fasterHz() - doppler.slowerHz() : 0);
    }
    return new Link(
        "from",
        "to",
        link.fading(),
        doppler,
        link.delays(),
        0,
        false,
        Optional.empty(),
        link.mobility()
            .map(
                ends ->
                    reversed
                        ? new Mobility(
                            /* sender= */ ends.receiver(),
                            /* receiver= */ ends.sender(),
                            ends.carrierHz(),
                            ends.ambientHz())
                        : ends),
        link.scenarios(),
        Timeline.EMPTY,
        alone ? AntennaPair.ONLY : link.antennas());
  }

  private static ObservedChannel generated(ObservedChannel like, Kind kind, long seed) {
    return like.resampled(
        kind.pairs, 1, like.toneOffsetsHz(), row -> values(like, kind, row, seed));
  }

  private static float[] values(ObservedChannel like, Kind kind, int row, long seed) {
    Link link = kind.pairs.get(row);
    float[] taps =
        ObservedChannel.taps(
            seed,
            link,
            like.samples(),
            like.isSounding() ? link.delays().size() : like.columns(),
            like.timeNs());
    if (!like.isSounding()) {
      return taps;
    }
    float[] tones = LinkSeries.responses(taps, link.delays().size(), link, like.toneOffsetsHz());
    var random = new SplittableRandom(seed + row);
    for (int i = 0; kind.noise > 0 && i < tones.length; i++) {
      tones[i] += (float) (random.nextGaussian() * Math.sqrt(kind.noise / 2));
    }
    return tones;
  }
}
