package io.fadectl.model.motion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A node's speed as a piecewise linear function of time, and the way that it has travelled.
 * Immutable.
 */
public final class SpeedProfile {
  /** The fast fading takes a ramp in this many steps, each at the speed of its middle. */
  private static final int STEPS_PER_RAMP = 256;

  /**
   * A new speed from an instant on.
   *
   * @param rampNs how long the node takes to reach it, at an even acceleration
   */
  public record Change(long atNs, double metresPerSecond, long rampNs) {}

  /**
   * A time of even acceleration.
   *
   * @param metres the way travelled before it
   * @param metresPerSecond the speed at its start
   */
  record Piece(
      long startNs, long endNs, double metres, double metresPerSecond, double acceleration) {
    boolean holds(long timeNs) {
      return startNs <= timeNs && timeNs < endNs;
    }

    double speedAt(long timeNs) {
      return Math.max(0, metresPerSecond + acceleration * ((timeNs - startNs) / 1e9));
    }

    double metresAt(long timeNs) {
      double seconds = (timeNs - startNs) / 1e9;
      return metres + (metresPerSecond + acceleration * seconds / 2) * seconds;
    }

    private Piece until(long timeNs) {
      return new Piece(startNs, timeNs, metres, metresPerSecond, acceleration);
    }

    private long stepNs() {
      return acceleration == 0 ? endNs - startNs : 1 + (endNs - startNs - 1) / STEPS_PER_RAMP;
    }

    /** When the step that holds a time began. A piece that is no ramp has one step. */
    private long stepStartNs(long timeNs) {
      return timeNs - (timeNs - startNs) % stepNs();
    }

    private long stepEndNs(long timeNs) {
      return Math.min(endNs, stepStartNs(timeNs) + stepNs());
    }
  }

  private final List<Piece> pieces;
  private final long[] startsNs;
  private final boolean repeats;
  private final boolean everStands;
  private final double greatestMetresPerSecond;

  private SpeedProfile(List<Piece> pieces, boolean repeats) {
    this.pieces = List.copyOf(pieces);
    this.repeats = repeats;
    everStands = pieces.stream().anyMatch(p -> p.metresPerSecond() == 0 && p.acceleration() == 0);
    startsNs = pieces.stream().mapToLong(Piece::startNs).toArray();
    greatestMetresPerSecond =
        pieces.stream()
            .mapToDouble(piece -> Math.max(piece.metresPerSecond(), piece.speedAt(piece.endNs())))
            .max()
            .orElseThrow();
  }

  public static SpeedProfile constant(double metresPerSecond) {
    return of(metresPerSecond, List.of());
  }

  /** Of changes at one time, the later in the list wins. A change cuts a running ramp short. */
  public static SpeedProfile of(double initialMetresPerSecond, List<Change> changes) {
    return new SpeedProfile(pieces(initialMetresPerSecond, changes), false);
  }

  /** The speed on each leg of a track, and zero wherever the node waits. */
  public static SpeedProfile along(Track track) {
    return new SpeedProfile(pieces(0, track.speedChanges()), track.repeats());
  }

  private static List<Piece> pieces(double initialMetresPerSecond, List<Change> changes) {
    List<Piece> pieces = new ArrayList<>();
    pieces.add(new Piece(0, Long.MAX_VALUE, 0, initialMetresPerSecond, 0));
    for (Change change : changes.stream().sorted(Comparator.comparingLong(Change::atNs)).toList()) {
      long atNs = change.atNs();
      Piece running = pieces.remove(pieces.size() - 1);
      while (running.startNs() > atNs) {
        running = pieces.remove(pieces.size() - 1);
      }
      if (running.startNs() < atNs) {
        pieces.add(running.until(atNs));
      }
      long reachedNs = atNs + change.rampNs();
      double rise = change.metresPerSecond() - running.speedAt(atNs);
      if (reachedNs > atNs) {
        running =
            new Piece(
                atNs,
                reachedNs,
                running.metresAt(atNs),
                running.speedAt(atNs),
                1e9 * rise / change.rampNs());
        pieces.add(running);
      }
      pieces.add(
          new Piece(
              reachedNs, Long.MAX_VALUE, running.metresAt(reachedNs), change.metresPerSecond(), 0));
    }
    return pieces;
  }

  /**
   * When the acceleration changes or the speed jumps, from time 0 on, and within the first tour.
   */
  public LongStream changeTimesNs() {
    return LongStream.of(startsNs);
  }

  public boolean isConstant() {
    return pieces.size() == 1;
  }

  /** Whether the node is ever at rest. */
  public boolean everStands() {
    return everStands;
  }

  public double greatestMetresPerSecond() {
    return greatestMetresPerSecond;
  }

  public double metresPerSecond(long timeNs) {
    return pieceAt(timeNs).speedAt(timeNs);
  }

  /** Whether the node is in motion, which it also is as it starts from rest. */
  boolean moves(long timeNs) {
    Piece piece = pieceAt(timeNs);
    return piece.metresPerSecond() > 0 || piece.acceleration() > 0;
  }

  boolean ramps(long timeNs) {
    return pieceAt(timeNs).acceleration() != 0;
  }

  /** The speed, with each ramp taken in small steps. */
  double steppedMetresPerSecond(long timeNs) {
    Piece piece = pieceAt(timeNs);
    return piece.speedAt(
        piece.stepStartNs(timeNs) + (piece.stepEndNs(timeNs) - piece.stepStartNs(timeNs)) / 2);
  }

  /** The first time after this one at which {@link #steppedMetresPerSecond} may differ. */
  long nextStepNs(long timeNs) {
    return pieceAt(timeNs).stepEndNs(timeNs);
  }

  /** Until when the speed is the same in every {@link Track#TOUR_NS}, from this time on. */
  long repeatsUntilNs(long timeNs) {
    return repeats ? Long.MAX_VALUE : nextStepNs(timeNs);
  }

  Piece pieceAt(long timeNs) {
    long tours = repeats ? timeNs / Track.TOUR_NS : 0;
    long shiftNs = tours * Track.TOUR_NS;
    int found = Arrays.binarySearch(startsNs, timeNs - shiftNs);
    Piece piece = pieces.get(found >= 0 ? found : -found - 2);
    return repeats
        ? new Piece(
            shiftNs + piece.startNs(),
            shiftNs + Math.min(piece.endNs(), Track.TOUR_NS),
            piece.metres() + tours * pieces.get(pieces.size() - 1).metres(),
            piece.metresPerSecond(),
            0)
        : piece;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other == this
        || (other instanceof SpeedProfile that
            && repeats == that.repeats
            && pieces.equals(that.pieces));
  }

  @Override
  public int hashCode() {
    return pieces.get(pieces.size() - 1).hashCode();
  }
}
