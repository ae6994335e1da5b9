package io.fadectl.measure.estimation;

import io.fadectl.formats.measurements.Measurement;
import io.fadectl.model.fading.Sosf;
import io.fadectl.notation.Words;
import io.fadectl.text.table.LeftOutColumn;
import java.util.List;
import java.util.function.Consumer;

/**
 * A link's a and b over its whole record.
 *
 * @param check for holding them, or the windows', against the levels
 */
record LinkFit(
    Sosf sosf,
    Estimate.Interval aInterval,
    Estimate.Interval bInterval,
    MeanLevel level,
    FitCheck check) {
  /** More zeros than this share outweigh the fading's own deep fades. */
  private static final double MOST_ZEROS = 0.01;

  /**
   * Up to these a and b the envelope differs from Rayleigh's only in the second order, so chance
   * alone gives such a fit. It counts only if the samples rule Rayleigh out at this confidence.
   */
  private static final Sosf NEAR_RAYLEIGH = new Sosf(0.3, 0.45);

  private static final double AGAINST_RAYLEIGH = 0.99;

  /** From this b on, a K-factor of 3.7 dB, a link may be one whose ends stand. */
  private static final double STANDING_B = 0.7;

  /** The survey has found no problem. */
  static LinkFit of(
      Measurement measurement,
      int link,
      LinkSurvey survey,
      EstimateOptions options,
      Consumer<String> warnings) {
    FastFading measured = survey.load(measurement, link);
    int powerWindow =
        options.normalise()
            ? Math.min(measured.times(), survey.powerWindow(options))
            : measured.times();
    requireOneLink(measurement.loader().leftOut(link), measured, powerWindow, warnings);
    double[] levelsDb = measured.levelsDb();
    measured = measured.withoutTimes(survey.slowTimes());
    int times = measured.times();
    var levels = new SampledLevels(measured.samples(0, times));
    if (levels.shareOfZeros() > MOST_ZEROS) {
      warnings.accept(
          "over 1% of the values are exactly 0, and count as deep fades; coarse rounding or lost"
              + " packets make a too high and b too low");
    }
    NormalisedFading fading = NormalisedFading.of(measured, survey, options);
    if (fading.hadStaticResponse()) {
      warnings.accept(
          "the frequency response has a shape that stands still; that is not fading, so each tone"
              + " was scaled to unit power");
    }
    var envelope = new EnvelopeFit(fading.corrected(0, times));
    Sosf best = envelope.fitFreely();
    double independent = fading.plain().independentSamples(times);
    var intervals = new FitIntervals(fading, envelope, best, survey.window(), independent);
    boolean isRayleigh =
        best.a() < NEAR_RAYLEIGH.a()
            && best.b() < NEAR_RAYLEIGH.b()
            && intervals.allow(Sosf.RAYLEIGH, AGAINST_RAYLEIGH);
    Sosf sosf = isRayleigh ? Sosf.RAYLEIGH : best;
    return new LinkFit(
        sosf,
        intervals.ofA().including(sosf.a()),
        intervals.ofB().including(sosf.b()),
        MeanLevel.of(
            levelsDb,
            powerWindow,
            sosf,
            fading.plain().independentSamples(Math.min(times, powerWindow)),
            Math.max(1, powerWindow / survey.spacing().samples())),
        new FitCheck(
            envelope, independent, levels, new SampledLevels(fading.plain().samples(0, times))));
  }

  boolean isStronglyRicean() {
    return sosf.b() >= STANDING_B;
  }

  /** A column that explains only what eq. 1 removes does no harm, and gets a warning. */
  private static void requireOneLink(
      List<LeftOutColumn> columns,
      FastFading measured,
      int powerWindow,
      Consumer<String> warnings) {
    if (columns.isEmpty()) {
      return;
    }
    FastFading fast = measured.copy();
    fast.normalise(powerWindow, fast.tones());
    double[] levelsDb = measured.levelsDb();
    double[] fastDb = fast.levelsDb();
    for (LeftOutColumn column : columns) {
      if (column.explainsQuickChanges(levelsDb) || column.explainsMost(fastDb)) {
        throw column.refusal(levelsDb, "--group-by");
      }
      if (column.explainsMost(levelsDb)) {
        String name = Words.printable(column.name());
        warnings.accept(
            "the mean level follows the column %s, which is taken for shadowing; if it names the links, give --group-by %s"
                .formatted(name, name));
      }
    }
  }
}
