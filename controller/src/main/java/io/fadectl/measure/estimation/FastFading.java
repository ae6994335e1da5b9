package io.fadectl.measure.estimation;

import io.fadectl.model.numerics.Decibels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/** One link's magnitudes as [time][tone]. Normalising them in place leaves the fast fading |G|. */
final class FastFading {
  /** Correlation below this is taken for noise in the estimate. */
  private static final double NEGLIGIBLE = 0.05;

  private static final int MAX_PRODUCTS = 200_000;

  private final float[] values;
  private final int times;
  private final int tones;

  /** Takes the array over. */
  FastFading(float[] values, int tones) {
    this.values = values;
    this.tones = tones;
    times = values.length / tones;
  }

  int times() {
    return times;
  }

  int tones() {
    return tones;
  }

  BitSet deadTones() {
    return StaticResponse.deadTones(values, tones);
  }

  BitSet spurs(BitSet dead) {
    return StaticResponse.spurs(values, tones, dead);
  }

  FastFading without(BitSet dead) {
    if (dead.isEmpty()) {
      return this;
    }
    float[] live = new float[times * (tones - dead.cardinality())];
    for (int i = 0, kept = 0; i < values.length; i++) {
      if (!dead.get(i % tones)) {
        live[kept++] = values[i];
      }
    }
    return new FastFading(live, tones - dead.cardinality());
  }

  FastFading withoutTimes(BitSet leftOut) {
    if (leftOut.isEmpty()) {
      return this;
    }
    float[] rest = new float[(times - leftOut.cardinality()) * tones];
    for (int time = leftOut.nextClearBit(0), at = 0;
        time < times;
        time = leftOut.nextClearBit(time + 1), at += tones) {
      System.arraycopy(values, time * tones, rest, at, tones);
    }
    return new FastFading(rest, tones);
  }

  /** See {@link SlowTimes}. */
  BitSet slowTimes(double spacing) {
    return SlowTimes.of(values, tones, spacing);
  }

  boolean responseStandsStill() {
    return StaticResponse.standsStill(values, tones);
  }

  /** See {@link Coherence#spacing}. */
  Coherence.Spacing spacing(OptionalDouble intervalS) {
    return Coherence.spacing(values, tones, intervalS);
  }

  /** The first value that is no magnitude, outside the dead tones. */
  Optional<String> badValue(BitSet dead) {
    for (int i = 0; i < values.length; i++) {
      if ((!(values[i] >= 0) || Float.isInfinite(values[i])) && !dead.get(i % tones)) {
        String place = " at time sample " + i / tones + (tones > 1 ? ", tone " + i % tones : "");
        return Optional.of(
            values[i] < 0
                ? "a negative magnitude"
                    + place
                    + "; give --unit db for decibels, or name an axis iq in --axes for I and Q"
                : values[i] + place);
      }
    }
    return Optional.empty();
  }

  /** Says if the link is dead, for good or for a window. Scattered zeros are no problem. */
  Optional<String> silence(int window) {
    int zeros = 0;
    int longestSilence = 0;
    int silence = 0;
    for (float value : values) {
      zeros += value == 0 ? 1 : 0;
      silence = value == 0 ? silence + 1 : 0;
      longestSilence = Math.max(longestSilence, silence);
    }
    if (zeros > 0.9 * values.length) {
      return Optional.of(
          "dead: " + (zeros == values.length ? "all" : "over 90%") + " of its values are zero");
    }
    if (longestSilence >= (long) window * tones) {
      return Optional.of(
          "dead for " + longestSilence / tones + " time samples in a row; cut them out");
    }
    return Optional.empty();
  }

  /** Eq. 1: divides by the root of the mean power over a centred window and the tone's subband. */
  void normalise(int powerWindow, int subband) {
    int bands = Math.max(1, Math.round((float) tones / subband));
    int span = Math.min(times, powerWindow);
    double[] powers = new double[times];
    for (int band = 0; band < bands; band++) {
      int from = band * tones / bands;
      int to = (band + 1) * tones / bands;
      Arrays.fill(powers, 0);
      for (int time = 0; time < times; time++) {
        for (int tone = from; tone < to; tone++) {
          powers[time] +=
              (double) values[time * tones + tone]
                  * values[time * tones + tone]
                  / (to - from)
                  / span;
        }
      }
      double local = 0;
      for (int time = 0, first = -1; time < times; time++) {
        // At the ends the window keeps its length, and is no longer centred.
        int start = Math.max(0, Math.min(times - span, time - span / 2));
        if (start != first) {
          // Summed afresh now and then, so that a strong stretch leaves no rounding in a weak one.
          local =
              start % span == 0
                  ? Arrays.stream(powers, start, start + span).sum()
                  : local + powers[start + span - 1] - powers[first];
          first = start;
        }
        for (int tone = from; tone < to && local > 0; tone++) {
          values[time * tones + tone] = (float) (values[time * tones + tone] / Math.sqrt(local));
        }
      }
    }
  }

  /** About how many independent samples a window is worth, by the correlation of the magnitudes. */
  double independentSamples(int window) {
    return (double) window
        * tones
        / correlationLength(window, true)
        / correlationLength(tones, false);
  }

  /** A copy of some time samples' values. */
  float[] samples(int firstTime, int count) {
    return Arrays.copyOfRange(values, firstTime * tones, (firstTime + count) * tones);
  }

  FastFading copy() {
    return new FastFading(values.clone(), tones);
  }

  /** Each time sample's mean power over the tones, in dB. */
  double[] levelsDb() {
    double[] powers = new double[times];
    for (int i = 0; i < values.length; i++) {
      powers[i / tones] += (double) values[i] * values[i] / tones;
    }
    return DoubleStream.of(powers).map(Decibels::ofPowerRatio).toArray();
  }

  /** The factor by which correlation raises the variance of a mean over that many neighbours. */
  private double correlationLength(int count, boolean overTime) {
    double length = 1;
    // Lags grow by a quarter, and each stands for those up to the next.
    for (int lag = 1, step = 1; lag < count; lag += step, step = Math.max(1, lag / 4)) {
      double correlation = correlation(overTime ? lag : 0, overTime ? 0 : lag);
      if (!(correlation > NEGLIGIBLE)) {
        break;
      }
      length += 2 * correlation * (1 - (double) lag / count) * Math.min(step, count - lag);
    }
    return Math.min(count, length);
  }

  private double correlation(int timeLag, int toneLag) {
    var pairs = new SimpleRegression();
    int offset = timeLag * tones + toneLag;
    for (int i = 0; i + offset < values.length; i += 1 + values.length / MAX_PRODUCTS * 2) {
      if (i % tones + toneLag < tones) {
        pairs.addData(values[i], values[i + offset]);
      }
    }
    return pairs.getR();
  }
}
