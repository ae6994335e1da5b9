package io.fadectl.measure.estimation;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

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
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The paper's model, as estimated from a measurement.
 *
 * @param window time samples per estimate of a state
 * @param model pooled over the good links; null if there is none
 */
public record Estimate(
    int version,
    int window,
    List<Estimate.LinkEstimate> links,
    @Nullable ModelEstimate model,
    List<String> warnings) {

  /**
   * Over this many time samples, fading averages out, so a tone's mean power shows the band's fixed
   * response.
   */
  private static final int LONG_RECORD = 1000;

  /** More zeros than this share outweigh the fading's own deep fades. */
  private static final double MOST_ZEROS = 0.01;

  /** With fewer independent samples, the state of more than one window in seven is wrong. */
  private static final int ENOUGH_INDEPENDENT = 500;

  /**
   * The Ricean and mixture subsets each share a point with rdr, and there they win by chance half
   * of the time. So they are chosen only if they beat rdr by this much log-likelihood.
   */
  private static final double LIKELIHOOD_MARGIN = 0.3;

  /**
   * One link; a and b describe it as a whole, and are null if it has a problem.
   *
   * @param independentSamples in each window
   * @param powerWindow time samples in the mean of eq. 1; null if that was left out
   * @param leftOut where the fading is too slow for the windows, which pass over these stretches
   */
  public record LinkEstimate(
      String name,
      @Nullable Double a,
      @Nullable Double b,
      @Nullable Double independentSamples,
      @Nullable Integer powerWindow,
      @Nullable String problem,
      List<Window> windows,
      List<SampleRange> leftOut) {}

  /** The time samples from one up to, but not including, another. They are counted from 0. */
  public record SampleRange(int from, int to) {}

  /** One window's estimate, within its state's subset. */
  public record Window(FadingState state, double a, double b) {
    /** The parameter that the state draws. */
    double draw() {
      return state.draw(a, b);
    }
  }

  /** Fits every link that can be fitted, on all cores. */
  public static Estimate of(Measurement measurement, EstimateOptions options) {
    List<LinkSurvey> surveys =
        IntStream.range(0, measurement.links().size())
            .parallel()
            .mapToObj(i -> LinkSurvey.of(measurement, i, options))
            .toList();
    int window = options.window().orElseGet(() -> commonWindow(surveys));
    var linkWarnings = new LinkWarnings(surveys.size());
    List<LinkEstimate> links =
        IntStream.range(0, surveys.size())
            .parallel()
            .mapToObj(i -> link(measurement, i, surveys.get(i), window, options, linkWarnings))
            .toList();
    List<String> warnings = new ArrayList<>(linkWarnings.sentences(measurement.links()));
    List<LinkEstimate> good = links.stream().filter(link -> link.problem() == null).toList();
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
    return new Estimate(1, window, links, model, List.copyOf(warnings));
  }

  /** A fading table has one step, so all links share the median's window. Each must hold one. */
  private static int commonWindow(List<LinkSurvey> surveys) {
    List<LinkSurvey> good = surveys.stream().filter(survey -> survey.problem().isEmpty()).toList();
    int[] windows = good.stream().mapToInt(LinkSurvey::window).sorted().toArray();
    return good.isEmpty()
        ? LinkSurvey.PAPER_WINDOW
        : good.stream()
            .mapToInt(LinkSurvey::times)
            .reduce(windows[(windows.length - 1) / 2], Math::min);
  }

  private static LinkEstimate link(
      Measurement measurement,
      int index,
      LinkSurvey survey,
      int window,
      EstimateOptions options,
      LinkWarnings linkWarnings) {
    String name = measurement.links().get(index);
    if (survey.problem().isPresent()) {
      return new LinkEstimate(
          name, null, null, null, null, survey.problem().get(), List.of(), List.of());
    }
    FastFading fading =
        new FastFading(measurement.loader().magnitudes(index), measurement.tones())
            .without(survey.deadTones())
            .withoutTimes(survey.slowTimes());
    int times = fading.times();
    Optional<String> silence = fading.silence(window);
    if (silence.isPresent()) {
      return new LinkEstimate(name, null, null, null, null, silence.get(), List.of(), List.of());
    }
    if (!survey.deadTones().isEmpty()) {
      linkWarnings.add(
          index,
          "left out %s without signal, counted from 0: %s"
              .formatted(
                  Words.count(survey.deadTones().cardinality(), "tone"),
                  describe(survey.deadTones())));
    }
    if (!survey.slowTimes().isEmpty()) {
      linkWarnings.add(
          index,
          "left out the stretches that fade over "
              + SlowTimes.SLOWER
              + " times more slowly than the rest, as while a node stands; fit them from a file of"
              + " their own, or give --window to keep them");
    }
    if (fading.shareOfZeros() > MOST_ZEROS) {
      linkWarnings.add(
          index,
          "over 1% of the values are exactly 0, and count as deep fades; coarse rounding or lost"
              + " packets make a too high and b too low");
    }
    boolean still = fading.responseStandsStill();
    if (still) {
      linkWarnings.add(
          index,
          "the frequency response has a shape that stands still; that is not fading, so each tone"
              + " was scaled to unit power");
    }
    if (still || (!options.normalise() && times >= LONG_RECORD)) {
      fading.normalise(times, 1);
    }
    int powerWindow = options.powerWindow().orElse(survey.window());
    if (options.normalise()) {
      fading.normalise(powerWindow, options.subband());
    }
    survey.doubt(options).ifPresent(text -> linkWarnings.add(index, text));
    double independent = fading.independentSamples(window);
    List<Window> windows =
        IntStream.range(0, times / window)
            .parallel()
            .mapToObj(i -> classify(fading.envelope(i * window, window), independent))
            .toList();
    Sosf whole = fading.envelope(0, times).fitFreely();
    return new LinkEstimate(
        name,
        whole.a(),
        whole.b(),
        independent,
        options.normalise() ? powerWindow : null,
        null,
        windows,
        ranges(survey.slowTimes()));
  }

  private static List<SampleRange> ranges(BitSet bits) {
    return IntStream.iterate(
            bits.nextSetBit(0), from -> from >= 0, from -> bits.nextSetBit(bits.nextClearBit(from)))
        .mapToObj(from -> new SampleRange(from, bits.nextClearBit(from)))
        .toList();
  }

  /** As in "0, 27-37". */
  private static String describe(BitSet tones) {
    return ranges(tones).stream()
        .map(run -> run.from + (run.to - run.from > 1 ? "-" + (run.to - 1) : ""))
        .collect(joining(", "));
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
