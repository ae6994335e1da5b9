package io.fadectl.model.kernel;

import io.fadectl.model.Link;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.Timeline;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.model.motion.PropagationGain;
import io.fadectl.model.numerics.Decibels;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Computes one link: its fast fading, and around that its propagation, its timeline and what is
 * imposed on it from outside. Not thread-safe.
 */
final class LinkRenderer {
  private final Link link;
  private final Timeline timeline;
  private final @Nullable LinkMixer mixer;
  private final @Nullable PropagationGain slowGain;
  private final float[] unfaded;
  private final int floats;
  private LinkAdjustment imposed = LinkAdjustment.NORMAL;
  private LinkAdjustment current = LinkAdjustment.NORMAL;

  /** The stretch of the timeline for which the current adjustment holds, in [fromNs, untilNs). */
  private int stretch;

  private long fromNs;
  private long untilNs;

  private double lastLossDb;
  private double lastGain = 1;

  /** A link without fading has no mixer. */
  LinkRenderer(Link link, long seed, @Nullable LinkMixer mixer) {
    this.link = link;
    this.mixer = mixer;
    timeline = link.timeline();
    slowGain = link.propagationGain(seed).orElse(null);
    unfaded = link.unfadedTaps();
    floats = unfaded.length;
  }

  void impose(LinkAdjustment adjustment) {
    imposed = adjustment;
    untilNs = fromNs;
  }

  /**
   * Brings what {@link #render} will read into the cache. The result means nothing, but must be
   * kept, or the JIT leaves the reads out.
   */
  double prefetch() {
    return (mixer == null ? 0 : mixer.prefetch())
        + (slowGain == null ? 0 : slowGain.prefetch())
        + current.lossDb();
  }

  /** Writes the link in all of the turn's frames, with zeros after its taps up to that width. */
  void render(Turn turn, int width) {
    for (int from = 0, to; from < turn.count; from = to) {
      if (turn.timesNs[from] < fromNs || turn.timesNs[from] >= untilNs) {
        enter(turn.timesNs[from]);
      }
      to = turn.firstFrom(untilNs, from, turn.count);
      // Fading goes on unseen, so that its look-ahead is there when the link comes back.
      if (mixer != null) {
        mixer.render(turn, from, to);
      }
      if (current.blocked()) {
        clear(turn, from, to, 0, floats);
        continue;
      }
      if (mixer == null || current.forcing() == ForcedFading.Word.NONE) {
        for (int frame = from; frame < to; frame++) {
          System.arraycopy(unfaded, 0, turn.rows, turn.offsetOf(frame), floats);
        }
      }
      applyGains(turn, from, to);
    }
    if (floats < width) {
      clear(turn, 0, turn.count, floats, width);
    }
  }

  private void enter(long timeNs) {
    stretch = timeline.stretchAt(timeNs);
    fromNs = timeNs;
    untilNs = timeline.endNs(stretch);
    ForcedFading before = current.forcing();
    current = imposed.over(timeline.adjustment(stretch));
    if (mixer != null && !current.forcing().equals(before)) {
      mixer.weights.force(current.forcing().parameters(link.fading()).orElse(null));
    }
  }

  private void applyGains(Turn turn, int from, int to) {
    long[] timesNs = turn.timesNs;
    double[] gains = turn.gains;
    boolean ramps = timeline.rampsAt(stretch, timesNs[from]);
    boolean adjusted = ramps || adjustedGain(timesNs[from]) != 1;
    if (slowGain != null) {
      slowGain.fill(timesNs, from, to, gains);
    } else if (adjusted) {
      Arrays.fill(gains, from, to, 1);
    } else {
      return;
    }
    for (int frame = from; adjusted && frame < to; frame++) {
      gains[frame] *= ramps ? adjustedGain(timesNs[frame]) : lastGain;
    }
    turn.loops.scale(gains, floats, from, to, turn);
  }

  private double adjustedGain(long timeNs) {
    double lossDb = imposed.lossDb() + timeline.lossDb(stretch, timeNs);
    if (lossDb != lastLossDb) {
      lastLossDb = lossDb;
      lastGain = Decibels.amplitudeRatio(-lossDb);
    }
    return lastGain;
  }

  private static void clear(Turn turn, int from, int to, int fromFloat, int toFloat) {
    for (int frame = from; frame < to; frame++) {
      int at = turn.offsetOf(frame);
      Arrays.fill(turn.rows, at + fromFloat, at + toFloat, 0);
    }
  }
}
