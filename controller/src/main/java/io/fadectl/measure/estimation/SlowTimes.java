package io.fadectl.measure.estimation;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Finds where fading is far slower than in the rest of a record, as while a node stands. A window
 * of the usual length holds hardly a fade there, so eq. 1 would divide the fading out and leave a
 * line of sight that is not there.
 *
 * <p>The pace is the rate at which the level turns from rising to falling and back. That follows
 * the Doppler, and depends little on the kind of fading.
 */
final class SlowTimes {
  /** A turn counts once the magnitude has gone back by this factor, 2 dB. */
  private static final double LEAST_SWING = 1.26;

  /** Looking more often would count the turns of noise. */
  private static final double LOOKS_PER_SPACING = 8;

  /** The pace is measured over this many turns, some six Doppler periods. */
  private static final int TURNS = 10;

  private static final int LEAST_TURNS = 10 * TURNS;

  /** By this factor a stretch must be slower than the pace that most of the fades have. */
  static final int SLOWER = 4;

  private SlowTimes() {}

  /**
   * The slow time samples of magnitudes that are ordered [time][tone].
   *
   * @param spacing the time samples from one independent sample to the next
   */
  static BitSet of(float[] values, int tones, double spacing) {
    var slow = new BitSet();
    int[] turns = turns(values, tones, (int) Math.max(1, spacing / LOOKS_PER_SPACING));
    if (spacing <= 1 || turns.length < LEAST_TURNS) {
      return slow;
    }
    int[] lengths =
        IntStream.range(TURNS, turns.length).map(i -> turns[i] - turns[i - TURNS]).toArray();
    long usual = Arrays.stream(lengths).sorted().toArray()[lengths.length / 2];
    for (int i = 0; i < lengths.length; i++) {
      if (lengths[i] > SLOWER * usual) {
        slow.set(turns[i], turns[i + TURNS]);
      }
    }
    return slow;
  }

  /** The times at which the middle tone turns, between the two ends of the record. */
  private static int[] turns(float[] values, int tones, int stride) {
    int times = values.length / tones;
    IntStream.Builder turns = IntStream.builder().add(0);
    boolean rising = true;
    float extreme = 0;
    for (int time = 0; time < times; time += stride) {
      float value = values[time * tones + tones / 2];
      if (rising ? value * LEAST_SWING < extreme : value > extreme * LEAST_SWING) {
        turns.add(time);
        rising = !rising;
      }
      extreme = rising ? Math.max(extreme, value) : Math.min(extreme, value);
    }
    return turns.add(times).build().toArray();
  }
}
