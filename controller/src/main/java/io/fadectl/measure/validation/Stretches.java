package io.fadectl.measure.validation;

import io.fadectl.measure.validation.theory.LinkTheory;
import io.fadectl.model.Link;
import io.fadectl.model.fading.Doppler;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.Tap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One link's samples, cut in two ways: into stretches with one scenario and one Doppler, which
 * theory describes, and into batches, which are nearly independent of each other. At constant
 * speeds there is one stretch, and all batches are equally long. Immutable.
 */
final class Stretches {
  private static final int MAX_BATCHES = 30;

  /** No statistic is measured on fewer {@link #independent} samples. */
  static final int LEAST_INDEPENDENT = 20;

  /** With fewer {@link #shortBatches}, paths and antennas are not judged. */
  static final int LEAST_SHORT_BATCHES = 5;

  /**
   * The least that a batch spans: in Doppler periods, samples, steps and mean visits to a state.
   */
  private record Span(double periods, double samples, double steps, double visits) {}

  /** The Bessel correlation dies away slowly, so only long batches are independent enough. */
  private static final Span LONG = new Span(256, 256, 0, 12);

  private static final Span SHORT = new Span(4, 8, 6, 1);

  /** Sets the weight of one stretch against another. */
  private static final Span WORTH = new Span(4, 8, 6, 0);

  private static final Span INDEPENDENT = new Span(1, 1, 0, 0);

  /** A ramp is cut wherever an end's Doppler has moved by this share of the faster one. */
  private static final double DOPPLER_TOLERANCE = 0.02;

  /**
   * The samples [from, to), which lie in one stretch and one batch.
   *
   * @param stretchEnd the first sample of the next stretch
   * @param worth of each sample, from 0 to 1: the slower the fading, the less it says that is new
   */
  record Part(
      int batch,
      int from,
      int to,
      int stretchEnd,
      Fading fading,
      Doppler doppler,
      double periodsPerSample,
      double worth) {
    /** Whether the samples are close enough for that. */
    boolean showsDoppler() {
      return periodsPerSample > 0 && periodsPerSample <= 2 * LinkSeries.LAG_STEP;
    }

    /** The lag in samples that is nearest to so many Doppler periods. */
    int lag(double periods) {
      return (int) Math.max(1, Math.round(periods / periodsPerSample));
    }

    double weight() {
      return worth * (to - from);
    }

    /** The samples that are still in the stretch a lag later. There may be none. */
    Part withRoomFor(int lag) {
      int end = Math.max(from, Math.min(to, stretchEnd - lag));
      return new Part(batch, from, end, stretchEnd, fading, doppler, periodsPerSample, worth);
    }
  }

  private record SteadyStretch(int from, int to, Fading fading, Doppler doppler) {}

  /** Those of the parts. */
  final int batches;

  /** How many batches of a few Doppler periods the samples would make. */
  final int shortBatches;

  /** In the order of time. Samples without any Doppler are in none. */
  final List<Part> parts = new ArrayList<>();

  private final Link link;
  private final ObservedChannel observed;
  private final List<SteadyStretch> stretches = new ArrayList<>();

  Stretches(Link link, ObservedChannel observed) {
    this.link = link;
    this.observed = observed;
    for (int from = 0, to; from < observed.samples(); from = to) {
      to = endOfStretch(from);
      stretches.add(
          new SteadyStretch(
              from, to, link.fadingAt(timeNs(from)), link.dopplerAt(timeNs((from + to) / 2))));
    }
    double total = count(WORTH);
    double fastest = stretches.stream().mapToDouble(s -> perSample(s, WORTH)).max().orElse(0);
    batches = (int) Math.max(1, Math.min(MAX_BATCHES, count(LONG)));
    shortBatches = (int) Math.max(1, Math.min(MAX_BATCHES, count(SHORT)));
    double position = 0;
    for (SteadyStretch stretch : stretches) {
      double worth = perSample(stretch, WORTH);
      if (worth > 0) {
        double perSample = worth * batches / total;
        cut(stretch, position, perSample, worth / fastest);
        position += perSample * (stretch.to - stretch.from);
      }
    }
  }

