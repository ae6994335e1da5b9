package io.fadectl.model;

import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.motion.LoggedLoss;
import io.fadectl.model.motion.PropagationGain;
import io.fadectl.model.motion.Track;
import io.fadectl.model.numerics.Decibels;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A link's mean level at one instant, and the distribution of its fast fading around that.
 *
 * @param gainDb with path loss, shadowing and the adjustment's loss, whether blocked or not
 * @param fading empty for constant taps. Hidden states count as Ricean, with their mean b.
 */
public record PlannedLevel(double gainDb, boolean blocked, Optional<Sosf> fading) {
  /**
   * The times in [fromNs, toNs] at which a link's level jumps or changes its slope: events, the
   * ends of ramps, waypoints and the rows of a log. Dynamic shadowing aside, the level is at its
   * lowest at one of them. Of a walk that repeats, one tour is given.
   */
  public static LongStream cornersNs(Link link, long fromNs, long toNs) {
    return LongStream.concat(
        LongStream.concat(
                link.timeline().cornersNs(),
                link.loggedLoss().stream().flatMapToLong(LoggedLoss::timesNs))
            .filter(timeNs -> fromNs <= timeNs && timeNs <= toNs),
        link.propagation().stream()
            .flatMap(propagation -> Stream.of(propagation.sender(), propagation.receiver()))
            .flatMap(end -> end.track().stream())
            .flatMapToLong(
                track ->
                    track.waypointTimesNs(
                        fromNs, Math.min(toNs, track.repeats() ? fromNs + Track.TOUR_NS : toNs))));
  }

  /** Reads one link's levels, in any order. Not thread-safe. */
  public static final class Reader {
    private final Link link;
    private final Optional<PropagationGain> slowGain;

    public Reader(Link link, long seed) {
      this.link = link;
      slowGain = link.propagationGain(seed);
    }

    public PlannedLevel at(long timeNs, LinkAdjustment imposed) {
      LinkAdjustment adjustment = imposed.over(link.timeline().at(timeNs));
      boolean constant =
          link.fading() instanceof Fading.None || adjustment.forcing() == ForcedFading.Word.NONE;
      return new PlannedLevel(
          slowGain.map(gain -> 2 * Decibels.ofPowerRatio(gain.at(timeNs))).orElse(0.0)
              - link.pathLossDb()
              - adjustment.lossDb(),
          adjustment.blocked(),
          constant
              ? Optional.empty()
              : adjustment.forcing().parameters(link.fading()).or(() -> Optional.of(own(timeNs))));
    }

    private Sosf own(long timeNs) {
      Fading fading = link.fadingAt(timeNs);
      return fading instanceof Fading.Fixed fixed
          ? fixed.sosf()
          : new Sosf(0, fading.meanLineOfSightShare());
    }
  }
}
