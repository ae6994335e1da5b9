package io.fadectl.model.kernel;

import io.fadectl.model.Link;
import io.fadectl.model.fading.Spectrum;
import java.util.EnumMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.LongFunction;

/**
 * How white noise is given a Doppler spectrum. It is filtered at every second or fourth knot: the
 * lowest rate that leaves room for a short interpolator, which is three times its bandwidth. As the
 * knots scale with the Doppler, a filter depends only on the spectrum's shape.
 *
 * @param stride knots to a filtered sample
 * @param length of every filter, a multiple of 4
 * @param isSteady whether all samples have one filter
 * @param filterAt the filter for the sample at a knot, which may be negative. All have unit energy.
 */
record NoiseShaping(int stride, int length, boolean isSteady, LongFunction<float[]> filterAt) {
  static final int LONGEST_FILTER = 96;

  static final int FACTOR_STRIDE = 4;
  static final int FACTOR_FILTER = 64;

  /** For all links. The classical spectrum of G1 is not among them: it depends on the link. */
  private static final Map<Spectrum, NoiseShaping> OF_G1 = new EnumMap<>(Spectrum.class);

  private static final Map<Spectrum, NoiseShaping> OF_FACTORS = new EnumMap<>(Spectrum.class);

  /** That of links at constant speeds, by their filter. */
  private static final IdentityHashMap<float[], NoiseShaping> OF_STEADY_RINGS =
      new IdentityHashMap<>();

  /** The spectrum of a link's G1. Not thread-safe. */
  static synchronized NoiseShaping ofG1(Link link) {
    Spectrum shape = link.doppler().spectrum();
    int stride = TwoRingFilters.STRIDE;
    if (shape != Spectrum.CLASSICAL) {
      return OF_G1.computeIfAbsent(
          shape, any -> fixed(shape, Math.sqrt(2), stride, LONGEST_FILTER));
    }
    var filters = new TwoRingFilters(link);
    return link.mobility().isEmpty()
        ? OF_STEADY_RINGS.computeIfAbsent(filters.at(0), filter -> steady(stride, filter))
        : new NoiseShaping(stride, LONGEST_FILTER, false, filters::at);
  }

  /**
   * That of G2 and G3, which ends at f_e. The classical one has the autocorrelation J0(2π·f_e·τ).
   */
  static synchronized NoiseShaping ofFactors(Link link) {
    return OF_FACTORS.computeIfAbsent(
        link.doppler().spectrum(), shape -> fixed(shape, 1, FACTOR_STRIDE, FACTOR_FILTER));
  }

  /** The edge is a multiple of f_e. */
  private static NoiseShaping fixed(Spectrum shape, double edge, int stride, int length) {
    double cyclesPerSample = edge * stride / KnotClock.KNOTS_PER_PERIOD;
    float[] filter =
        shape == Spectrum.CLASSICAL
            ? DopplerFilters.doppler(cyclesPerSample, 0, length)
            : DopplerFilters.shaped(shape, cyclesPerSample, length);
    return steady(stride, filter);
  }

  private static NoiseShaping steady(int stride, float[] filter) {
    return new NoiseShaping(stride, filter.length, true, knot -> filter);
  }
}
