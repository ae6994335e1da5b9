package io.fadectl.model.kernel;

import io.fadectl.model.numerics.Hash;
import java.util.List;

/**
 * A link's complex Gaussian processes with one Doppler spectrum, as filtered white noise at every
 * second or fourth knot. {@link ProcessKnots} interpolates the others: in a large network, that is
 * quicker than to fetch them from memory.
 *
 * <p>The work is done along time, a block of samples ahead. No value depends on where blocks begin.
 * Not thread-safe.
 */
final class GaussianProcesses {
  /** The floats of a block that make a filter's loops long enough. */
  private static final int BLOCK_FLOATS = 2048;

  private static final int LEAST_BLOCK_SAMPLES = 8;
  private static final int MOST_BLOCK_SAMPLES = 256;
  private static final int SAMPLES_AFTER_JUMP = 4;

  /** A prefetch goes this much further, as windows differ in their length and place. */
  private static final int SPARE_SAMPLES = 3;

  /** Going on over this many samples costs about as much as starting anew. */
  private static final int LONGEST_SKIP = 48;

  /** Working memory, which all processes of one thread share. */
  static final class Workspace {
    private final Loops loops;
    private final int mostBlockKnots;
    private final CorrelatedNoise.Sequences sequences = new CorrelatedNoise.Sequences();
    private final WhiteNoise.Hashes hashes = new WhiteNoise.Hashes();
    private float[] noise = new float[0];

    /** Short blocks save memory, and long ones time. */
    Workspace(Loops loops, int mostBlockKnots) {
      this.loops = loops;
      this.mostBlockKnots = mostBlockKnots;
    }
  }

  /** The samples [firstSample, endSample), each with a pair of floats for each process. */
  private final float[] samples;

  private final int width;
  private final int stride;
  private long firstSample = Long.MAX_VALUE;
  private long endSample;

  /** The floats that the next window needs, if it follows the latest and is about as long. */
  private int expectedFrom;

  private int expectedTo;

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
    source = Noise.of(sources, work.sequences, work.hashes);
    width = source.width();
    stride = shaping.stride();
    blockSamples = blockSamples(stride, width, work.mostBlockKnots);
    stagger = Hash.uniform(sources.get(0).key(), -1);
    int rows = ProcessKnots.mostSamples(stride) + blockSamples;
    samples = new float[rows * width + Loops.SLACK];
    noiseHistory = new float[(shaping.length() - 1) * width];
    int noiseFloats = rows * width + noiseHistory.length + Loops.SLACK;
    if (work.noise.length < noiseFloats) {
      work.noise = new float[noiseFloats];
    }
  }

  /** The least floats that it keeps for so many processes. */
  static long floats(int processes, int stride, int filterLength, int mostBlockKnots) {
    int width = 2 * processes;
    return (long) width
        * (filterLength
            + ProcessKnots.mostSamples(stride)
            + blockSamples(stride, width, mostBlockKnots)
            - 1);
  }

  private static int blockSamples(int stride, int width, int mostBlockKnots) {
    int most = Math.min(MOST_BLOCK_SAMPLES, mostBlockKnots / stride);
    return Math.max(LEAST_BLOCK_SAMPLES, Math.min(most, BLOCK_FLOATS / width));
  }

  int blockKnots() {
    return blockSamples * stride;
  }

  /** The floats in a sample. */
  int width() {
    return width;
  }

  /** The knots from one sample to the next. */
  int stride() {
    return stride;
  }

  /** The first sample that it has not computed. */
  long endSample() {
    return endSample;
  }

  /**
   * Writes the samples of one window to the start of out. Rising samples are cheapest. Knot 0 is at
   * sample {@link ProcessKnots#INTERPOLATOR_MIDDLE}.
   */
  void copy(long first, int count, float[] out) {
    if (first < firstSample || first + count > endSample) {
      compute(first, count);
    }
    int at = (int) (first - firstSample) * width;
    System.arraycopy(samples, at, out, 0, count * width);
    // Windows overlap by a frame's knots, and by what the interpolator needs around them.
    int overlap = KnotWindow.SPAN / stride + ProcessKnots.INTERPOLATOR_LENGTH - 1;
    expectedFrom = at + Math.max(0, count - overlap - 1) * width;
    expectedTo = Math.min(samples.length, expectedFrom + (count + SPARE_SAMPLES) * width);
  }

  /** Reads a float from each cache line that the next window is likely to need, and sums them. */
  float prefetch() {
    float sum = 0;
    for (int i = expectedFrom; i < expectedTo; i += Turn.FLOATS_PER_CACHE_LINE) {
      sum += samples[i];
    }
    return sum;
  }

  /**
   * The first use builds the whole look-ahead. After a later jump, which may be one of many or come
   * in mid-run, each block is once or twice as long as all before it.
   */
  private void compute(long first, int count) {
    if (first < firstSample || first >= endSample + LONGEST_SKIP) {
      boolean firstUse = firstSample == Long.MAX_VALUE;
      firstSample = first;
      endSample = first;
      nextSamples =
          firstUse ? blockSamples : Math.min(blockSamples, (1 + stagger) * SAMPLES_AFTER_JUMP);
      append(count + (firstUse ? (int) (stagger * blockSamples) : 0), true);
    }
    while (first + count > endSample) {
      int kept = (int) Math.max(0, endSample - first);
      int dropped = (int) (endSample - firstSample) - kept;
      System.arraycopy(samples, dropped * width, samples, 0, kept * width);
      firstSample += dropped;
      append((int) nextSamples, false);
      nextSamples = Math.min(blockSamples, (2 + stagger) * nextSamples);
    }
  }

  /** After a jump, the history is of no use. */
  private void append(int count, boolean jumped) {
    drawNoise(endSample, count, jumped ? 0 : shaping.length() - 1);
    filterNoise(endSample, count, (int) (endSample - firstSample) * width);
    endSample += count;
  }

  /** Provides the input for count filtered samples, of which the history holds the known. */
  private void drawNoise(long first, int count, int known) {
    System.arraycopy(noiseHistory, 0, work.noise, 0, known * width);
    source.write(first + known, count + shaping.length() - 1 - known, work.noise, known * width);
    System.arraycopy(work.noise, count * width, noiseHistory, 0, noiseHistory.length);
  }

  /** Puts count filtered samples from samples[at] on, a run with one filter at a time. */
  @SuppressWarnings("ReferenceEquality")
  private void filterNoise(long first, int count, int at) {
    for (int from = 0, to = 1; from < count; from = to++) {
      float[] filter = filterOf(first + from);
      while (to < count && (shaping.isSteady() || filterOf(first + to) == filter)) {
        to++;
      }
      work.loops.filter(
          filter, work.noise, from * width, width, (to - from) * width, samples, at + from * width);
    }
  }

  private float[] filterOf(long filteredSample) {
    return shaping
        .filterAt()
        .apply(
            (filteredSample - ProcessKnots.INTERPOLATOR_MIDDLE) * stride - KnotWindow.KNOTS_BEHIND);
  }
}