  /**
   * How many independent samples the record is worth: its Doppler periods, or its samples if fewer.
   */
  double independent() {
    return count(INDEPENDENT);
  }

  /** The link's taps, with their mean powers over all its samples. */
  List<Tap> meanTaps() {
    double[] powers = new double[link.delays().size()];
    for (SteadyStretch stretch : stretches) {
      List<Tap> taps = link.meanTaps(stretch.fading);
      double share = (double) (stretch.to - stretch.from) / observed.samples();
      Arrays.setAll(powers, tap -> powers[tap] + share * taps.get(tap).power());
    }
    return IntStream.range(0, powers.length)
        .mapToObj(tap -> new Tap(link.delays().taps().get(tap).delayNs(), powers[tap]))
        .toList();
  }

  /** Cuts a stretch that begins at a position, counted in batches, wherever a batch ends. */
  private void cut(SteadyStretch stretch, double position, double perSample, double worth) {
    for (int batch = (int) position, from = stretch.from; from < stretch.to; batch++) {
      double end = stretch.from + (batch + 1 - position) / perSample;
      int to = batch + 1 >= batches ? stretch.to : (int) Math.min(stretch.to, Math.round(end));
      if (to > from) {
        parts.add(part(stretch, Math.min(batch, batches - 1), from, to, worth));
        from = to;
      }
    }
  }

  private Part part(SteadyStretch stretch, int batch, int from, int to, double worth) {
    return new Part(
        batch,
        from,
        to,
        stretch.to,
        stretch.fading,
        stretch.doppler,
        periodsPerSample(stretch),
        worth);
  }

  private int endOfStretch(int from) {
    if (link.mobility().isEmpty()) {
      return observed.samples();
    }
    Fading fading = link.fadingAt(timeNs(from));
    Doppler doppler = link.dopplerAt(timeNs(from));
    long unchangedUntilNs = 0;
    for (int to = from + 1; to < observed.samples(); to++) {
      long timeNs = timeNs(to);
      if (timeNs >= unchangedUntilNs) {
        if (!link.fadingAt(timeNs).equals(fading) || !isAlike(link.dopplerAt(timeNs), doppler)) {
          return to;
        }
        unchangedUntilNs = nextChangeNs(timeNs);
      }
    }
    return observed.samples();
  }

  private long nextChangeNs(long timeNs) {
    long ofSpeedNs = link.mobility().orElseThrow().nextChangeNs(timeNs);
    return link.fading() instanceof Fading.Markov markov
        ? Math.min(ofSpeedNs, markov.step().timeNs(markov.step().indexAt(timeNs) + 1))
        : ofSpeedNs;
  }

  private static boolean isAlike(Doppler one, Doppler other) {
    double toleranceHz = DOPPLER_TOLERANCE * other.fasterHz();
    return Math.abs(one.fasterHz() - other.fasterHz()) <= toleranceHz
        && Math.abs(one.slowerHz() - other.slowerHz()) <= toleranceHz;
  }

  private double count(Span span) {
    return stretches.stream().mapToDouble(s -> perSample(s, span) * (s.to - s.from)).sum();
  }

  /** The share of a span that each sample of a stretch makes. */
  private double perSample(SteadyStretch stretch, Span span) {
    double samples = Math.max(span.samples, span.periods / periodsPerSample(stretch));
    double visitsS = span.visits == 0 ? 0 : span.visits * LinkTheory.memoryS(stretch.fading);
    double stepsS =
        link.fading() instanceof Fading.Markov markov ? span.steps / markov.step().hz() : 0;
    return 1 / Math.max(samples, Math.max(stepsS, visitsS) / observed.intervalS());
  }

  private double periodsPerSample(SteadyStretch stretch) {
    return stretch.doppler.fasterHz() * observed.intervalS();
  }

  private long timeNs(int sample) {
    return observed.timeNs().applyAsLong(sample);
  }
}
