package io.fadectl.measure.validation;

import static io.fadectl.measure.validation.LinkSeries.correlation;
import static java.util.stream.Collectors.partitioningBy;

import io.fadectl.measure.Excerpt;
import io.fadectl.measure.validation.LinkFindings.Finding;
import io.fadectl.measure.validation.StatisticalCheck.Point;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.LineOfSight;
import io.fadectl.model.Link;
import io.fadectl.model.Timeline;
import io.fadectl.model.fading.Doppler;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.model.numerics.Phasor;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * One link's response at the carrier, held against the one that the profile and its seed plan.
 *
 * <p>The measure is the mismatch: the power that the planned response leaves unexplained at any
 * gain and phase, less the sounder's noise, over the scattered power. It is 0 for the same fading,
 * and about 1 or more for unrelated fading, however strong a line of sight both have. Immutable.
 */
final class PlannedFading {
  /** After calibration, a link may be this far from its set gain. */
  private static final double GAIN_TOLERANCE_DB = 0.3;

  /** Up to this mismatch, beyond what a sounder adds, two responses are the same fading. */
  private static final double SAME = 0.02;

  /** Above this one they are unrelated. */
  private static final double UNRELATED = 0.5;

  /** Between those two, a link stands out at this many times the median of the links. */
  private static final double STANDS_OUT = 100;

  /** The risk that unrelated fading matches by chance, which sets the limit for a short record. */
  private static final double CHANCE_MATCH = 1e-12;

  /** A device's rounding may leave this mismatch, so a stricter limit is of no use. */
  private static final double ROUNDING = 1e-6;

  private static final double LEAST_SCATTERED = 5e-4;
  private static final double MOST_ALLOWANCE = 0.2;

  /** So many samples are kept, to look for a link's fading among the others'. */
  static final int KEPT = 256;

  private final Link link;
  private final float[] kept;
  private final float[] keptPlanned;
  private final double noise;

  /** The share of the planned power that is not in a steady line of sight. */
  private final double scattered;

  /** The mismatch that a sounder's noise and timing may add. */
  private final double allowance;

  /** The greatest mismatch of the same fading. */
  private final double same;

  private final boolean comparable;

  /** Whether gain and phase are the planned ones too, which is no chance in any record. */
  private final boolean identical;

  /**
   * Whether a sounding has the link's own G1 and G2·G3 with other weights, as it does against a
   * profile that was fitted to it and kept its seed.
   */
  private final boolean remixed;

  /** How a capture that has parts of the planned fading departs from it. */
  private final Optional<String> slip;

  /** Whether the link has enough fading of its own for a copy to show. */
  private final boolean isDistinct;

  private final Optional<String> repeat;
  private final double mismatch;
  private final double correlation;
  private final double gainDb;

  /** How far the unexplained part may take the gain by chance. */
  private final double gainChanceDb;

