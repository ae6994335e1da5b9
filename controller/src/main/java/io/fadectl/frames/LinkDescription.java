package io.fadectl.frames;

import io.fadectl.model.fading.Tap;
import io.fadectl.model.numerics.Decibels;
import java.util.List;
import java.util.Optional;

/**
 * What a device needs to know about a link before it sees a frame.
 *
 * @param taps with the mean powers of the coefficients while the link is at its strongest
 * @param referenceGain the mean power gain that an SNR refers to. For a profile it is that of the
 *     path loss at time 0, so shadowing and the timeline move the SNR.
 * @param fades whether the coefficients swing above that mean
 * @param mayBeUnfaded whether taps of one phase stand for a link without fading. If not, they are a
 *     moment of another program's moving channel.
 * @param holds whether each frame stands until the next. If not, frames are samples of a curve.
 * @param signalBandwidthHz the band that its radios use, if the user has said
 */
public record LinkDescription(
    String name,
    List<Tap> taps,
    double referenceGain,
    boolean fades,
    boolean mayBeUnfaded,
    boolean holds,
    Optional<Double> signalBandwidthHz) {
  public LinkDescription {
    taps = List.copyOf(taps);
  }

  /** The sum of the taps' mean powers. */
  public double power() {
    return taps.stream().mapToDouble(Tap::power).sum();
  }

  LinkDescription withLoss(double lossDb) {
    double ratio = Decibels.powerRatio(-lossDb);
    return new LinkDescription(
        name,
        taps.stream().map(tap -> new Tap(tap.delayNs(), ratio * tap.power())).toList(),
        ratio * referenceGain,
        fades,
        mayBeUnfaded,
        holds,
        signalBandwidthHz);
  }

  /** The delay of the earliest tap. */
  public double firstDelayNs() {
    return taps.stream().mapToDouble(Tap::delayNs).min().orElseThrow();
  }

  LinkDescription withSignalBandwidth(double hz) {
    return new LinkDescription(
        name, taps, referenceGain, fades, mayBeUnfaded, holds, Optional.of(hz));
  }

  public List<Double> delaysNs() {
    return taps.stream().map(Tap::delayNs).toList();
  }
}
