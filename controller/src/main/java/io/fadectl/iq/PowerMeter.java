package io.fadectl.iq;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalDouble;

/**
 * A sender's mean power while it sends. The exact zeros between bursts do not count. One thread
 * adds samples, and any may read.
 */
final class PowerMeter {
  /** Fewer zeros in a row may be part of a weak signal that was rounded to integers. */
  private static final int LEAST_GAP = 64;

  /** Over this many samples, noise's power varies by 0.07 dB. */
  private static final int BLOCK_SAMPLES = 4096;

  /** A smaller sum of squares may have lost terms that are too small for a float. */
  private static final float LEAST_FLOAT_SUM = 1e-30f;

  private static final float[] SILENCE = new float[2 * LEAST_GAP];

  /** How many runs of {@link #LEAST_GAP} samples are remembered as signal or pause. */
  private static final int MOST_MARKS = 1 << 20;

  private final BitSet marks = new BitSet();
  private long position;
  private double energy;
  private long samples;
  private double strongestBlock;
  private double blockEnergy;
  private long blockSamples;
  private long zeros;
  private long notFinite;

  synchronized void add(float[] values, int count) {
    int at = 0;
    for (; at + LEAST_GAP <= count; at += LEAST_GAP) {
      addSamples(values, 2 * at, 2 * (at + LEAST_GAP));
    }
    addEach(values, 2 * at, 2 * count);
  }

  /**
   * Adds a few samples. The usual cases are quick: all are zero, or both ends have signal, so that
   * no gap fits between them.
   */
  private void addSamples(float[] values, int from, int to) {
    if (values[from] != 0 && values[to - 1] != 0) {
      float sum = sumOfSquares(values, from, to);
      if (sum > LEAST_FLOAT_SUM && Float.isFinite(sum)) {
        addSignal(sum, LEAST_GAP);
        return;
      }
    }
    if (Arrays.equals(values, from, to, SILENCE, 0, SILENCE.length)) {
      zeros += LEAST_GAP;
      position += LEAST_GAP;
    } else {
      addEach(values, from, to);
    }
  }

  private static float sumOfSquares(float[] values, int from, int to) {
    float sum = 0;
    for (int i = from; i < to; i += 4) {
      sum +=
          (values[i] * values[i] + values[i + 1] * values[i + 1])
              + (values[i + 2] * values[i + 2] + values[i + 3] * values[i + 3]);
    }
    return sum;
  }

  private void addEach(float[] values, int from, int to) {
    for (int i = from; i < to; i += 2) {
      double power = (double) values[i] * values[i] + (double) values[i + 1] * values[i + 1];
      if (power == 0) {
        zeros++;
        position++;
      } else if (Double.isFinite(power)) {
        addSignal(power, 1);
      } else {
        notFinite++;
        position++;
      }
    }
  }

  private void addSignal(double itsEnergy, int count) {
    if (position < (long) MOST_MARKS * LEAST_GAP) {
      marks.set((int) (position / LEAST_GAP), (int) ((position + count - 1) / LEAST_GAP) + 1);
    }
    position += count;
    blockEnergy += itsEnergy;
    blockSamples += zeros < LEAST_GAP ? zeros + count : count;
    zeros = 0;
    if (blockSamples >= BLOCK_SAMPLES) {
      strongestBlock = Math.max(strongestBlock, blockEnergy / blockSamples);
      energy += blockEnergy;
      samples += blockSamples;
      blockEnergy = 0;
      blockSamples = 0;
    }
  }

  /** How many samples count. */
  synchronized long samples() {
    return samples + blockSamples;
  }

  /** Whether a sample was infinite or NaN. Those do not count. */
  synchronized boolean sawNotFinite() {
    return notFinite > 0;
  }

  /** Empty if nothing but zeros has come. */
  synchronized OptionalDouble mean() {
    return samples() == 0
        ? OptionalDouble.empty()
        : OptionalDouble.of((energy + blockEnergy) / samples());
  }

  /**
   * The mean over the time in which any of a radio's antennas sends, so that antennas which take
   * turns do not count as sending at once. It is 0 if this one has sent nothing.
   */
  double meanAmong(List<PowerMeter> antennas) {
    if (antennas.size() == 1 || !hasPaused()) {
      return mean().orElse(0);
    }
    var any = new BitSet();
    antennas.forEach(antenna -> any.or(antenna.marks()));
    return mean().orElse(0)
        * (any.isEmpty() ? 1 : (double) marks().cardinality() / any.cardinality());
  }

  private synchronized boolean hasPaused() {
    return position - samples() - notFinite >= LEAST_GAP;
  }

  private synchronized BitSet marks() {
    return (BitSet) marks.clone();
  }

  /** The power of the strongest few thousand samples in a row. */
  synchronized double strongest() {
    return Math.max(strongestBlock, mean().orElse(0));
  }
}
