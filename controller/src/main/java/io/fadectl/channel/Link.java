package io.fadectl.channel;

import java.util.ArrayList;
import java.util.List;

/**
 * One direction between two nodes, with all that its coefficients depend on but seed and time.
 *
 * @param reciprocal whether it shares its random numbers with the opposite direction
 */
public record Link(
    String sender,
    String receiver,
    Fading fading,
    Doppler doppler,
    DelayProfile delays,
    double pathLossDb,
    boolean reciprocal) {

  public String name() {
    return sender + ":" + receiver;
  }

  /** The taps with the mean powers of their coefficients, line of sight and path loss included. */
  public List<Tap> meanTaps() {
    double gain = Decibels.powerRatio(-pathLossDb);
    double b = fading.meanLineOfSightShare();
    List<Tap> taps = new ArrayList<>();
    for (Tap tap : delays.taps()) {
      taps.add(new Tap(tap.delayNs(), gain * ((1 - b) * tap.power() + (taps.isEmpty() ? b : 0))));
    }
    return taps;
  }

  /** How fast θ turns: f_tx·cos φ1 + f_rx·cos φ2, with each angle tied to its node. */
  public double lineOfSightHz(long seed) {
    long key = Hash.of(key(seed), Hash.LINE_OF_SIGHT);
    double senderCosine = Phasor.cos(Hash.of(key, mirrored() ? 2 : 1));
    double receiverCosine = Phasor.cos(Hash.of(key, mirrored() ? 1 : 2));
    return doppler
        .lineOfSightHz()
        .orElse(doppler.senderHz() * senderCosine + doppler.receiverHz() * receiverCosine);
  }

  /** Whether the link takes its random numbers from the opposite direction. */
  boolean mirrored() {
    return reciprocal && sender.compareTo(receiver) > 0;
  }

  /** The root of all the link's random numbers. */
  long key(long seed) {
    long key = Hash.of(seed, reciprocal ? 0 : 1);
    return mirrored()
        ? Hash.of(Hash.of(key, receiver), sender)
        : Hash.of(Hash.of(key, sender), receiver);
  }
}
