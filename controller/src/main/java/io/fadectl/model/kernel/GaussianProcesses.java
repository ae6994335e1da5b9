package io.fadectl.model.kernel;

import io.fadectl.model.numerics.Hash;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A link's complex Gaussian processes with one Doppler spectrum, at any knot. White noise is
 * filtered, and then interpolated up to the knots.
 *
 * <p>The work is done along time, a block of knots ahead. No value depends on where blocks begin.
 * Not thread-safe.
 */
final class GaussianProcesses {
  /** The floats of a block that make a filter's loops long enough. */
  private static final int BLOCK_FLOATS = 2048;

  private static final int LEAST_BLOCK_SAMPLES = 8;
  private static final int MOST_BLOCK_SAMPLES = 256;

  /** A block leaves this many knots of the one before it in place, for a frame needs six. */
  private static final int KEPT_KNOTS = 8;

  /** Going on over this many samples costs about as much as starting anew. */
  private static final int LONGEST_SKIP = 48;

  private static final int INTERPOLATOR_LENGTH = 12;

  /** The sample among an interpolator's input that its output is at, or just after. */
  private static final int INTERPOLATOR_MIDDLE = INTERPOLATOR_LENGTH / 2 - 1;

  /** For each quarter of a sample. The band is a third, and a little for the spectrum's skirt. */
  private static final float[][] INTERPOLATORS =
      IntStream.range(0, 4)
          .mapToObj(i -> DopplerFilters.interpolator(i / 4.0, 0.35, INTERPOLATOR_LENGTH))
          .toArray(float[][]::new);

  /** Working memory, which all processes of one thread share. */
  static final class Workspace {
    private final Loops loops;
    private final int mostBlockKnots;
    private final CorrelatedNoise.Sequences sequences = new CorrelatedNoise.Sequences();
    private float[] noise = new float[0];

    /** Short blocks save memory, and long ones time. */
    Workspace(Loops loops, int mostBlockKnots) {
      this.loops = loops;
      this.mostBlockKnots = mostBlockKnots;
    }
  }

  /**
   * A plane for each knot of a stride, with a row for each sample and a pair of floats for each
   * process. Plane 0 has the filtered samples, with those before and after them that the
   * interpolator needs. The others have the knots between samples.
   */
  final float[] values;

  private final int width;
  private final int planeFloats;
  private final int stride;
  private final int strideBits;

  /** The planes hold the samples [firstSample, endSample). */
  private long firstSample = Long.MAX_VALUE;

  private long endSample;

  private final NoiseShaping shaping;
  private final Noise source;
  private final Workspace work;
  private final int blockSamples;

  /** The latest noise, which the next block begins with. */
  private final float[] noiseHistory;

  /**
   * From 0 to 1, and another for each link, so that the links of a network do not all compute a
   * block at one frame. The antenna pairs of a link have the same, and so can share their noise.
   */
  private final double stagger;

  /** The samples in the next block. It is not rounded, so that links do not fall into step. */
  private double nextSamples;

  GaussianProcesses(NoiseShaping shaping, List<Noise.Source> sources, Workspace work) {
    this.shaping = shaping;
    this.work = work;
    source = Noise.of(sources, work.sequences);
    width = source.width();
    stride = shaping.stride();
    strideBits = Integer.numberOfTrailingZeros(stride);
    blockSamples =
        Math.max(
            LEAST_BLOCK_SAMPLES,
            Math.min(
                Math.min(MOST_BLOCK_SAMPLES, work.mostBlockKnots / stride), BLOCK_FLOATS / width));
    stagger = Hash.uniform(sources.get(0).key(), -1);
    int rows = KEPT_KNOTS / stride + blockSamples + INTERPOLATOR_LENGTH - 1;
    planeFloats = (rows - INTERPOLATOR_MIDDLE) * width + Loops.SLACK;
    values = new float[INTERPOLATOR_MIDDLE * width + stride * planeFloats];
    noiseHistory = new float[(shaping.length() - 1) * width];
    int noiseFloats = rows * width + noiseHistory.length + Loops.SLACK;
    if (work.noise.length < noiseFloats) {
      work.noise = new float[noiseFloats];
    }
  }

