package io.fadectl.measure.estimation;

import io.fadectl.formats.measurements.Measurement;
import io.fadectl.notation.Words;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a first look at a link shows, before any window is chosen.
 *
 * @param times without the slow ones
 * @param slowTimes the time samples that are left out, as their fading is too slow for the windows
 * @param problem what keeps the link from being fitted
 */
record LinkSurvey(
    int times,
    BitSet deadTones,
    BitSet spurs,
    BitSet slowTimes,
    Coherence.Spacing spacing,
    Optional<String> problem) {
  /** The paper's windows, in independent samples. */
  static final int PAPER_WINDOW = 20;

  /** Fewer values than this say nothing about a distribution's tails. */
  private static final int LEAST_VALUES = 100;

  static LinkSurvey of(Measurement measurement, int link, EstimateOptions options) {
    var all = new FastFading(measurement.loader().magnitudes(link), measurement.tones());
    int leastTimes = options.window().orElse(PAPER_WINDOW);
    if (all.times() < leastTimes || (long) all.times() * all.tones() < LEAST_VALUES) {
      String problem =
          "too short: %s of %s, and a fit needs a window of %s and %s values; if time is not the first axis, give --axes"
              .formatted(
                  Words.count(all.times(), "time sample"),
                  Words.count(all.tones(), "tone"),
                  leastTimes,
                  LEAST_VALUES);
      return failed(problem);
    }
    BitSet dead = all.deadTones();
    Optional<String> problem = all.badValue(dead);
    if (problem.isPresent()) {
      return failed(problem.get());
    }
    BitSet spurs = all.spurs(dead);
    FastFading live = all.without(union(dead, spurs));
    Coherence.Spacing spacing = live.spacing(measurement.intervalS());
    Optional<String> silence =
        live.silence(options.window().orElse(window(spacing.samples(), all.times())));
    boolean windowIsGiven = options.window().isPresent() || options.powerWindow().isPresent();
    BitSet slow = windowIsGiven ? new BitSet() : live.slowTimes(spacing.samples());
    FastFading rest = live.withoutTimes(slow);
    return new LinkSurvey(
        rest.times(),
        dead,
        spurs,
        slow,
        slow.isEmpty() ? spacing : rest.spacing(measurement.intervalS()),
        silence);
  }

  /** The link's magnitudes at all times, on the tones that are fitted. */
  FastFading load(Measurement measurement, int link) {
    return new FastFading(measurement.loader().magnitudes(link), measurement.tones())
        .without(union(deadTones, spurs));
  }

  /** The time samples in the mean of eq. 1. */
  int powerWindow(EstimateOptions options) {
    return options.powerWindow().orElse(window());
  }

  /** Whether a window of eq. 1 is so short that it divides the fading itself out. */
  boolean isTooShort(int powerWindow) {
    return powerWindow < window() / 4;
  }

  /** The time samples that are worth the paper's window, or all of them. */
  int window() {
    return window(spacing.samples(), times);
  }

  /** What was left out, and why a and b may be wrong. */
  Stream<String> warnings(EstimateOptions options) {
    return Stream.of(
            leftOut(deadTones, "without signal"),
            leftOut(spurs, "with a spur or a notch"),
            Optional.of(
                    "left out the stretches that fade over "
                        + SlowTimes.SLOWER
                        + " times more slowly than the rest, as while a node stands; fit them from"
                        + " a file of their own, or give --window to keep them")
                .filter(any -> !slowTimes.isEmpty()),
            doubt(options))
        .flatMap(Optional::stream);
  }

  private static Optional<String> leftOut(BitSet tones, String why) {
    String runs =
        Estimate.SampleRange.of(tones).stream()
            .map(run -> run.from() + (run.to() - run.from() > 1 ? "-" + (run.to() - 1) : ""))
            .collect(Collectors.joining(", "));
    return tones.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "left out %s %s, counted from 0: %s"
                .formatted(Words.count(tones.cardinality(), "tone"), why, runs));
  }

  /** Why the link's own a and b may be wrong, if its coherence time gives a reason. */
  private Optional<String> doubt(EstimateOptions options) {
    if (options.normalise() && options.powerWindow().isEmpty()) {
      if (spacing.otherwise() > spacing.samples()) {
        return Optional.of(
            "slow changes of level are taken for shadowing, and removed; if they are the fading,"
                + " give --no-normalize or a long --power-window");
      }
      if (spacing.otherwise() < spacing.samples()) {
        return Optional.of(
            "slow changes of level are counted as fading; if they are shadowing, give"
                + " --power-window 20");
      }
    }
    if (times < PAPER_WINDOW * spacing.samples()) {
      return Optional.of(
          "the level changes so slowly that the record holds fewer than 20 independent time"
              + " samples, so a and b may be far off; measure for longer");
    }
    if (options.normalise() && options.powerWindow().filter(this::isTooShort).isPresent()) {
      return Optional.of(
          "--power-window is short beside the slow changes of level, so eq. 1 divides them out; if"
              + " they are fading, b comes out too high");
    }
    return Optional.empty();
  }

  private static int window(double spacing, int times) {
    return (int) Math.min(times, Math.round(PAPER_WINDOW * spacing));
  }

  private static LinkSurvey failed(String problem) {
    return new LinkSurvey(
        0,
        new BitSet(),
        new BitSet(),
        new BitSet(),
        Coherence.Spacing.sure(1),
        Optional.of(problem));
  }

  private static BitSet union(BitSet some, BitSet others) {
    var all = (BitSet) some.clone();
    all.or(others);
    return all;
  }
}
