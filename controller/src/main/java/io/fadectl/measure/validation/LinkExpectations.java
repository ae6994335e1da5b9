package io.fadectl.measure.validation;

import io.fadectl.measure.validation.Stretches.Part;
import io.fadectl.measure.validation.theory.Expected;
import io.fadectl.measure.validation.theory.LinkTheory;
import io.fadectl.model.LineOfSight;
import io.fadectl.model.Link;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.Tap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/** What theory expects of each part of one link. One thread at a time. */
final class LinkExpectations implements LinkSeries.Theory {
  private static final int CROSSING_DRAWS_OF_ALL_LINKS = 2_000_000;
  private static final int LEAST_CROSSING_DRAWS = 50_000;
  private static final int CROSSING_DRAWS_PER_SAMPLE = 8;

  /** Between moving nodes, the line of sight's shift is looked at this often in a record. */
  private static final int LOOKS = 240;

  private static final int TRIED_SHIFTS = 4000;

  private final ObservedChannel observed;
  private final Link link;
  private final Stretches stretches;
  private final Function<Fading, LinkTheory> theories;
  private final int draws;
  private final double durationS;
  private final List<Tap> meanTaps;
  private final SplittableRandom random;
  private final Map<Fading, LinkTheory> ownTheories = new HashMap<>();
  private final Map<Part, double[]> crossings = new HashMap<>();

  /** The line of sight's shifts during a part, in Hz; none if they are not known. */
  private Function<Part, double[]> shifts = part -> new double[0];

  /**
   * The channel has one link.
   *
   * @param links how many share the Monte Carlo work
   */
  LinkExpectations(
      ObservedChannel observed,
      Stretches stretches,
      Function<Fading, LinkTheory> theories,
      int links) {
    this.observed = observed;
    this.stretches = stretches;
    this.theories = theories;
    link = observed.links().get(0);
    draws =
        Math.min(
            CROSSING_DRAWS_PER_SAMPLE * observed.samples(),
            Math.max(LEAST_CROSSING_DRAWS, CROSSING_DRAWS_OF_ALL_LINKS / links));
    durationS = stretches.parts.stream().mapToDouble(Part::weight).sum() * observed.intervalS();
    meanTaps = stretches.meanTaps();
    random = new SplittableRandom(link.name().hashCode());
  }

  /**
   * For a reference, of which only the scatter counts. It expects nothing but the line of sight's
   * part in the autocorrelation, so that a shift that the seed draws does not count as scatter.
   */
  static LinkSeries.Theory ofLineOfSight(ObservedChannel reference, long seed) {
    Function<Part, double[]> shifts = shifts(reference, seed);
    return (statistic, x, part) ->
        Expected.exactly(
            statistic == Statistic.AUTOCORRELATION || statistic == Statistic.ROTATION
                ? part.fading().meanLineOfSightShare()
                    * turn(statistic, shifts.apply(part), part.lag(x) * reference.intervalS())
                : 0);
  }

  /**
   * Settles the line of sight's shift, and returns whether the profile gives it. One that the seed
   * draws says nothing of other fading. At constant speeds, the possible shift that suits the data
   * best then stands in for it.
   *
   * @param ofSeed whether the data is the fading of this very seed
   */
  boolean findLineOfSight(long seed, boolean ofSeed, LinkSeries series) {
    Function<Part, double[]> planned = shifts(observed, seed);
    Function<Part, double[]> other = shifts(observed, seed + 1);
    Predicate<Part> given =
        part ->
            ofSeed
                || part.fading().meanLineOfSightShare() == 0
                || Arrays.equals(planned.apply(part), other.apply(part));
    boolean allGiven = stretches.parts.stream().allMatch(given);
    if (allGiven || link.mobility().isPresent()) {
      shifts = part -> given.test(part) ? planned.apply(part) : new double[0];
    } else if (stretches.parts.get(0).showsDoppler()) {
      double[] fitted = {bestShiftHz(stretches.parts.get(0), series)};
      shifts = part -> fitted;
    }
    return allGiven;
  }

  @Override
  public Expected of(Statistic statistic, double x, Part part) {
    LinkTheory theory = theory(part);
    return switch (statistic) {
      case POWER -> Expected.exactly(1 + theory.noise());
      case CDF -> theory.cdf(x, durationS);
      case AUTOCORRELATION, ROTATION ->
          autocorrelation(statistic, part, part.lag(x) * observed.intervalS());
      case CROSSINGS -> crossings(part, x);
      case TAPS -> tapPower(part, (int) x);
      case TONES -> toneCorrelation(part, x * 1e6);
    };
  }

  private Expected autocorrelation(Statistic statistic, Part part, double lagS) {
    double[] shiftsHz = shifts.apply(part);
    double direct = turn(statistic, shiftsHz, lagS);
    LinkTheory theory = theory(part);
    Expected known =
        statistic == Statistic.ROTATION
            ? theory.correlation(0, 0, direct, durationS)
            : theory.autocorrelation(part.doppler(), lagS, direct, durationS);
    if (shiftsHz.length > 0) {
      return known;
    }
    Expected open = theory.correlation(0, 0, 1, durationS);
    return new Expected(known.value(), 0, open.value(), known.excursion() + open.excursion());
  }

