package io.fadectl.model.kernel;

import static java.util.Objects.requireNonNull;

import io.fadectl.model.Link;
import io.fadectl.model.fading.Doppler;
import io.fadectl.model.fading.Spectrum;
import io.fadectl.model.motion.Mobility;
import io.fadectl.model.motion.SpeedProfile;
import io.fadectl.model.motion.Track;
import io.fadectl.model.numerics.Phasor;
import java.math.BigInteger;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells where a link is on its grid of knots. Fading is a function of the way travelled, so there
 * are 12 knots to each period of the effective Doppler f_e, however that changes with time.
 *
 * <p>Time falls into stretches of constant Doppler, and at constant speeds there is only one. The
 * position is a sum over them in 64.64 fixed point. So it does not coarsen as time grows, and does
 * not depend on the order in which times are asked for. Not thread-safe.
 */
final class KnotClock {
  static final int KNOTS_PER_PERIOD = 12;

  /**
   * What links must have in common to share a clock.
   *
   * @param changing the speeds of the two ends if one of them changes, and otherwise empty
   */
  record Grid(
      double fasterHz,
      double slowerHz,
      Spectrum spectrum,
      Set<SpeedProfile> changing,
      double ambientHz) {
    static Grid of(Link link) {
      return new Grid(
          link.doppler().fasterHz(),
          link.doppler().slowerHz(),
          link.doppler().spectrum(),
          link.mobility()
              .map(ends -> Set.copyOf(List.of(ends.sender().speed(), ends.receiver().speed())))
              .orElse(Set.of()),
          link.mobility().map(Mobility::ambientHz).orElse(0.0));
    }
  }

  private final Doppler steady;
  private final @Nullable Mobility mobility;

  /** The current stretch. A fraction of a knot is unsigned. */
  private long startNs;

  private long endNs;
  private long startKnot;
  private long startFraction;
  private long endKnot;
  private long knotsPerNs;
  private Doppler doppler;

  KnotClock(Link link) {
    steady = link.doppler();
    doppler = steady;
    mobility = link.mobility().orElse(null);
    enter(0, 0, 0);
  }

  /** Enters the stretch that holds a time, which is not negative, and says when it ends. */
  long moveToTime(long timeNs) {
    if (timeNs < startNs) {
      enter(0, 0, 0);
    }
    advance(timeNs, Long.MAX_VALUE);
    return endNs;
  }

  /** Enters the stretch in which a knot is reached, or the last if that never happens. */
  void moveToKnot(long knot) {
    if (knot <= startKnot && startNs > 0) {
      enter(0, 0, 0);
    }
    advance(Long.MAX_VALUE - 1, knot);
  }

  /**
   * For each of the times [from, to), which lie in the current stretch, gives the last knot at or
   * before it, and how far it lies past that, from 0 to 1.
   */
  void locate(long[] timesNs, int from, int to, long[] knots, double[] pastKnot) {
    for (int i = from; i < to; i++) {
      long timeNs = timesNs[i];
      long fraction = fraction(timeNs);
      knots[i] = knot(timeNs);
      pastKnot[i] = (fraction >>> 11) * 0x1p-53;
    }
  }

  /** When the current stretch began. */
  long startNs() {
    return startNs;
  }

  Doppler doppler() {
    return doppler;
  }

  /** Whether the current stretch is one of the many short steps of a ramp. */
  boolean ramps() {
    return mobility != null && mobility.ramps(startNs);
  }

  private long knot(long timeNs) {
    long sum = fraction(timeNs);
    long gained = sum - startFraction;
    // The carry of the unsigned sum of the fractions, without a branch.
    long carry = ((startFraction & gained) | ((startFraction | gained) & ~sum)) >>> 63;
    return startKnot + Math.multiplyHigh(timeNs - startNs, knotsPerNs) + carry;
  }

  private long fraction(long timeNs) {
    return startFraction + (timeNs - startNs) * knotsPerNs;
  }

  /** Goes on to the first stretch that holds the time or reaches the knot. */
  private void advance(long timeNs, long knot) {
    while (endNs <= timeNs && endKnot < knot) {
      enterNext();
      if (startNs % Track.TOUR_NS == 0) {
        skipTours(timeNs, knot);
      }
    }
  }

  /** Random walks repeat, so one tour tells how many knots each of the following ones has. */
  private void skipTours(long timeNs, long knot) {
    long limitNs = Math.min(timeNs, requireNonNull(mobility).repeatsUntilNs(startNs));
    long tourEndNs = startNs + Track.TOUR_NS;
    if (limitNs < tourEndNs) {
      return;
    }
    BigInteger before = position();
    while (endNs <= tourEndNs && endKnot < knot) {
      enterNext();
    }
    if (startNs == tourEndNs) {
      BigInteger perTour = position().subtract(before);
      long tours =
          Math.min(
              (limitNs - startNs) / Track.TOUR_NS,
              (knot - 1 - startKnot) / (perTour.shiftRight(Long.SIZE).longValue() + 1));
      BigInteger after = position().add(perTour.multiply(BigInteger.valueOf(tours)));
      enter(
          startNs + tours * Track.TOUR_NS,
          after.shiftRight(Long.SIZE).longValue(),
          after.longValue());
    }
  }

  private BigInteger position() {
    return BigInteger.valueOf(startKnot)
        .shiftLeft(Long.SIZE)
        .add(new BigInteger(Long.toUnsignedString(startFraction)));
  }

  private void enterNext() {
    enter(endNs, endKnot, fraction(endNs));
  }

  private void enter(long timeNs, long knot, long fraction) {
    startNs = timeNs;
    startKnot = knot;
    startFraction = fraction;
    doppler = mobility == null ? steady : mobility.dopplerAt(timeNs);
    knotsPerNs = Phasor.perNs(KNOTS_PER_PERIOD * doppler.effectiveHz());
    endNs = mobility == null ? Long.MAX_VALUE : mobility.nextChangeNs(timeNs);
    endKnot = endNs == Long.MAX_VALUE ? Long.MAX_VALUE : knot(endNs);
  }
}
