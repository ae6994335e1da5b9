package io.fadectl.web;

import io.fadectl.frames.BandPower;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.measure.validation.theory.LinkTheory;
import io.fadectl.model.LinkState;
import io.fadectl.model.fading.DelayProfile;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.time.Period;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;

/** One link's recent past, sampled from the run's frames, and its CDF so far. One thread. */
final class LinkHistory {
  private static final double SAMPLE_RATE_HZ = 200;

  /** Of the time before anyone watched, at most this many samples are taken afterwards. */
  private static final int MOST_OLD_SAMPLES = 6000;

  private static final int TONES = 121;

  /** The paper's band. A link with longer delays is shown over less, so that its notches show. */
  private static final double WIDEST_BAND_HZ = 30e6;

  private static final int LOWEST_LEVEL_DB = -40;
  private static final double[] LEVELS_DB =
      IntStream.rangeClosed(LOWEST_LEVEL_DB, 10).asDoubleStream().toArray();

  /** Values at the points x. A null stands for no signal. */
  record Series(List<Double> x, List<@Nullable Double> y) {}

  /**
   * What the page draws.
   *
   * @param envelopeDb in the signal's band, or else at the carrier, over the seconds since time
   *     zero
   * @param responseDb over the offset from the carrier in MHz
   * @param cdf over the level against the link's mean in dB, since its fading or scenario last
   *     changed
   * @param channelTime the curves that the page draws over time
   */
  record View(
      String name,
      @Nullable Double signalBandwidthHz,
      Series envelopeDb,
      Series a,
      Series b,
      Series responseDb,
      Series cdf,
      Series theory,
      Series rayleigh,
      long cdfSamples,
      ChannelTimeCurves.View channelTime) {}

  private static final Series RAYLEIGH = theory(new Fading.Fixed("rayleigh", Sosf.RAYLEIGH));

  private final ActionLog actionLog;
  private final int position;
  private final LinkPlan plan;
  private final Period period;
  private final FrameSource source;

  private final float[] taps;
  private final long framesPerSample;
  private final double bandHz;
  private final Optional<BandPower> signalBand;
  private final RecentSamples recent = new RecentSamples();
  private final ChannelTimeCurves channelTime;

  /** Entry i counts the samples above level i - 1 and up to level i; the last, all above. */
  private final long[] counts = new long[LEVELS_DB.length + 1];

  private ForcedFading forcing = ForcedFading.Word.AUTO;
  private Fading scenario;
  private Series theory;
  private long nextSample;
  private long lastChannelNs = -1;

  LinkHistory(ActionLog actionLog, FrameSequence channel, int position) {
    this.actionLog = actionLog;
    this.position = position;
    plan = LinkPlan.of(channel, List.of(position)).get(0);
    period = plan.times.period();
    source = actionLog.sequence().select(List.of(position), period).open();

    taps = new float[2 * plan.description.taps().size()];
    framesPerSample = Math.max(1, Math.round(period.hz() / SAMPLE_RATE_HZ));
    scenario = plan.fadingAt(plan.times.startNs());
    theory = theory(scenario);
    channelTime = new ChannelTimeCurves(plan);
    signalBand =
        plan.description.signalBandwidthHz().map(hz -> new BandPower(plan.description, hz));
    double spreadNs =
        plan.description.power() == 0
            ? 0
            : new DelayProfile(plan.description.taps()).rmsDelaySpreadNs();
    bandHz = Math.min(WIDEST_BAND_HZ, 3e9 / Math.max(1, spreadNs));
  }

  /** Catches up with a frame of the run. */
  View at(long frame, Outages outages) {
    long last = frame / framesPerSample;
    skipTo(last - RecentSamples.REACH);
    // Frame 0 can still be changed while the run waits, so it is sampled only once the run has
    // begun.
    for (; frame > 0 && nextSample <= last; nextSample++) {
      take(nextSample, outages);
    }
    source.render(frame, 1, taps);
    long total = LongStream.of(counts).sum();
    return new View(
        plan.description.name(),
        plan.description.signalBandwidthHz().orElse(null),
        recent.envelopeDb(outages),
        recent.a(outages),
        recent.b(outages),
        response(),
        levels(i -> (double) Arrays.stream(counts, 0, i + 1).sum() / Math.max(1, total)),
        theory,
        RAYLEIGH,
        total,
        channelTime.view(
            actionLog.channelTimeNs(frame),
            outages.cover(period.timeNs(frame)) ? null : present(frame),
            outages));
  }

  static @Nullable Double decibels(double power) {
    return power > 0 ? rounded(Decibels.ofPowerRatio(power), 100) : null;
  }

  static double rounded(double value, double stepsPerUnit) {
    return Math.rint(value * stepsPerUnit) / stepsPerUnit;
  }

