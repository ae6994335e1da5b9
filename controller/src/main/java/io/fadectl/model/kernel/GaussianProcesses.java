package io.fadectl.model.kernel;

import io.fadectl.model.numerics.Hash;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Complex Gaussian processes with one Doppler spectrum, at any knot. White noise is filtered, and
 * then interpolated up to the knots.
 *
 * <p>The work is done along time: a block of knots ahead, for a strip of a few processes at once.
 * So it is as fast for a single link as for many, and no value depends on where blocks or strips
 * begin. Not thread-safe.
 */
final class GaussianProcesses {
  private static final int STRIP_PROCESSES = FirFilter.FULL_WIDTH / 2;

  private static final int MOST_STRIPS_IN_A_ROW = 4;

  /** The floats of a strip that make a filter's loops long enough. */
  private static final int BLOCK_FLOATS = 2048;

  private static final int MOST_BLOCK_SAMPLES = 256;

  /**
   * A block leaves this many knots of the one before it in place, for a frame needs the last six.
   */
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
    private final FirFilter fir = new FirFilter();
    private final float[] noise = new float[FirFilter.CAPACITY];
    private final float[] filtered = new float[FirFilter.CAPACITY];
    private final float[] interpolated = new float[FirFilter.CAPACITY];
    private final float[][] filters = new float[MOST_BLOCK_SAMPLES + INTERPOLATOR_LENGTH][];
    private final CorrelatedNoise.Sequences sequences = new CorrelatedNoise.Sequences();
    private final int mostBlockKnots;
    private int users;