  private Expected crossings(Part part, double levelDb) {
    double periods = part.lag(LinkSeries.LAG_STEP) * part.periodsPerSample();
    double[] drawn = crossings.computeIfAbsent(part, this::drawCrossings);
    double share = drawn[Arrays.binarySearch(LinkSeries.CROSSING_LEVELS_DB, levelDb)];
    double ofChain = share * theory(part).densityExcursion(levelDb, durationS);
    // An unknown shift may add or take away up to 2 crossings a period, by the line of sight's
    // share.
    double slack = shifts.apply(part).length > 0 ? 0 : 2 * part.fading().meanLineOfSightShare();
    return new Expected(
        share / periods, Math.sqrt(share / draws) / periods, slack, ofChain / periods);
  }

  private double[] drawCrossings(Part part) {
    double[] shiftsHz = shifts.apply(part);
    return theory(part)
        .crossings(
            part.doppler(),
            shiftsHz.length > 0 ? shiftsHz : new double[1],
            part.lag(LinkSeries.LAG_STEP) * observed.intervalS(),
            LinkSeries.CROSSING_LEVELS_DB,
            (int) Math.ceil((double) draws * (part.to() - part.from()) / observed.samples()),
            random);
  }

  private Expected tapPower(Part part, int tap) {
    double scattered = link.delays().taps().get(tap).power();
    Expected power = theory(part).correlation(scattered, scattered, tap == 0 ? 1 : 0, durationS);
    return new Expected(1, 0, 0, power.excursion() / power.value());
  }

  private Expected toneCorrelation(Part part, double apartHz) {
    Complex turn = LinkSeries.undoing(across(apartHz, meanTaps));
    double scattered = across(apartHz, link.delays().taps()).multiply(turn).getReal();
    double direct =
        LinkSeries.phasor(apartHz, link.delays().taps().get(0).delayNs()).multiply(turn).getReal();
    return theory(part).correlation(scattered, scattered, direct, durationS);
  }

  /** The shift that leaves the least squares of the autocorrelation unexplained. */
  private double bestShiftHz(Part part, LinkSeries series) {
    double greatestHz = link.doppler().senderHz() + link.doppler().receiverHz();
    DoubleUnaryOperator shiftHz = i -> greatestHz * (2 * i / TRIED_SHIFTS - 1);
    double[] fits = new double[TRIED_SHIFTS + 1];
    for (int step = 1; step <= LinkSeries.LAGS; step++) {
      int lag = part.lag(step * LinkSeries.LAG_STEP);
      double lagS = lag * observed.intervalS();
      Complex rest =
          series
              .autocorrelation(lag)
              .subtract(theory(part).autocorrelation(part.doppler(), lagS, 0, durationS).value());
      double size = rest.abs();
      double angle = rest.getArgument();
      Arrays.setAll(
          fits,
          i -> fits[i] + size * Math.cos(angle - 2 * Math.PI * shiftHz.applyAsDouble(i) * lagS));
    }
    return shiftHz.applyAsDouble(
        IntStream.range(0, fits.length).reduce((a, b) -> fits[b] > fits[a] ? b : a).orElseThrow());
  }

  private LinkTheory theory(Part part) {
    return ownTheories.computeIfAbsent(part.fading(), theories);
  }

  /** A seed's shifts, at instants all over each part. */
  private static Function<Part, double[]> shifts(ObservedChannel observed, long seed) {
    Link link = observed.links().get(0);
    var lineOfSight = new LineOfSight(link, seed);
    Map<Integer, double[]> byStart = new HashMap<>();
    return part ->
        byStart.computeIfAbsent(
            part.from(),
            from -> {
              int length = part.to() - from;
              int looks =
                  link.mobility().isEmpty()
                      ? 1
                      : 1 + (int) ((long) LOOKS * length / observed.samples());
              return IntStream.range(0, looks)
                  .map(look -> from + (int) ((look + 0.5) / looks * length))
                  .mapToDouble(sample -> lineOfSight.shiftHz(observed.timeNs().applyAsLong(sample)))
                  .toArray();
            });
  }

  /** The real or imaginary part of the line of sight's mean turn over a lag; 0 without shifts. */
  private static double turn(Statistic statistic, double[] shiftsHz, double lagS) {
    double sum = 0;
    for (double hz : shiftsHz) {
      double angle = 2 * Math.PI * hz * lagS;
      sum +=
          (statistic == Statistic.ROTATION ? Math.sin(angle) : Math.cos(angle)) / shiftsHz.length;
    }
    return sum;
  }

  private static Complex across(double apartHz, List<Tap> taps) {
    return taps.stream()
        .map(tap -> LinkSeries.phasor(apartHz, tap.delayNs()).multiply(tap.power()))
        .reduce(Complex.ZERO, Complex::add);
  }
}
