package io.fadectl.model;

import io.fadectl.device.LinkId;
import io.fadectl.model.antennas.AntennaPair;
import io.fadectl.model.antennas.SpatialModel;
import io.fadectl.model.fading.DelayProfile;
import io.fadectl.model.fading.Doppler;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.Tap;
import io.fadectl.model.motion.LoggedLoss;
import io.fadectl.model.motion.Mobility;
import io.fadectl.model.motion.Propagation;
import io.fadectl.model.motion.PropagationGain;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.model.numerics.Hash;
import io.fadectl.time.Period;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One row of a frame, with all that its coefficients depend on but seed and time. It is one
 * direction between two nodes or, where they have several antennas, one antenna pair of that. The
 * pairs of a {@link LinkMatrix} differ only in {@link #antennas} and their timelines.
 *
 * @param fading if it follows the mobility, that of the greatest mobility; see {@link #fadingAt}
 * @param doppler if speeds change, that of each end's greatest speed; see {@link #dopplerAt}
 * @param pathLossDb at time 0, without shadowing
 * @param reciprocal whether it shares its random numbers with the opposite direction
 * @param mobility present unless one constant Doppler describes the link
 * @param scenarios the fading by the number of ends in motion, up to the most that there are. It is
 *     empty unless the fading follows the mobility.
 */
public record Link(
    String sender,
    String receiver,
    Fading fading,
    Doppler doppler,
    DelayProfile delays,
    double pathLossDb,
    boolean reciprocal,
    Optional<Propagation> propagation,
    Optional<Mobility> mobility,
    List<Fading> scenarios,
    Timeline timeline,
    AntennaPair antennas) {
  /** A link to which nothing happens but fast fading. */
  public Link(
      String sender,
      String receiver,
      Fading fading,
      Doppler doppler,
      DelayProfile delays,
      double pathLossDb,
      boolean reciprocal) {
    this(
        sender,
        receiver,
        fading,
        doppler,
        delays,
        pathLossDb,
        reciprocal,
        Optional.empty(),
        Optional.empty(),
        List.of(),
        Timeline.EMPTY,
        AntennaPair.ONLY);
  }

  public Link with(Timeline events) {
    return with(doppler, pathLossDb, propagation, mobility, events, antennas);
  }

  public Link with(AntennaPair pair) {
    return with(doppler, pathLossDb, propagation, mobility, timeline, pair);
  }

  /** The same fast fading, at a constant path loss. */
  public Link steady() {
    return with(doppler, pathLossDb, Optional.empty(), mobility, Timeline.EMPTY, antennas);
  }

  public Link withAddedLoss(double lossDb) {
    return with(doppler, pathLossDb + lossDb, propagation, mobility, timeline, antennas);
  }

  /** This link between nodes that move as the other link's do. */
  public Link withMotionOf(Link other) {
    return with(
        other.doppler, other.pathLossDb, other.propagation, other.mobility, timeline, antennas);
  }

  private Link with(
      Doppler doppler,
      double pathLossDb,
      Optional<Propagation> propagation,
      Optional<Mobility> mobility,
      Timeline timeline,
      AntennaPair antennas) {
    return new Link(
        sender,
        receiver,
        fading,
        doppler,
        delays,
        pathLossDb,
        reciprocal,
        propagation,
        mobility,
        scenarios,
        timeline,
        antennas);
  }

  /** Present if the path loss follows a log. */
  public Optional<LoggedLoss> loggedLoss() {
    return propagation.flatMap(Propagation::log);
  }

  public boolean isSteady() {
    return propagation.isEmpty() && timeline.eventCount() == 0;
  }

  /** Whether one of its ends starts, stops or changes its speed. */
  public boolean changesSpeed() {
    return mobility
        .filter(
            ends -> !ends.sender().speed().isConstant() || !ends.receiver().speed().isConstant())
        .isPresent();
  }

  public LinkId id() {
    SpatialModel model = antennas.model();
    return new LinkId(
        sender,
        model.senderAntennas() == 1 ? 0 : antennas.sender() + 1,
        receiver,
        model.receiverAntennas() == 1 ? 0 : antennas.receiver() + 1);
  }

  public String name() {
    return id().toString();
  }

  /** The fading at an instant. It follows the mobility at the start of each step of the chain. */
  public Fading fadingAt(long timeNs) {
    if (scenarios.isEmpty()) {
      return fading;
    }
    Period step = ((Fading.Markov) fading).step();
    return scenarios.get(mobility.orElseThrow().movingEnds(step.timeNs(step.indexAt(timeNs))));
  }

  /** The Doppler of the scattered waves at an instant. */
  public Doppler dopplerAt(long timeNs) {
    return mobility.isEmpty() ? doppler : mobility.get().dopplerAt(timeNs);
  }

  /** The taps with the mean powers of their coefficients, line of sight and path loss included. */
  public List<Tap> meanTaps() {
    return meanTaps(fading);
  }

  /** The sum of the {@link #meanTaps()}' powers. */
  public double meanGain() {
    return meanTaps().stream().mapToDouble(Tap::power).sum();
  }

  /** The {@link #meanTaps()} under one of the link's scenarios. */
  public List<Tap> meanTaps(Fading scenario) {
    double gain = Decibels.powerRatio(-pathLossDb);
    double b = scenario.meanLineOfSightShare();
    List<Tap> taps = new ArrayList<>();
    for (Tap tap : delays.taps()) {
      taps.add(new Tap(tap.delayNs(), gain * ((1 - b) * tap.power() + (taps.isEmpty() ? b : 0))));
    }
    return taps;
  }

  /** Each of the {@link #meanTaps()} when propagation, timeline and scenario make it strongest. */
  public List<Tap> strongestMeanTaps(long seed) {
    double lossDb =
        timeline.leastLossDb()
            + propagation.map(p -> p.leastLossDb(shadowingKeys(seed))).orElse(0.0);
    double gain = Decibels.powerRatio(-lossDb);
    List<Tap> taps = meanTaps();
    for (Fading scenario : scenarios) {
      List<Tap> others = meanTaps(scenario);
      for (int i = 0; i < taps.size(); i++) {
        taps.set(i, others.get(i).power() > taps.get(i).power() ? others.get(i) : taps.get(i));
      }
    }
    return taps.stream().map(tap -> new Tap(tap.delayNs(), gain * tap.power())).toList();
  }

  /** A new reader of the gain by distance and shadowing, if the link has either. */
  public Optional<PropagationGain> propagationGain(long seed) {
    return propagation.map(p -> new PropagationGain(p, shadowingKeys(seed)));
  }

  private Propagation.Keys shadowingKeys(long seed) {
    long nodes = Hash.of(seed, Hash.NODE_SHADOW);
    return new Propagation.Keys(key(seed), Hash.of(nodes, sender), Hash.of(nodes, receiver));
  }

  /** The coefficients without fading, as pairs of real and imaginary part. */
  public float[] unfadedTaps() {
    double gain = Decibels.amplitudeRatio(-pathLossDb);
    float[] taps = new float[2 * delays.size()];
    for (int tap = 0; tap < delays.size(); tap++) {
      double amplitude = gain * Math.sqrt(delays.taps().get(tap).power());
      taps[2 * tap] = (float) (amplitude * antennas.lineOfSight().getReal());
      taps[2 * tap + 1] = (float) (amplitude * antennas.lineOfSight().getImaginary());
    }
    return taps;
  }

  /** Whether the link takes its random numbers from the opposite direction. */
  boolean mirrored() {
    return reciprocal && sender.compareTo(receiver) > 0;
  }

  /** The root of all the link's random numbers, which its antenna pairs have in common. */
  public long key(long seed) {
    long key = Hash.of(seed, reciprocal ? 0 : 1);
    return mirrored()
        ? Hash.of(Hash.of(key, receiver), sender)
        : Hash.of(Hash.of(key, sender), receiver);
  }
}
