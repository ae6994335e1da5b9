package io.fadectl.iq.taps;

import io.fadectl.iq.taps.Discontinuities.Kind;
import io.fadectl.time.Period;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A link's stored or streamed frames, joined by the polynomial through the 12 nearest (Lagrange's).
 * It takes fewer where it would reach across a discontinuity, so that it does not ring. Before a
 * step the taps are held, as a device holds them, so the step stays at its frame. In a link that
 * holds, every frame is a step.
 */
final class InterpolatedSegments implements TapSegments {
  private static final int MOST_FRAMES_EACH_SIDE = 6;

  /** How far the taps may turn in a segment, in radians. That costs at most 0.003 dB. */
  private static final double MOST_TURN = 0.065;

  private static final int MOST_SEGMENTS_PER_FRAME = 32;

  private final FrameWindow frames;
  private final int offset;
  private final int floats;
  private final Discontinuities discontinuities;
  private final boolean holds;
  private final double samplesPerFrame;
  private final Runnable warnOfUndersampling;
  private final double[] sums;
  private boolean warned;

  /** The current interval runs from this frame to the next. */
  private long frame = -1;

  private long nextFrameSample;
  private long segmentSamples;

  /** How many frames on each side of the interval shape it; 0 to hold the earlier one. */
  private int framesEachSide;

  private InterpolatedSegments(
      FrameWindow frames,
      int offset,
      int taps,
      boolean holds,
      double samplesPerFrame,
      Runnable warn) {
    this.holds = holds;
    this.frames = frames;
    this.offset = offset;
    this.samplesPerFrame = samplesPerFrame;
    floats = 2 * taps;
    warnOfUndersampling = warn;
    discontinuities = new Discontinuities(frames, offset, offset + floats);
    sums = new double[floats];
  }

  /**
   * The segments of each link in a window, which must all be taken through the samples in step.
   *
   * @param holds by a link's position, whether each of its frames stands until the next
   */
  static List<TapSegments> of(
      FrameWindow frames,
      List<TapSource.Link> links,
      IntPredicate holds,
      Period period,
      double sampleRateHz,
      Consumer<String> warnings) {
    double samplesPerFrame = sampleRateHz * period.numeratorNs() / (1e9 * period.denominator());
    return IntStream.range(0, links.size())
        .<TapSegments>mapToObj(
            i ->
                new InterpolatedSegments(
                    frames,
                    frames.offset(i),
                    links.get(i).delaysNs().size(),
                    holds.test(i),
                    samplesPerFrame,
                    () ->
                        warnings.accept(
                            "the taps of link "
                                + links.get(i).name()
                                + " have fewer than 4 frames to a Doppler period, so between"
                                + " frames they lose power and leave images; make them at a"
                                + " higher update rate")))
        .toList();
  }

  @Override
  public long next(long first, float[] atFirst, float[] atLast) {
    if (first >= nextFrameSample) {
      enterInterval(first);
    }
    long last = Math.min(first + segmentSamples, nextFrameSample) - 1;
    interpolate(first, atFirst);
    if (last > first) {
      interpolate(last, atLast);
    }
    return last;
  }

  private void enterInterval(long sample) {
    while (nextFrameSample <= sample) {
      frame++;
      nextFrameSample = (long) Math.ceil((frame + 1) * samplesPerFrame);
    }
    // Asked in any case, since its reading ahead is what finds the last frame in time.
    Kind found = discontinuities.in(frame);
    Kind kind = holds ? Kind.STEP : found;
    framesEachSide = kind == Kind.STEP ? 0 : 1;
    while (kind == Kind.SMOOTH
        && framesEachSide < MOST_FRAMES_EACH_SIDE
        && discontinuities.in(frame - framesEachSide) == Kind.SMOOTH
        && discontinuities.in(frame + framesEachSide) == Kind.SMOOTH) {
      framesEachSide++;
    }
    int segments = framesEachSide < 2 ? 1 : segmentsForCurvature();
    segmentSamples = (nextFrameSample - sample + segments - 1) / segments;
    if (!warned && !holds && samplesPerFrame > 1 && discontinuities.isUndersampled()) {
      warned = true;
      warnOfUndersampling.run();
    }
  }

  /** A tone that turns by θ in a frame has a second difference of about θ² times its value. */
  private int segmentsForCurvature() {
    double power = 0;
    double curvature = 0;
    for (long end = frame; end <= frame + 1; end++) {
      float[] before = frames.get(end - 1);
      float[] now = frames.get(end);
      float[] after = frames.get(end + 1);
      for (int i = offset; i < offset + floats; i++) {
        double difference = before[i] - 2.0 * now[i] + after[i];
        power += (double) now[i] * now[i];
        curvature += difference * difference;
      }
    }
    double turn = Math.sqrt(Math.sqrt(curvature / power));
    int segments = 1;
    while (segments < MOST_SEGMENTS_PER_FRAME && turn > segments * MOST_TURN) {
      segments *= 2;
    }
    return segments;
  }

  private void interpolate(long sample, float[] taps) {
    if (framesEachSide == 0) {
      System.arraycopy(frames.get(frame), offset, taps, 0, floats);
      return;
    }
    double share = sample / samplesPerFrame - frame;
    Arrays.fill(sums, 0);
    for (int k = 1 - framesEachSide; k <= framesEachSide; k++) {
      double weight = weight(k, share);
      float[] values = frames.get(frame + k);
      for (int i = 0; i < floats; i++) {
        sums[i] += weight * values[offset + i];
      }
    }
    for (int i = 0; i < floats; i++) {
      taps[i] = (float) sums[i];
    }
  }

  /** The weight of the k-th frame after the interval's first, a share of the way through it. */
  private double weight(int k, double share) {
    double numerator = 1;
    double denominator = 1;
    for (int other = 1 - framesEachSide; other <= framesEachSide; other++) {
      if (other != k) {
        numerator *= share - other;
        denominator *= k - other;
      }
    }
    return numerator / denominator;
  }
}
