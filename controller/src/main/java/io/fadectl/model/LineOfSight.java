package io.fadectl.model;

import io.fadectl.model.fading.Doppler;
import io.fadectl.model.fading.Train;
import io.fadectl.model.motion.LineOfSightPath;
import io.fadectl.model.numerics.Hash;
import io.fadectl.model.numerics.Phasor;
import org.jspecify.annotations.Nullable;

/**
 * The phase θ of a link's line of sight. It starts at random. At constant speeds it turns at
 * f_tx·cos φ1 + f_rx·cos φ2, with each angle tied to its node. Otherwise it follows the length of
 * the path. A train's starts at 0 and follows the train. An antenna pair adds a constant of its
 * own. Not thread-safe.
 */
public final class LineOfSight {
  private static final long SLOPE_NS = 1_000_000;

  private final long startPhase;
  private final double steadyHz;
  private final long phasePerNs;
  private final @Nullable LineOfSightPath path;
  private final @Nullable Train train;

  public LineOfSight(Link link, long seed) {
    long key = Hash.of(link.key(seed), Hash.LINE_OF_SIGHT);
    double antennaTurns = link.antennas().lineOfSight().getArgument() / (2 * Math.PI);
    train = link.doppler().train().orElse(null);
    startPhase = (train == null ? Hash.of(key, 0) : 0) + Phasor.ofTurns(antennaTurns);
    double senderCosine = Phasor.cos(Hash.of(key, link.mirrored() ? 2 : 1));
    double receiverCosine = Phasor.cos(Hash.of(key, link.mirrored() ? 1 : 2));
    Doppler doppler = link.doppler();
    steadyHz =
        doppler
            .lineOfSightHz()
            .orElse(doppler.senderHz() * senderCosine + doppler.receiverHz() * receiverCosine);
    phasePerNs = Phasor.perNs(steadyHz);
    path =
        link.mobility()
            .filter(mobility -> doppler.lineOfSightHz().isEmpty())
            .map(mobility -> new LineOfSightPath(mobility, senderCosine, receiverCosine))
            .orElse(null);
  }

  /** In the units of {@link Phasor}. */
  public long phase(long timeNs) {
    if (train != null) {
      return startPhase + Phasor.ofTurns(train.turns(timeNs));
    }
    return path == null
        ? startPhase + phasePerNs * timeNs
        : startPhase - Phasor.ofTurns(path.wavelengths(timeNs));
  }

  /** Sets phases[i] to the {@link #phase} at timesNs[i], for i in [from, to). */
  public void phases(long[] timesNs, int from, int to, long[] phases) {
    for (int i = from; i < to; i++) {
      phases[i] = phase(timesNs[i]);
    }
  }

  /** How fast θ turns, over the millisecond from this time on. It is positive as the ends close. */
  public double shiftHz(long timeNs) {
    if (train != null) {
      return train.shiftHz(timeNs + SLOPE_NS / 2);
    }
    return path == null
        ? steadyHz
        : (path.wavelengths(timeNs) - path.wavelengths(timeNs + SLOPE_NS)) * 1e9 / SLOPE_NS;
  }
}
