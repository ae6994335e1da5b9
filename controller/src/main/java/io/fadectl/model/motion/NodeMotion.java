package io.fadectl.model.motion;

import java.util.Optional;

/**
 * Where a node is, and how fast it moves. A node that has a speed but goes nowhere is taken to move
 * about on the spot.
 */
public record NodeMotion(Optional<Track> track, SpeedProfile speed) {
  public boolean everMoves() {
    return speed.greatestMetresPerSecond() > 0;
  }

  /** Whether its position changes. */
  public boolean travels() {
    return track.isPresent() && !track.get().isStill();
  }

  /** Reads the motion, fastest in the order of time. Not thread-safe. */
  final class Reader {
    private final Track path = track.orElse(Track.AT_ORIGIN);
    private final boolean travels = travels();
    private Track.Leg leg = path.legAt(0);
    private SpeedProfile.Piece piece = speed.pieceAt(0);

    Track.Leg legAt(long timeNs) {
      if (!leg.holds(timeNs)) {
        leg = path.legAt(timeNs);
      }
      return leg;
    }

    /** See {@link PropagationGain#prefetch}. */
    double prefetch() {
      return leg.startNs() + leg.metres();
    }

    double travelledMetres(long timeNs) {
      if (travels) {
        return legAt(timeNs).travelledMetres(timeNs);
      }
      if (!piece.holds(timeNs)) {
        piece = speed.pieceAt(timeNs);
      }
      return piece.metresAt(timeNs);
    }
  }
}
