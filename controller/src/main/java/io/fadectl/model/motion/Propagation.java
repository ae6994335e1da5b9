package io.fadectl.model.motion;

import io.fadectl.model.numerics.Hash;
import java.util.Optional;

/**
 * What makes a link's mean loss differ from its path loss at time 0.
 *
 * @param law if there is one, both ends have a track
 * @param log in place of a law
 * @param knotMetres how far the ends move, at most, between instants at which the loss is exact
 */
public record Propagation(
    NodeMotion sender,
    NodeMotion receiver,
    Optional<LogDistanceLoss> law,
    Optional<LoggedLoss> log,
    Shadowing shadowing,
    double knotMetres) {
  /** The roots of the random numbers of a link, and of its two nodes. */
  public record Keys(long link, long sender, long receiver) {}

  /** Dynamic shadowing raises the level by more than this many deviations 0.13% of the time. */
  private static final double PEAK_DEVIATIONS = 3;

  /** The loss by the law or the log, or 0 without either. */
  public double pathLossDb(long timeNs) {
    return law.isEmpty()
        ? log.map(logged -> logged.lossDb(timeNs)).orElse(0.0)
        : law.get()
            .lossDb(
                sender
                    .track()
                    .orElseThrow()
                    .at(timeNs)
                    .distanceTo(receiver.track().orElseThrow().at(timeNs)));
  }

  double staticLossDb(Keys keys) {
    return shadowing.staticDb()
        * shadowing.blend(
            staticDraw(keys.link()), staticDraw(keys.sender()), staticDraw(keys.receiver()));
  }

  private static double staticDraw(long key) {
    return Hash.gaussian(Hash.of(key, Hash.STATIC_SHADOW), 0);
  }

  /** The least loss that a device needs headroom for, relative to the path loss at time 0. */
  public double leastLossDb(Keys keys) {
    double closestDb =
        law.map(
                rule ->
                    rule.lossDb(
                        sender.track().orElseThrow().closestMetres(receiver.track().orElseThrow())))
            .or(() -> log.map(LoggedLoss::leastDb))
            .orElse(0.0);
    return closestDb - pathLossDb(0) + staticLossDb(keys) - PEAK_DEVIATIONS * shadowing.dynamicDb();
  }
}
