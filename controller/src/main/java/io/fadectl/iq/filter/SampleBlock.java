package io.fadectl.iq.filter;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The working space for a few consecutive samples of one receiver, and the loops over them. The
 * arrays of any one loop fit the L1 cache.
 *
 * <p>Java 17 vectorises only loops of up to about six arrays that use one index for all. So real
 * and imaginary parts lie apart, and delayed samples are first copied into place. A loop that is
 * not vectorised takes ten times as long: measure any change.
 */
final class SampleBlock {
  static final int MAX_SAMPLES = 1024;

  /** How many taps can be interpolated together. */
  static final int MAX_TAPS = 16;

  /**
   * How many samples apart those taps may be. With its header, an array then fills whole cache
   * lines, so all are aligned alike, which saves a fifth of the time.
   */
  static final int MAX_SPAN = 140;

  /** How many points of an interpolating kernel one loop applies. */
  static final int POINTS_PER_PASS = 4;

  private static final float[] COUNTING = new float[MAX_SAMPLES];

  static {
    for (int i = 0; i < MAX_SAMPLES; i++) {
      COUNTING[i] = i;
    }
  }

  /** Room for the results of {@link #addPoints}. */
  final float[][] tapsReal;

  final float[][] tapsImaginary;

  private final float[][] points;
  private final float[][] sumsReal;
  private final float[][] sumsImaginary;
  private final float[] elapsed;
  private final float[] real;
  private final float[] imaginary;
  private long anchor;
  private int length;

  SampleBlock(int antennas) {
    // One allocation, so that no other object comes between the arrays and spoils their alignment.
    int count = 2 * MAX_TAPS + POINTS_PER_PASS + 2 * antennas + 3;
    Iterator<float[]> arrays = List.of(new float[count][MAX_SAMPLES + MAX_SPAN]).iterator();
    tapsReal = take(arrays, MAX_TAPS);
    tapsImaginary = take(arrays, MAX_TAPS);
    points = take(arrays, POINTS_PER_PASS);
    sumsReal = take(arrays, antennas);
    sumsImaginary = take(arrays, antennas);
    real = arrays.next();
    imaginary = arrays.next();
    elapsed = arrays.next();
  }

  /** Begins a block at a sample. Its weights are given for the anchor, which is not later. */
  void begin(long anchorSample, long firstSample, int samples) {
    anchor = anchorSample;
    length = samples;
    System.arraycopy(COUNTING, (int) (firstSample - anchor), elapsed, 0, length);
    for (int antenna = 0; antenna < sumsReal.length; antenna++) {
      // Adding to -0 changes no value, not even the sign of a zero.
      Arrays.fill(sumsReal[antenna], 0, length, -0f);
      Arrays.fill(sumsImaginary[antenna], 0, length, -0f);
    }
  }

  long anchor() {
    return anchor;
  }

  /** Sets the current signal. */
  void load(float[] reals, float[] imaginaries, int from) {
    System.arraycopy(reals, from, real, 0, length);
    System.arraycopy(imaginaries, from, imaginary, 0, length);
  }

  /** Adds the current signal times a weight that changes by a slope with each sample. */
  void add(
      int antenna, float weightReal, float weightImaginary, float slopeReal, float slopeImaginary) {
    float[] sumReal = sumsReal[antenna];
    float[] sumImaginary = sumsImaginary[antenna];
    if (weightImaginary == 0 && slopeReal == 0 && slopeImaginary == 0) {
      addScaled(sumReal, weightReal, real, length);
      addScaled(sumImaginary, weightReal, imaginary, length);
    } else {
      addRamped(sumReal, weightReal, slopeReal, real, -weightImaginary, -slopeImaginary, imaginary);
      addRamped(
          sumImaginary, weightReal, slopeReal, imaginary, weightImaginary, slopeImaginary, real);
    }
  }

  /**
   * Copies the input once for each point of a pass: from the position, from one sample earlier, and
   * so on. Each copy is a block plus the span long.
   */
  void loadPoints(float[] input, int position, int span) {
    for (int k = 0; k < POINTS_PER_PASS; k++) {
      System.arraycopy(input, position - k, points[k], 0, length + span);
    }
  }

  /**
   * Applies the next points of a kernel to a block of those copies, from an index on. The kernel's
   * first points replace what the result had.
   */
  void addPoints(float[] kernel, int point, float[] result, int from) {
    float a = kernel[point];
    float b = kernel[point + 1];
    float c = kernel[point + 2];
    float d = kernel[point + 3];
    float[] w = points[0];
    float[] x = points[1];
    float[] y = points[2];
    float[] z = points[3];
    int end = from + length;
    if (point == 0) {
      for (int i = from; i < end; i++) {
        result[i] = a * w[i] + b * x[i] + c * y[i] + d * z[i];
      }
    } else {
      for (int i = from; i < end; i++) {
        result[i] += a * w[i] + b * x[i] + c * y[i] + d * z[i];
      }
    }
  }

  /** Writes an antenna's sum as pairs of real and imaginary part. */
  void store(int antenna, float[] out, int atSample) {
    float[] sumReal = sumsReal[antenna];
    float[] sumImaginary = sumsImaginary[antenna];
    for (int i = 0; i < length; i++) {
      out[2 * (atSample + i)] = sumReal[i];
      out[2 * (atSample + i) + 1] = sumImaginary[i];
    }
  }

  private static float[][] take(Iterator<float[]> arrays, int count) {
    return Stream.generate(arrays::next).limit(count).toArray(float[][]::new);
  }

  private static void addScaled(float[] sum, float weight, float[] x, int length) {
    for (int i = 0; i < length; i++) {
      sum[i] += weight * x[i];
    }
  }

  private void addRamped(
      float[] sum, float a, float aSlope, float[] x, float b, float bSlope, float[] y) {
    float[] t = elapsed;
    for (int i = 0, end = length; i < end; i++) {
      sum[i] += (a + aSlope * t[i]) * x[i] + (b + bSlope * t[i]) * y[i];
    }
  }
}