  /**
   * Compares a row of the data.
   *
   * @param values the row's taps or tones
   * @param narrowband its response at the carrier, which should have unit power
   * @param noise the sounder's, in the same unit
   * @param independent how many independent samples that is worth
   */
  PlannedFading(
      Profile profile,
      ObservedChannel observed,
      int row,
      float[] values,
      float[] narrowband,
      double noise,
      double independent) {
    this.noise = noise;
    link = observed.links().get(row);
    int samples = observed.samples();
    IntToLongFunction timeNs = playedTimes(profile, observed, row);

    double offsetHz =
        observed.isSounding() ? observed.toneOffsetsHz().get(observed.columns() / 2) : 0;
    Function<Fading, float[]> render =
        fading -> response(profile.seed(), fading, samples, timeNs, offsetHz);
    float[] planned = render.apply(link.fading());
    float[] direct = lineOfSight(profile.seed(), samples, timeNs);
    int stride = (samples + KEPT - 1) / KEPT;
    kept = LinkSeries.pick(narrowband, 1, stride, 0);
    keptPlanned = LinkSeries.pick(planned, 1, stride, 0);

    boolean unfaded = link.fading() instanceof Fading.None;
    scattered = unfaded ? 0 : 1 - correlation(planned, direct);
    double ofNoise = noise == 0 ? 0 : noise * (0.2 + 5 / Math.sqrt(samples)) / scattered;
    double ofTiming = observed.isSounding() ? timingError(profile) : 0;
    allowance = ofNoise + ofTiming;
    // In d complex dimensions, unrelated fading has a mismatch below m with a probability near m^d.
    double dimensions = Math.max(0.1, Math.min(2 * independent, samples - 2));
    same =
        Math.min(SAME + ofNoise + Math.min(SAME, ofTiming), Math.pow(CHANCE_MATCH, 1 / dimensions));
    comparable =
        scattered >= LEAST_SCATTERED && ofNoise <= MOST_ALLOWANCE && same >= ofNoise + ROUNDING;
    correlation = correlation(narrowband, planned);
    double power = LinkSeries.meanPower(narrowband, 0, samples);
    mismatch = mismatch(correlation, power, this);
    isDistinct = comparable && independent >= Stretches.LEAST_INDEPENDENT;
    boolean isCapture = isDistinct && !observed.isSounding() && observed.missingFrames() == 0;
    slip =
        isCapture && mismatch > ROUNDING
            ? slip(narrowband, planned, independent)
            : Optional.empty();
    repeat =
        isCapture
            ? Repeats.find(link, observed, values, narrowband, scattered, independent)
            : Optional.empty();
    remixed =
        observed.isSounding()
            && comparable
            && !isOwn()
            && Stream.of(Sosf.RAYLEIGH, Sosf.DOUBLE_RAYLEIGH)
                    .mapToDouble(
                        term -> correlation(narrowband, render.apply(new Fading.Fixed("", term))))
                    .sum()
                > UNRELATED * (1 - correlation(narrowband, direct));
    double plannedPower = LinkSeries.meanPower(planned, 0, samples);
    double cross = LinkSeries.product(narrowband, planned, 0, 0, samples).getReal();
    identical = !unfaded && power + plannedPower - 2 * cross < ROUNDING * plannedPower;
    // Only the coherent part counts on a link that should be steady, so that it fails if it fades.
    double ownPower = isSteady() ? correlation * power : power - noise;
    gainDb = Decibels.ofPowerRatio(Math.max(1e-30, ownPower / plannedPower));
    gainChanceDb =
        isSteady()
            ? 0
            : Decibels.ofPowerRatio(
                1 + 10 * Math.sqrt(Math.max(0, 1 - correlation) / Math.max(1, independent)));
  }

  /** Whether the data is this link's planned fading. */
  boolean isOwn() {
    return comparable && mismatch <= same;
  }

  /**
   * Three checks: that each link has its own planned fading, at the planned gain, and that it
   * repeats neither itself nor another.
   *
   * <p>A link always fails if it has the planned fading of another, or a conjugate. One that merely
   * differs fails only if the data is of this very profile and seed, that is if half of all links
   * match, and half of its peers: those that, like it, have a fading table or have none. A profile
   * with the same seed and other settings shares some of the Gaussian processes, and is left to the
   * statistics.
   */
  static List<LinkFindings> findings(List<PlannedFading> links, String noun) {
    List<PlannedFading> comparable = links.stream().filter(link -> link.comparable).toList();
    Map<PlannedFading, String> strays = new ConcurrentHashMap<>();
    comparable.parallelStream()
        .filter(link -> !link.isOwn())
        .forEach(link -> link.origin(comparable).ifPresent(origin -> strays.put(link, origin)));
    Predicate<List<PlannedFading>> mostlyMatch =
        some ->
            2 * some.stream().filter(link -> link.isOwn() || strays.containsKey(link)).count()
                >= some.size();
    boolean ofSeed =
        (!comparable.isEmpty() && mostlyMatch.test(comparable))
            || 2 * links.stream().filter(link -> link.identical).count() >= links.size();

    List<Finding> coefficients = new ArrayList<>();
    List<Finding> gains = new ArrayList<>();
    for (List<PlannedFading> peers :
        comparable.stream()
            .collect(partitioningBy(link -> link.link.fading() instanceof Fading.Markov))
            .values()) {
      double[] own =
          peers.stream().filter(PlannedFading::isOwn).mapToDouble(link -> link.mismatch).toArray();
      double typical = own.length == 0 ? 0 : StatUtils.percentile(own, 50);
      double limit = Math.max(SAME, Math.min(UNRELATED, STANDS_OUT * typical));
      boolean judged = ofSeed && mostlyMatch.test(peers);
      for (PlannedFading link : peers) {
        String origin = link.slip.orElse(strays.get(link));
        if (origin != null) {
          coefficients.add(link.failure(origin));
        } else if (judged
            && (link.isOwn() || (!link.remixed && link.allowance <= MOST_ALLOWANCE))) {
          Finding finding = link.coefficients(limit);
          coefficients.add(finding);
          if (!finding.fails()) {
            gains.add(link.gain());
          }
        }
      }
    }
    for (PlannedFading link : links) {
      boolean alike = link.correlation > 0.8 && (ofSeed || link.isSteady());
      if (link.link.fading() instanceof Fading.None || (!link.comparable && alike)) {
        gains.add(link.gain());
      } else if (ofSeed && link.scattered < LEAST_SCATTERED && link.correlation < UNRELATED) {
        coefficients.add(link.failure("a line of sight that is not the planned one"));
      }
    }
    String whyNot =
        comparable.isEmpty()
            ? "the data is too short or too noisy, or too little of it is scattered"
            : ofSeed
                ? "no link has its planned fading"
                : "the data is not the fading that this profile gives with this seed and start"
                    + " time, so only statistics can judge it";
    return List.of(
        new LinkFindings("Planned coefficients", coefficients, links.size(), noun, whyNot),
        new LinkFindings("Gain of each " + noun, gains, links.size(), noun, whyNot),
        new LinkFindings(
            "No repeats", repeats(links), links.size(), noun, StatisticalCheck.TOO_LITTLE));
  }