    /** Short blocks save memory, and long ones time. */
    Workspace(int mostBlockKnots) {
      this.mostBlockKnots = mostBlockKnots;
    }
  }

  private final NoiseShaping shaping;
  private final Workspace work;
  private final Strip[] strips;

  /** How far the values go on from one knot to the next, and from one strip to the next. */
  private final int pitch;

  private final int stripPitch;

  private final int rows;
  private final int blockSamples;

  /**
   * After a jump, a block is this many times as long as all before it, up to its full length. So
   * the look-ahead builds up gradually. The factor differs from batch to batch, so that the links
   * of a network do not all compute a long block at one frame, then or later.
   */
  private final double growth;

  private long samplesSinceJump;

  /** The knots [firstKnot, endKnot), each with a pair of floats for every process. */
  private final float[] knots;

  private long firstKnot = Long.MAX_VALUE;
  private long endKnot;

  GaussianProcesses(NoiseShaping shaping, List<Noise.Source> sources, Workspace work) {
    int count = sources.size();
    this.shaping = shaping;
    this.work = work;
    strips = new Strip[1 + (count - 1) / STRIP_PROCESSES];
    for (int i = 0; i < strips.length; i++) {
      int from = i * STRIP_PROCESSES;
      int to = Math.min(count, from + STRIP_PROCESSES);
      strips[i] = new Strip(Noise.of(sources.subList(from, to), work.sequences), i);
    }
    blockSamples =
        Math.min(
            Math.min(MOST_BLOCK_SAMPLES, work.mostBlockKnots / shaping.stride()),
            BLOCK_FLOATS / strips[0].floats);
    growth = 1 + Hash.uniform(0, work.users++);
    rows = KEPT_KNOTS + blockSamples * shaping.stride();
    // Many strips each keep their knots together, or storing one would miss the cache at every
    // knot.
    boolean apart = strips.length > MOST_STRIPS_IN_A_ROW;
    pitch = apart ? FirFilter.FULL_WIDTH : 2 * count;
    stripPitch = (apart ? rows | 1 : 1) * FirFilter.FULL_WIDTH;
    knots = new float[apart ? strips.length * stripPitch : rows * pitch];
  }

  /** The array that {@link #offsetOf} points into. */
  float[] values() {
    return knots;
  }

  int pitch() {
    return pitch;
  }

  /** The first knot that is not computed yet. */
  long endKnot() {
    return endKnot;
  }

  /** The first process after this one that may not adjoin it. */
  static int endOfStrip(int process) {
    return (process / STRIP_PROCESSES + 1) * STRIP_PROCESSES;
  }

  /** Where a process is among the values of a knot. */
  int columnOf(int process) {
    return process / STRIP_PROCESSES * stripPitch + process % STRIP_PROCESSES * 2;
  }

  /** Where a knot's values are, until the next call. Rising knots are cheapest. */
  int offsetOf(long knot) {
    if (knot < firstKnot || knot >= endKnot) {
      computeUpTo(knot);
    }
    return (int) (knot - firstKnot) * pitch;
  }

  private void computeUpTo(long knot) {
    int stride = shaping.stride();
    if (knot < firstKnot || knot >= endKnot + (long) LONGEST_SKIP * stride) {
      firstKnot = knot - knot % stride;
      endKnot = firstKnot;
      samplesSinceJump = 0;
      append(1 + KEPT_KNOTS / stride, true);
    }
    while (knot >= endKnot) {
      int dropped = (int) (endKnot - firstKnot) - KEPT_KNOTS;
      for (int at = 0; at < knots.length; at += Math.max(stripPitch, rows * pitch)) {
        System.arraycopy(knots, at + dropped * pitch, knots, at, KEPT_KNOTS * pitch);
      }
      firstKnot += dropped;
      append((int) Math.min(blockSamples, growth * samplesSinceJump), false);
    }
  }

  /** Adds the knots of that many samples. After a jump, the strips' history is of no use. */
  private void append(int samples, boolean jumped) {
    int stride = shaping.stride();
    int known = jumped ? 0 : INTERPOLATOR_LENGTH - 1;
    long firstNew = endKnot / stride + known;
    int count = samples + INTERPOLATOR_LENGTH - 1 - known;
    for (int i = 0; i < count; i++) {
      long knot = (firstNew + i - INTERPOLATOR_MIDDLE) * stride;
      work.filters[i] = shaping.filterAt().apply(knot - KnotWindow.KNOTS_BEHIND);
    }
    for (Strip strip : strips) {
      strip.drawNoise(firstNew, count, jumped ? 0 : shaping.length() - 1);
      strip.filter(count, known);
      strip.interpolate(samples, (int) (endKnot - firstKnot));
    }
    endKnot += (long) samples * stride;
    samplesSinceJump += samples;
  }

  /** A few of the processes. Each of its steps leaves its result in the workspace for the next. */
  private final class Strip {
    private final Noise source;
    private final int index;
    private final int floats;

    /** The latest samples of each stage, which the next block begins with. */
    private final float[] noiseHistory;

    private final float[] filteredHistory;

    Strip(Noise source, int index) {
      this.source = source;
      this.index = index;
      floats = source.width();
      noiseHistory = new float[(shaping.length() - 1) * floats];
      filteredHistory = new float[(INTERPOLATOR_LENGTH - 1) * floats];
    }

    /** Provides the input for count filtered samples, of which the history holds the known. */
    void drawNoise(long first, int count, int known) {
      System.arraycopy(noiseHistory, 0, work.noise, 0, known * floats);
      source.write(first + known, count + shaping.length() - 1 - known, work.noise, known * floats);
      System.arraycopy(work.noise, count * floats, noiseHistory, 0, noiseHistory.length);
    }

    /** Puts count filtered samples after the known ones, a run with one filter at a time. */
    @SuppressWarnings("ReferenceEquality")
    void filter(int count, int known) {
      System.arraycopy(filteredHistory, 0, work.filtered, 0, known * floats);
      for (int from = 0, to = 1; from < count; from = to++) {
        while (to < count && work.filters[to] == work.filters[from]) {
          to++;
        }
        work.fir.load(work.noise, from * floats, to - from + shaping.length() - 1, floats);
        work.fir.apply(work.filters[from], to - from, work.filtered, (known + from) * floats);
      }
      int end = (known + count) * floats;
      System.arraycopy(
          work.filtered, end - filteredHistory.length, filteredHistory, 0, filteredHistory.length);
    }

    void interpolate(int samples, int firstRow) {
      int stride = shaping.stride();
      store(work.filtered, INTERPOLATOR_MIDDLE * floats, samples, firstRow);
      work.fir.load(work.filtered, 0, samples + INTERPOLATOR_LENGTH - 1, floats);
      for (int phase = 1; phase < stride; phase++) {
        float[] weights = INTERPOLATORS[phase * INTERPOLATORS.length / stride];
        work.fir.apply(weights, samples, work.interpolated, 0);
        store(work.interpolated, 0, samples, firstRow + phase);
      }
    }

    /** Copies samples to the knots at which they lie. */
    private void store(float[] values, int from, int samples, int firstRow) {
      float[] out = knots;
      int width = floats;
      int step = shaping.stride() * pitch;
      int first = firstRow * pitch + index * stripPitch;
      int end = from + samples * width;
      if (width > 4) {
        for (int i = from, at = first; i != end; i += width, at += step) {
          System.arraycopy(values, i, out, at, width);
        }
        return;
      }
      for (int pair = 0; pair < width; pair += 2) {
        for (int i = from + pair, at = first + pair; i < end; i += width, at += step) {
          out[at] = values[i];
          out[at + 1] = values[i + 1];
        }
      }
    }
  }
}