  /** Passes over old samples, and takes just enough of them for the curve of the whole run. */
  private void skipTo(long index) {
    if (index <= nextSample) {
      return;
    }
    long stride = 1 + (index - nextSample) / MOST_OLD_SAMPLES;
    for (long sample = nextSample; sample < index; sample += stride) {
      long frame = sample * framesPerSample;
      source.render(frame, 1, taps);
      channelTime.addOld(period.timeNs(frame), actionLog.channelTimeNs(frame), envelopeDb());
    }

    nextSample = index;
  }

  private void take(long index, Outages outages) {
    long frame = index * framesPerSample;
    long channelNs = actionLog.channelTimeNs(frame);
    source.render(frame, 1, taps);
    LinkPlan.Moment planned = plan.at(channelNs, actionLog.adjustment(position, frame));
    Double gainDb = envelopeDb();
    Optional<Sosf> sosf = planned.state().map(LinkState::sosf);
    recent.add(period.timeNs(frame), period.timeNs(frame) / 1e9, gainDb, sosf);
    channelTime.add(period.timeNs(frame), channelNs, gainDb, sosf);
    planned.state().ifPresent(state -> restartCdfIfChanged(state, plan.fadingAt(channelNs)));
    // The theory is that of a single tone.
    Double carrierDb = decibels(power(0));
    if (channelNs != lastChannelNs && carrierDb != null && !outages.cover(period.timeNs(frame))) {
      double aboveLowest = Math.ceil(carrierDb - planned.meanGainDb()) - LOWEST_LEVEL_DB;
      counts[(int) Math.max(0, Math.min(counts.length - 1, aboveLowest))]++;
    }
    lastChannelNs = channelNs;
  }

  /** The taps must be those of this frame. */
  private ChannelTimeCurves.Present present(long frame) {
    LinkPlan.Moment planned =
        plan.at(actionLog.channelTimeNs(frame), actionLog.adjustment(position, frame));
    Optional<Sosf> sosf = planned.state().map(LinkState::sosf);
    return new ChannelTimeCurves.Present(
        envelopeDb(),
        rounded(planned.meanGainDb(), 100),
        sosf.map(shares -> rounded(shares.a(), 1000)).orElse(null),
        sosf.map(shares -> rounded(shares.b(), 1000)).orElse(null));
  }

  private @Nullable Double envelopeDb() {
    return decibels(signalBand.map(band -> band.level(taps, 0)).orElseGet(() -> power(0)));
  }

  private void restartCdfIfChanged(LinkState state, Fading own) {
    if (!state.condition().forcing().equals(forcing)
        || (forcing == ForcedFading.Word.AUTO && !own.equals(scenario))) {
      scenario = own;
      forcing = state.condition().forcing();
      theory =
          theory(
              forcing == ForcedFading.Word.AUTO
                  ? scenario
                  : forcing == ForcedFading.Word.NONE
                      ? new Fading.None()
                      : new Fading.Fixed("forced", state.sosf()));
      Arrays.fill(counts, 0);
    }
  }

  private Series response() {

    List<Double> offsetsMhz =
        IntStream.range(0, TONES)
            .mapToObj(i -> rounded(bandHz / 1e6 * (i / (TONES - 1.0) - 0.5), 1e6))
            .toList();
    List<@Nullable Double> gainsDb = new ArrayList<>();
    offsetsMhz.forEach(mhz -> gainsDb.add(decibels(power(1e6 * mhz))));
    return new Series(offsetsMhz, gainsDb);
  }

  /** |H|² of the present taps. */
  private double power(double offsetHz) {
    Complex sum = Complex.ZERO;
    for (int tap = 0; tap < plan.description.taps().size(); tap++) {
      double radians = -2e-9 * Math.PI * offsetHz * plan.description.taps().get(tap).delayNs();
      sum =
          sum.add(
              new Complex(taps[2 * tap], taps[2 * tap + 1])
                  .multiply(new Complex(Math.cos(radians), Math.sin(radians))));
    }
    return sum.abs() * sum.abs();
  }

  private static Series theory(Fading fading) {
    double[] cdf =
        fading instanceof Fading.None
            ? new double[LEVELS_DB.length]
            : new LinkTheory(fading).cdf(LEVELS_DB);
    return levels(i -> cdf[i]);
  }

  /** A probability too small to draw is left out. */
  private static Series levels(IntToDoubleFunction probability) {
    List<@Nullable Double> values = new ArrayList<>();
    for (int i = 0; i < LEVELS_DB.length; i++) {
      double value = rounded(probability.applyAsDouble(i), 1e7);
      values.add(value > 0 ? value : null);
    }
    return new Series(DoubleStream.of(LEVELS_DB).boxed().toList(), values);
  }
}