  private static List<Finding> repeats(List<PlannedFading> links) {
    List<PlannedFading> distinct = links.stream().filter(link -> link.isDistinct).toList();
    return distinct.parallelStream()
        .map(
            link ->
                link.repeat
                    .or(
                        () ->
                            distinct.stream()
                                .takeWhile(other -> other != link)
                                .filter(link::copies)
                                .map(other -> "has the same fading as " + other.link.name())
                                .findFirst())
                    .map(what -> link.failed(link.link.name() + " " + what))
                    .orElse(
                        new Finding(
                            link.link.name(),
                            "no link stands still or copies any fading",
                            new Point(0, 0, 0, 1),
                            true)))
        .toList();
  }

  /**
   * Whether the two are far more alike than planned, which the directions of a reciprocal pair are
   * not.
   */
  private boolean copies(PlannedFading other) {
    double apart = 1 - correlation(kept, other.kept);
    if (apart >= SAME * scattered) {
      return false;
    }
    double plannedApart = 1 - correlation(keptPlanned, other.keptPlanned);
    return plannedApart > LEAST_SCATTERED && apart < SAME * plannedApart;
  }

  /** Lost, repeated or late frames leave parts of the planned fading at other samples. */
  private Optional<String> slip(float[] data, float[] planned, double independent) {
    List<Excerpt> excerpts = Excerpt.of(data.length / 2, independent);
    List<OptionalInt> shifts =
        excerpts.stream().map(part -> part.shiftIn(planned, data, scattered, any -> true)).toList();
    for (int i = 0; i < shifts.size(); i++) {
      int shift = shifts.get(i).orElse(0);
      if (shift != 0) {
        return Optional.of(
            "its planned fading %s too %s at sample %s; frames were lost or repeated, or the capture has another start"
                .formatted(
                    Words.count(Math.abs(shift), "sample"),
                    shift > 0 ? "early" : "late",
                    excerpts.get(i).from()));
      }
    }
    return isOwn() || shifts.stream().noneMatch(OptionalInt::isPresent)
        ? Optional.empty()
        : Optional.of("its planned fading only for a part of the time");
  }

  private Finding coefficients(double limit) {
    var point = new Point(0, Math.max(0, mismatch), 0, limit + allowance);
    return correlation < UNRELATED
        ? failure("other fading than the planned")
        : new Finding(
            link.name(),
            link.name() + ", unexplained over scattered power: " + point.figures(),
            point,
            isOwn());
  }

  private Finding failure(String what) {
    return failed(link.name() + " has " + what);
  }

