package io.fadectl.measure.estimation;

import java.util.Arrays;
import java.util.Optional;

/**
 * A link's fast fading by eq. 1, and the same without that equation's bias.
 *
 * <p>A sample raises the mean that it is divided by, so eq. 1 draws every quantile towards the
 * middle. That is in inverse proportion to the window's length, whatever the fading, its Doppler
 * and the tones' correlation. So the quantiles for half the window and for the whole are
 * extrapolated to a window without end (Richardson). Rounding spreads the levels, and is taken out
 * too (Sheppard).
 *
 * @param halved the same with half the power window, if there is a bias to correct
 * @param exponent of the ratio of the two quantiles; 1 if the window's length is even
 * @param narrowing the factor on levels in dB that takes their rounding out
 * @param hadStaticResponse whether each tone was first scaled to unit power for that reason
 */
record NormalisedFading(
    FastFading plain,
    Optional<FastFading> halved,
    double exponent,
    double narrowing,
    boolean hadStaticResponse) {
  /**
   * Over this many time samples, fading averages out, so a tone's mean power shows the band's fixed
   * response.
   */
  private static final int LONG_RECORD = 1000;

  private static final double MOST_ROUNDING = 0.3;

  /** Takes the magnitudes over. */
  static NormalisedFading of(FastFading fading, LinkSurvey survey, EstimateOptions options) {
    double stepDb = new SampledLevels(fading.samples(0, fading.times())).stepDb();
    boolean still = fading.responseStandsStill();
    if (still || (!options.normalise() && fading.times() >= LONG_RECORD)) {
      fading.normalise(fading.times(), 1);
    }
    if (!options.normalise()) {
      return new NormalisedFading(fading, Optional.empty(), 1, 1, still);
    }
    int window = survey.powerWindow(options);
    int half = window / 2;
    Optional<FastFading> halved =
        window < fading.times() && !survey.isTooShort(window)
            ? Optional.of(fading.copy())
            : Optional.empty();
    halved.ifPresent(copy -> copy.normalise(half, options.subband()));
    fading.normalise(window, options.subband());
    double roundingShare =
        stepDb * stepDb / 12 / new SampledLevels(fading.samples(0, fading.times())).varianceDb2();
    // Levels that hardly leave one step do not round at random.
    double narrowing = roundingShare < MOST_ROUNDING ? Math.sqrt(1 - roundingShare) : 1;
    return new NormalisedFading(fading, halved, (double) half / (window - half), narrowing, still);
  }

  /** The values of some time samples without the bias, in no order. */
  float[] corrected(int firstTime, int count) {
    float[] samples = plain.samples(firstTime, count);
    if (halved.isPresent()) {
      float[] shorter = halved.get().samples(firstTime, count);
      Arrays.sort(samples);
      Arrays.sort(shorter);
      for (int i = 0; i < samples.length; i++) {
        double bias = shorter[i] > 0 ? Math.pow(shorter[i] / samples[i], exponent) : 1;
        samples[i] = (float) Math.pow(samples[i] / bias, narrowing);
      }
    }
    return samples;
  }
}
