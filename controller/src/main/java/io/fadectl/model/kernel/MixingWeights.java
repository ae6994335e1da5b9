package io.fadectl.model.kernel;

import io.fadectl.model.FadingParameters;
import io.fadectl.model.Link;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.model.numerics.Phasor;
import io.fadectl.time.Period;
import org.jspecify.annotations.Nullable;

/**
 * One link's weights in eq. 2 at an instant, times its gain g. After a change of state, (a, b) goes
 * over to the new values along a raised cosine. Not thread-safe.
 */
final class MixingWeights {
  private static final Period ONE_LONG_STEP = Period.ofNs(1L << 60);

  float w0;
  float w1;
  float w2;

  /** The weights hold in [fromNs, untilNs). */
  private long fromNs;

  private long untilNs;
  private boolean crossfades;

  private final double gain;
  private final FadingParameters own;
  private final Period step;
  private final long crossfadeNs;
  private @Nullable Sosf forced;

  private long stepStartNs;
  private long stepEndNs;
  private double previousA;
  private double previousB;
  private double a;
  private double b;

  MixingWeights(Link link, long seed) {
    gain = Decibels.amplitudeRatio(-link.pathLossDb());
    own = new FadingParameters(link, seed);
    Fading.Markov markov = link.fading() instanceof Fading.Markov chained ? chained : null;
    step = markov == null ? ONE_LONG_STEP : markov.step();
    crossfadeNs = markov == null ? 0 : markov.crossfadeNs();
  }

  /** From the next {@link #moveTo} on, uses these parameters; null for the link's own. */
  void force(@Nullable Sosf sosf) {
    forced = sosf;
    stepEndNs = stepStartNs;
    untilNs = fromNs;
  }

  /** Takes on the weights at a time, and says until when they hold. */
  long moveTo(long timeNs) {
    if (timeNs < fromNs || timeNs >= untilNs) {
      weighAt(timeNs);
    }
    return untilNs;
  }

  boolean crossfades() {
    return crossfades;
  }

  private void weighAt(long timeNs) {
    if (timeNs < stepStartNs || timeNs >= stepEndNs) {
      enterStep(step.indexAt(timeNs));
    }
    crossfades = (a != previousA || b != previousB) && timeNs - stepStartNs < crossfadeNs;
    fromNs = timeNs;
    untilNs = crossfades ? timeNs + 1 : stepEndNs;
    if (crossfades) {
      double elapsed = (double) (timeNs - stepStartNs) / crossfadeNs;
      double progress = (1 - Phasor.cos((long) (elapsed * Phasor.HALF_TURN))) / 2;
      weigh(previousA + (a - previousA) * progress, previousB + (b - previousB) * progress);
    } else {
      weigh(a, b);
    }
  }

  private void enterStep(long index) {
    stepStartNs = step.timeNs(index);
    stepEndNs = step.timeNs(index + 1);
    if (forced != null) {
      previousA = a = forced.a();
      previousB = b = forced.b();
    } else {
      own.moveTo(Math.max(0, index - 1));
      previousA = own.a();
      previousB = own.b();
      own.moveTo(index);
      a = own.a();
      b = own.b();
    }
  }

  private void weigh(double doubleShare, double lineOfSightShare) {
    w0 = (float) (gain * Math.sqrt(lineOfSightShare));
    w1 = (float) (gain * Math.sqrt(Sosf.singleShare(doubleShare, lineOfSightShare)));
    w2 = (float) (gain * Math.sqrt(doubleShare));
  }
}