  private Finding failed(String text) {
    return new Finding(link.name(), text, new Point(0, Double.POSITIVE_INFINITY, 0, 1), true);
  }

  /** Beyond the tolerance by no more than chance explains, it is not judged. */
  private Finding gain() {
    boolean chance = Math.abs(gainDb) > GAIN_TOLERANCE_DB && Math.abs(gainDb) <= gainChanceDb;
    var point = new Point(0, gainDb, 0, chance ? gainChanceDb : GAIN_TOLERANCE_DB);
    return new Finding(
        link.name(),
        link.name() + ", in dB relative to the planned coefficients: " + point.figures(),
        point,
        !chance);
  }

  /** Whose planned fading the data is, if it is another link's or a conjugate. */
  private Optional<String> origin(List<PlannedFading> links) {
    float[] conjugate = kept.clone();
    for (int i = 1; i < conjugate.length; i += 2) {
      conjugate[i] = -conjugate[i];
    }
    double power = LinkSeries.meanPower(kept, 0, kept.length / 2);
    double least = Math.min(mismatch / 4, same);
    String origin = null;
    for (PlannedFading other : links) {
      for (boolean conjugated : new boolean[] {false, true}) {
        double found =
            mismatch(correlation(conjugated ? conjugate : kept, other.keptPlanned), power, other);
        if (found < Math.min(least, other.same) && (conjugated || other != this)) {
          least = found;
          String whose =
              other == this ? "its planned fading" : "the planned fading of " + other.link.name();
          origin = (conjugated ? "the conjugate of " : "") + whose;
        }
      }
    }
    return Optional.ofNullable(origin);
  }

  private double mismatch(double squaredCorrelation, double power, PlannedFading planned) {
    return squaredCorrelation < UNRELATED || power <= noise
        ? 1 / planned.scattered
        : (power * (1 - squaredCorrelation) - noise) / ((power - noise) * planned.scattered);
  }

  private boolean isSteady() {
    return link.fading() instanceof Fading.None || link.fading().meanLineOfSightShare() == 1;
  }

  /** The link's response at unit power, with its own fading or another. */
  private float[] response(
      long seed, Fading fading, int samples, IntToLongFunction timeNs, double offsetHz) {
    var unit =
        new Link(
            link.sender(),
            link.receiver(),
            fading,
            link.doppler(),
            link.delays(),
            0,
            link.reciprocal(),
            Optional.empty(),
            link.mobility(),
            fading.equals(link.fading()) ? link.scenarios() : List.of(),
            Timeline.EMPTY,
            link.antennas());
    int taps = link.delays().size();
    return LinkSeries.responses(
        ObservedChannel.taps(seed, unit, samples, taps, timeNs), taps, link, List.of(offsetHz));
  }

  private float[] lineOfSight(long seed, int samples, IntToLongFunction timeNs) {
    var lineOfSight = new LineOfSight(link, seed);
    float[] series = new float[2 * samples];
    for (int n = 0; n < samples; n++) {
      long phase = lineOfSight.phase(timeNs.applyAsLong(n));
      series[2 * n] = (float) Phasor.cos(phase);
      series[2 * n + 1] = (float) Phasor.sin(phase);
    }
    return series;
  }

  /**
   * The mismatch if each sample is half a frame off, as a burst of scans may straddle two frames.
   */
  private double timingError(Profile profile) {
    Doppler doppler = link.doppler();
    double directHz = doppler.lineOfSightHz().orElse(doppler.greatestHz());
    double squareHz =
        Math.pow(doppler.effectiveHz(), 2) + directHz * directHz * (1 - scattered) / scattered;
    return squareHz * Math.pow(Math.PI / profile.period().hz(), 2);
  }

  /** A sounder comes to each row in turn, and meets the frame that the device then holds. */
  private static IntToLongFunction playedTimes(Profile profile, ObservedChannel observed, int row) {
    if (!observed.isSounding()) {
      return observed.timeNs();
    }
    long lateNs =
        (long) (1e9 * observed.scanS() * (row / Math.max(1.0, observed.links().size() - 1) - 0.5));
    FrameTimes frames = profile.times();
    return sample ->
        Math.max(
            0,
            frames.timeNs(
                frames.firstFrom(observed.timeNs().applyAsLong(sample) + lateNs + 1) - 1));
  }
}
