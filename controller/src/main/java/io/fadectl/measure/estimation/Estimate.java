package io.fadectl.measure.estimation;

import static java.util.Objects.requireNonNull;

import io.fadectl.formats.measurements.Measurement;
import io.fadectl.model.fading.FadingState;
import io.fadectl.model.fading.Sosf;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The paper's model, as estimated from a measurement.
 *
 * @param window time samples per estimate of a state
 * @param model of the links that are {@link LinkEstimate#inModel}; null if there is none
 */
public record Estimate(
    int version,
    int window,
    List<Estimate.LinkEstimate> links,
    @Nullable ModelEstimate model,
    List<String> warnings) {

  /** A link stands only if at most this share of its windows have a b below the next figure. */
  private static final double MOST_FADING_WINDOWS = 0.1;

  private static final double FADING_B = 0.4;

  /** With fewer independent samples, the state of more than one window in seven is wrong. */
  private static final int ENOUGH_INDEPENDENT = 500;

  /** A link's mean a and b may be this far from those of all links in the table. */
  private static final double ALIKE = 0.1;

  /**
   * The Ricean and mixture subsets each share a point with rdr, and there they win by chance half
   * of the time. So they are chosen only if they beat rdr by this much log-likelihood.
   */
  private static final double LIKELIHOOD_MARGIN = 0.3;

  /**
   * One link; a and b describe it as a whole, and are null if it has a problem.
   *
   * @param aInterval where the true a lies, at a confidence of 95%
   * @param poorFit why no a and b describe its levels; null if they do
   * @param inModel false if it has a problem or a poor fit, or stands while others move
   * @param changesMuch whether only its windows describe it, and no single a and b
   * @param coherenceSamples from one independent time sample to the next; about a Doppler period,
   *     or 1
   * @param independentSamples in each window
   * @param powerWindow time samples in the mean of eq. 1; null if that was left out
   * @param leftOut where the fading is too slow for the windows, which pass over these stretches
   */
  public record LinkEstimate(
      String name,
      @Nullable Double a,
      @Nullable Double b,
      @Nullable Interval aInterval,
      @Nullable Interval bInterval,
      @Nullable String poorFit,
      boolean inModel,
      boolean changesMuch,
      @Nullable MeanLevel level,
      @Nullable Double coherenceSamples,
      @Nullable Double independentSamples,
      @Nullable Integer powerWindow,
      @Nullable String problem,
      List<Window> windows,
      List<SampleRange> leftOut) {
    private static LinkEstimate failed(String name, String problem) {
      return new LinkEstimate(
          name, null, null, null, null, null, false, false, null, null, null, null, problem,
          List.of(), List.of());
    }

    private LinkEstimate outOfModel() {
      return new LinkEstimate(
          name,
          a,
          b,
          aInterval,
          bInterval,
          poorFit,
          false,
          changesMuch,
          level,
          coherenceSamples,
          independentSamples,
          powerWindow,
          problem,
          windows,
          leftOut);
    }
  }

  /** Both ends are included. */
  public record Interval(double from, double to) {
    Interval including(double value) {
      return new Interval(Math.min(from, value), Math.max(to, value));
    }
  }

  /** The time samples from one up to, but not including, another. They are counted from 0. */
  public record SampleRange(int from, int to) {
    /** The runs of bits that are set. */
    static List<SampleRange> of(BitSet bits) {
      return IntStream.iterate(
              bits.nextSetBit(0),
              from -> from >= 0,
              from -> bits.nextSetBit(bits.nextClearBit(from)))
          .mapToObj(from -> new SampleRange(from, bits.nextClearBit(from)))
          .toList();
    }
  }

  /** One window's estimate, within its state's subset. */
  public record Window(FadingState state, double a, double b) {
    /** The parameter that the state draws. */
    double draw() {
      return state.draw(a, b);
    }
  }

  /**
   * Whether the fading table plays a link better than its own a and b do. With short windows the
   * table's states are mostly chance, and a table of unlike links describes none of them.
   */
  public Predicate<LinkEstimate> suitsTable() {
    List<Window> all =
        links.stream()
            .filter(LinkEstimate::inModel)
            .flatMap(link -> link.windows().stream())
            .toList();
    double a = mean(all, Window::a);
    double b = mean(all, Window::b);
    boolean statesAreSound =
        links.stream()
            .filter(LinkEstimate::inModel)
            .allMatch(link -> requireNonNull(link.independentSamples()) >= ENOUGH_INDEPENDENT);
    return link ->
        link.inModel()
            && (statesAreSound || link.changesMuch())
            && Math.abs(mean(link.windows(), Window::a) - a) < ALIKE
            && Math.abs(mean(link.windows(), Window::b) - b) < ALIKE;
  }

  private static double mean(List<Window> windows, ToDoubleFunction<Window> parameter) {
    return windows.stream().mapToDouble(parameter).average().orElse(Double.NaN);
  }

  /** A link before its windows are fitted. The fit is empty if the survey has found a problem. */
  private record Surveyed(int index, LinkSurvey survey, Optional<LinkFit> fit) {}

  /**
   * Fits every link that can be fitted, on all cores.
   *
   * @throws InputException if a link is evidently several
   */
  public static Estimate of(Measurement measurement, EstimateOptions options) {
    var linkWarnings = new LinkWarnings(measurement.links().size());
    List<Surveyed> surveyed =
        IntStream.range(0, measurement.links().size())
            .parallel()
            .mapToObj(i -> survey(measurement, i, options, text -> linkWarnings.add(i, text)))
            .toList();
    int usualWindow = usualWindow(surveyed);
    int window = options.window().orElse(usualWindow);
    List<LinkEstimate> links =
        new ArrayList<>(
            surveyed.parallelStream()
                .map(link -> link(measurement, link, window, options, linkWarnings))
                .toList());
    Map<Boolean, List<Surveyed>> byStanding =
        surveyed.stream()
            .filter(link -> links.get(link.index()).inModel())
            .collect(
                Collectors.partitioningBy(
                    link -> stands(link, links.get(link.index()), Math.max(window, usualWindow))));
    if (!requireNonNull(byStanding.get(false)).isEmpty()) {
      for (Surveyed link : requireNonNull(byStanding.get(true))) {
        links.set(link.index(), links.get(link.index()).outOfModel());
        linkWarnings.add(
            link.index(),
            "left out of the fading table, for fading as if both ends stood: Ricean throughout, or"
                + " over "
                + SlowTimes.SLOWER
                + " times slower than the others");
      }
    }
    List<String> warnings = new ArrayList<>(linkWarnings.sentences(measurement.links()));
    List<LinkEstimate> good = links.stream().filter(LinkEstimate::inModel).toList();
    DoubleSummaryStatistics tooFew =
        good.stream()
            .mapToDouble(link -> requireNonNull(link.independentSamples()))
            .filter(samples -> samples < ENOUGH_INDEPENDENT)
            .summaryStatistics();
    if (tooFew.getCount() > 0) {
      warnings.add(
          "on "
              + tooFew.getCount()
              + " of "
              + Words.count(good.size(), "link")
              + " a window holds only about "
              + Numbers.format(tooFew.getAverage(), 2)
              + " independent samples, too few to tell the states apart, which takes "
              + ENOUGH_INDEPENDENT
              + "; use a longer --window. That leaves each link's own a and b as they are");
    }
    ModelEstimate model =
        good.isEmpty()
            ? null
            : ModelEstimate.of(
                good.stream().map(LinkEstimate::windows).toList(), options.pureTolerance());
    return new Estimate(1, window, List.copyOf(links), model, List.copyOf(warnings));
  }

  private static Surveyed survey(
      Measurement measurement, int link, EstimateOptions options, Consumer<String> warnings) {
    LinkSurvey survey = LinkSurvey.of(measurement, link, options);
    if (survey.problem().isPresent()) {
      return new Surveyed(link, survey, Optional.empty());
    }
    survey.warnings(options).forEach(warnings);
    return new Surveyed(
        link, survey, Optional.of(LinkFit.of(measurement, link, survey, options, warnings)));
  }

  /**
   * A fading table has one step, so all links share a window, and each must hold one. It is the
   * median of the links that move, which are those not far slower than the quickest quarter.
   */
  private static int usualWindow(List<Surveyed> links) {
    List<Surveyed> fitted = links.stream().filter(link -> link.fit().isPresent()).toList();
    List<Surveyed> fading =
        fitted.stream().filter(link -> !link.fit().orElseThrow().isStronglyRicean()).toList();
    int[] windows =
        (fading.isEmpty() ? fitted : fading)
            .stream().mapToInt(link -> link.survey().window()).sorted().toArray();
    if (windows.length == 0) {
      return LinkSurvey.PAPER_WINDOW;
    }
    long longest = (long) SlowTimes.SLOWER * windows[(windows.length - 1) / 4];
    int moving = (int) IntStream.of(windows).filter(window -> window <= longest).count();
    return fitted.stream()
        .mapToInt(link -> link.survey().times())
        .reduce(windows[(moving - 1) / 2], Math::min);
  }

  /** The paper's links between static nodes are Ricean, and never change their state. */
  private static boolean stands(Surveyed link, LinkEstimate estimate, int window) {
    long fading = estimate.windows().stream().filter(each -> each.b() < FADING_B).count();
    return link.survey().window() > (long) SlowTimes.SLOWER * window
        || (link.fit().orElseThrow().isStronglyRicean()
            && (double) fading <= MOST_FADING_WINDOWS * estimate.windows().size());
  }

  private static LinkEstimate link(
      Measurement measurement,
      Surveyed link,
      int window,
      EstimateOptions options,
      LinkWarnings linkWarnings) {
    String name = measurement.links().get(link.index());
    LinkSurvey survey = link.survey();
    if (link.fit().isEmpty()) {
      return LinkEstimate.failed(name, survey.problem().orElseThrow());
    }
    FastFading measured = survey.load(measurement, link.index()).withoutTimes(survey.slowTimes());
    Optional<String> silence = measured.silence(window);
    if (silence.isPresent()) {
      return LinkEstimate.failed(name, silence.get());
    }
    NormalisedFading fading = NormalisedFading.of(measured, survey, options);
    double independent = fading.plain().independentSamples(window);
    List<Window> windows =
        IntStream.range(0, survey.times() / window)
            .parallel()
            .mapToObj(
                i -> classify(new EnvelopeFit(fading.corrected(i * window, window)), independent))
            .toList();
    LinkFit fit = link.fit().get();
    Optional<String> poorFit = fit.check().mismatch(List.of(fit.sosf()));
    boolean changesMuch =
        poorFit.isPresent()
            && fit.check()
                .mismatch(windows.stream().map(each -> new Sosf(each.a(), each.b())).toList())
                .isEmpty();
    if (changesMuch) {
      linkWarnings.add(
          link.index(),
          "the fading changes so much that only the windows describe it, and no single a and b");
      poorFit = Optional.empty();
    }
    return new LinkEstimate(
        name,
        fit.sosf().a(),
        fit.sosf().b(),
        fit.aInterval(),
        fit.bInterval(),
        poorFit.orElse(null),
        poorFit.isEmpty(),
        changesMuch,
        fit.level(),
        survey.spacing().samples(),
        independent,
        options.normalise() ? survey.powerWindow(options) : null,
        null,
        windows,
        SampleRange.of(survey.slowTimes()));
  }

  private static Window classify(EnvelopeFit envelope, double independentSamples) {
    EnvelopeFit.Fit best =
        Stream.of(FadingState.values())
            .map(envelope::fit)
            .min(
                Comparator.comparingDouble(
                    fit ->
                        fit.misfit() * independentSamples
                            + (fit.state() == FadingState.RDR ? 0 : LIKELIHOOD_MARGIN)))
            .orElseThrow();
    return new Window(best.state(), best.sosf().a(), best.sosf().b());
  }
}