  int blockKnots() {
    return blockSamples * stride;
  }

  /** A knot's place among those that it holds, until the next {@link #moveTo}. */
  int rowOf(long knot) {
    return (int) (knot - (firstSample << strideBits));
  }

  /** Where the knot at such a place begins among the {@link #values}. */
  int offsetOf(int row) {
    return (row & (stride - 1)) * planeFloats + (INTERPOLATOR_MIDDLE + (row >> strideBits)) * width;
  }

  /**
   * Makes it hold a knot, and returns the first later one that it does not hold. Rising knots are
   * cheapest, and leave the {@link #KEPT_KNOTS} before them in place.
   */
  long moveTo(long knot) {
    long sample = knot >> strideBits;
    if (sample < firstSample || sample >= endSample) {
      computeUpTo(sample);
    }
    return endSample << strideBits;
  }

  /**
   * The first use builds the whole look-ahead. After a later jump, which may be one of many or come
   * in mid-run, each block is once or twice as long as all before it.
   */
  private void computeUpTo(long sample) {
    int kept = KEPT_KNOTS / stride;
    if (sample < firstSample || sample >= endSample + LONGEST_SKIP) {
      boolean firstUse = firstSample == Long.MAX_VALUE;
      firstSample = sample;
      endSample = sample;
      nextSamples = firstUse ? blockSamples : Math.min(blockSamples, (1 + stagger) * (kept + 1));
      append(kept + 1 + (firstUse ? (int) (stagger * blockSamples) : 0), true);
    }
    while (sample >= endSample) {
      int dropped = (int) (endSample - firstSample) - kept;
      System.arraycopy(
          values, dropped * width, values, 0, (kept + INTERPOLATOR_LENGTH - 1) * width);
      for (int plane = 1; plane < stride; plane++) {
        int at = plane * planeFloats + INTERPOLATOR_MIDDLE * width;
        System.arraycopy(values, at + dropped * width, values, at, kept * width);
      }
      firstSample += dropped;
      append((int) nextSamples, false);
      nextSamples = Math.min(blockSamples, (2 + stagger) * nextSamples);
    }
  }

  /** Adds the knots of that many samples. After a jump, the history is of no use. */
  private void append(int samples, boolean jumped) {
    int at = (int) (endSample - firstSample) * width;
    int known = jumped ? 0 : INTERPOLATOR_LENGTH - 1;
    int count = samples + INTERPOLATOR_LENGTH - 1 - known;
    drawNoise(endSample + known, count, jumped ? 0 : shaping.length() - 1);
    filterNoise(endSample + known, count, at + known * width);
    for (int plane = 1; plane < stride; plane++) {
      float[] weights = INTERPOLATORS[plane * INTERPOLATORS.length / stride];
      int to = offsetOf(rowOf(endSample * stride + plane));
      work.loops.filter(weights, values, at, width, samples * width, values, to);
    }
    endSample += samples;
  }

  /** Provides the input for count filtered samples, of which the history holds the known. */
  private void drawNoise(long first, int count, int known) {
    System.arraycopy(noiseHistory, 0, work.noise, 0, known * width);
    source.write(first + known, count + shaping.length() - 1 - known, work.noise, known * width);
    System.arraycopy(work.noise, count * width, noiseHistory, 0, noiseHistory.length);
  }

  /** Puts count filtered samples from values[at] on, a run with one filter at a time. */
  @SuppressWarnings("ReferenceEquality")
  private void filterNoise(long first, int count, int at) {
    for (int from = 0, to = 1; from < count; from = to++) {
      float[] filter = filterOf(first + from);
      while (to < count && filterOf(first + to) == filter) {
        to++;
      }
      work.loops.filter(
          filter, work.noise, from * width, width, (to - from) * width, values, at + from * width);
    }
  }

  private float[] filterOf(long filteredSample) {
    return shaping
        .filterAt()
        .apply((filteredSample - INTERPOLATOR_MIDDLE) * stride - KnotWindow.KNOTS_BEHIND);
  }
}
