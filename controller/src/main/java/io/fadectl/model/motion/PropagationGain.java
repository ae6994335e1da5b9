package io.fadectl.model.motion;

import io.fadectl.model.numerics.Decibels;
import io.fadectl.model.numerics.Hash;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/**
 * A link's propagation as an amplitude ratio. It is exact at knots that are a few centimetres of
 * motion apart, and linear between them, so a frame needs no logarithm. A logged loss is exact
 * throughout. Not thread-safe.
 */
public final class PropagationGain {
  private final @Nullable LogDistanceLoss law;
  private final Shadowing shadowing;
  private final NodeMotion.Reader sender;
  private final NodeMotion.Reader receiver;
  private final ShadowProcess ofLink;
  private final ShadowProcess ofSender;
  private final ShadowProcess ofReceiver;
  private final @Nullable LoggedLoss log;
  private final double constantLossDb;
  private final long spacingNs;
  private long knotNs = Long.MIN_VALUE;
  private double before;
  private double after;

  public PropagationGain(Propagation propagation, Propagation.Keys keys) {
    law = propagation.law().orElse(null);
    shadowing = propagation.shadowing();
    sender = propagation.sender().new Reader();
    receiver = propagation.receiver().new Reader();
    ofLink = new ShadowProcess(Hash.of(keys.link(), Hash.DYNAMIC_SHADOW));
    ofSender = new ShadowProcess(Hash.of(keys.sender(), Hash.DYNAMIC_SHADOW));
    ofReceiver = new ShadowProcess(Hash.of(keys.receiver(), Hash.DYNAMIC_SHADOW));
    log = propagation.log().orElse(null);
    constantLossDb = propagation.staticLossDb(keys) - propagation.pathLossDb(0);
    double speed =
        propagation.sender().speed().greatestMetresPerSecond()
            + propagation.receiver().speed().greatestMetresPerSecond();
    spacingNs = Math.max(1, Math.round(1e9 * propagation.knotMetres() / Math.max(1, speed)));
  }

  public double at(long timeNs) {
    enter(timeNs);
    return log == null
        ? between(timeNs)
        : between(timeNs) * Decibels.amplitudeRatio(-log.lossDb(timeNs));
  }

  /** Sets gains[i] to the gain at timesNs[i], for i in [from, to). The times rise. */
  public void fill(long[] timesNs, int from, int to, double[] gains) {
    for (int i = from; i < to; ) {
      enter(timesNs[i]);
      for (long endNs = knotNs + spacingNs; i != to && timesNs[i] < endNs; i++) {
        gains[i] = between(timesNs[i]);
      }
    }
    for (int i = from; log != null && i < to; i++) {
      gains[i] *= Decibels.amplitudeRatio(-log.lossDb(timesNs[i]));
    }
  }

  /**
   * Brings what the next knot needs into the cache. The result only keeps the JIT from skipping
   * that.
   */
  public double prefetch() {
    return sender.prefetch()
        + receiver.prefetch()
        + ofLink.prefetch()
        + (law == null ? 0 : law.exponent())
        + shadowing.dynamicDb();
  }

  private void enter(long timeNs) {
    if (timeNs < knotNs || timeNs >= knotNs + spacingNs) {
      long wantedNs = timeNs - timeNs % spacingNs;
      before = wantedNs == knotNs + spacingNs ? after : exactlyAt(wantedNs);
      after = exactlyAt(wantedNs + spacingNs);
      knotNs = wantedNs;
    }
  }

  private double between(long timeNs) {
    return before + (after - before) * exactly(timeNs - knotNs) / exactly(spacingNs);
  }

  /** A count below 2^52 as a double. Java 17's cast waits for whatever the register held before. */
  private static double exactly(long count) {
    return Double.longBitsToDouble(Double.doubleToRawLongBits(0x1p52) | count) - 0x1p52;
  }

  private double exactlyAt(long timeNs) {
    double lossDb = constantLossDb;
    if (law != null) {
      double metres = sender.legAt(timeNs).at(timeNs).distanceTo(receiver.legAt(timeNs).at(timeNs));
      lossDb += law.lossDb(metres);
    }
    if (shadowing.dynamicDb() > 0) {
      double senderMetres = sender.travelledMetres(timeNs);
      double receiverMetres = receiver.travelledMetres(timeNs);
      double unit = shadowing.decorrelationMetres();
      double shadow = ofLink.at((senderMetres + receiverMetres) / unit);
      if (shadowing.correlation() > 0) {
        shadow =
            shadowing.blend(
                shadow, ofSender.at(senderMetres / unit), ofReceiver.at(receiverMetres / unit));
      }
      lossDb += shadowing.dynamicDb() * shadow;
    }
    return Decibels.amplitudeRatio(-lossDb);
  }
}
