package io.fadectl.frames.mapping;

import io.fadectl.device.FrameShape;
import io.fadectl.device.Quantiser;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.profile.Profile;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Turns a sequence's frames into those that a device plays: mixes antenna pairs against crosstalk,
 * adds the taps of each delay slot, keeps the strongest, applies offsets and back-off, and rounds.
 * Immutable.
 */
public final class DeviceMapping {
  /**
   * A computed run with at most this many taps, summed over its frames, is mapped in full before it
   * is played.
   */
  private static final long COMPUTED_TAPS_AHEAD = 1 << 16;

  /**
   * How many stored taps are checked before a run. A longer file is sampled in a few long, evenly
   * spread excerpts.
   */
  private static final long STORED_TAPS_AHEAD = 1 << 22;

  private static final int EXCERPTS_AHEAD = 16;

  private final DeviceLayout layout;
  private final Quantiser quantiser;
  private final double backOffDb;
  private final boolean reshapes;

  /** The back-off is the same for every link, so the ratios of their powers survive it. */
  public DeviceMapping(DeviceLayout layout, Quantiser quantiser, double backOffDb) {
    this.layout = layout;
    this.quantiser = quantiser;
    this.backOffDb = backOffDb;
    reshapes =
        backOffDb != 0
            || layout.tapsPerLink() != layout.sequence.tapsPerLink()
            || layout.routes.stream().anyMatch(Route::changesCoefficients)
            || !layout.maps.stream().allMatch(TapMap::isIdentity);
  }

  /** The frames before the mapping. */
  public FrameSequence sequence() {
    return layout.sequence;
  }

  /** Whether every coefficient passes unchanged. */
  public boolean isIdentity() {
    return !reshapes && quantiser.equals(Quantiser.EXACT);
  }

  public String numberFormat() {
    return quantiser.name();
  }

  /** The shape of a frame after the mapping. */
  public FrameShape shape() {
    return new FrameShape(layout.maps.size(), layout.tapsPerLink());
  }

  /** A worker that only maps, so it takes any frames and allocates nothing. */
  public Worker uncheckedWorker() {
    return new Worker(null);
  }

  /** A worker that is given the frames in order, from frame 0. */
  public Worker worker() {
    return new Worker(new PlayedLevelCheck(this, new PlayableRanges(this)));
  }

  /** The cost over blocks spread evenly through the sequence, or over all of a short one. */
  public MappingCost estimate() {
    Worker worker = worker();
    if (!isIdentity()) {
      int block = Math.min(64, sequence().blockFrames());
      long blocks = Math.max(8, Math.min(1000, (1 << 22) / sequence().shape().floats() / block));
      worker.sample(sequence().times().count(), block, blocks);
    }
    return worker.cost();
  }

  /** Whether the device's range is only assumed, because it has not been asked yet. */
  public boolean rangeIsAssumed() {
    return quantiser.rangeIsAssumed();
  }

  /**
   * Searches the sequence, before it is played, for a level that the device cannot play. The search
   * takes a bounded time and may overlook one; the {@link #worker} finds those during the run.
   */
  public Optional<String> foreseeProblem() {
    if (quantiser.equals(Quantiser.EXACT)) {
      return Optional.empty();
    }
    var ranges = new PlayableRanges(this);
    FrameSequence original = sequence().original();
    long frames = Math.min(original.times().count(), sequence().times().count());
    long tapsPerFrame = original.shape().floats() / 2;
    Optional<Profile> profile = original.profile();
    if (profile.isPresent()) {
      Optional<String> problem =
          describe(new PlannedLevelCheck(this, profile.get(), ranges).lookAhead());
      if (problem.isPresent() || frames > COMPUTED_TAPS_AHEAD / tapsPerFrame) {
        return problem;
      }
    }
    DeviceMapping unchanged = new DeviceMapping(layout.withFrames(original), quantiser, backOffDb);
    Worker worker = unchanged.new Worker(new PlayedLevelCheck(unchanged, ranges));
    long excerpt = Math.max(1, STORED_TAPS_AHEAD / EXCERPTS_AHEAD / tapsPerFrame);
    worker.sample(frames, excerpt, EXCERPTS_AHEAD);
    return worker.cost().problem();
  }

  /** What the mapping adds to a link's level: its offset, less the back-off. */
  double gainDb(int link) {
    return layout.routes.get(link).offsetDb() - backOffDb;
  }

  TapMap map(int link) {
    return layout.maps.get(link);
  }

  Quantiser quantiser() {
    return quantiser;
  }

  LevelTolerance tolerance() {
    return new LevelTolerance(layout.options.levelToleranceDb());
  }

  /** The earliest of the links' faults, in words. */
  private Optional<String> describe(@Nullable LevelFault[] ofLinks) {
    List<LevelFault> faults = Arrays.stream(ofLinks).filter(Objects::nonNull).toList();
    String others = faults.size() > 1 ? ". The problem affects " + faults.size() + " links" : "";
    double toleranceDb = layout.options.levelToleranceDb();
    return faults.stream()
        .min(Comparator.comparingLong(LevelFault::frame))
        .map(
            fault ->
                fault
                        .describe(quantiser.name(), toleranceDb, backOffDb)
                        .text(layout.options.wording())
                    + others);
  }

  /** Maps frames and adds up what it has cost. One thread at a time. */
  public final class Worker {
    private final TapMap[] maps = layout.maps.toArray(TapMap[]::new);
    private final @Nullable PairMixer[] mixers = new PairMixer[maps.length];

    /** How many floats of each link the device plays. */
    private final int[] keptFloats = new int[maps.length];

    /** And how many it has, with those that are dropped. */
    private final int[] slotFloats = new int[maps.length];

    private final int[] clippedTaps = new int[maps.length];

    private final boolean keepsPhase = quantiser.keepsPhase();
    private final float[] gains = new float[maps.length];
    private final float[] makeUpGains = new float[maps.length];
    private final double[] powers = new double[maps.length];
    private final double[] errors = new double[maps.length];
    private final int width = shape().floatsPerRow();
    private final float[] mixed = new float[sequence().shape().floatsPerRow()];

    /** The latest frame in its delay slots, before any is dropped or rounded. */
    private final float[] ideal = new float[sequence().shape().floats()];

    /** Whether a gain for each float is all that comes before the rounding. */
    private final boolean staysInPlace =
        width == mixed.length
            && layout.mixers.isEmpty()
            && layout.maps.stream().allMatch(TapMap::isIdentity);

    private final float[] gainOfFloat = new float[staysInPlace ? ideal.length : 0];
    private long clipped;
    private long samples;
    private long nextFrame;

    /** Null if levels are not checked. */
    private final @Nullable PlayedLevelCheck levels;

    private Worker(@Nullable PlayedLevelCheck levels) {
      this.levels = levels;
      for (int i = 0; i < maps.length; i++) {
        mixers[i] = layout.mixers.get(i);
        gains[i] = (float) Decibels.amplitudeRatio(gainDb(i));
        makeUpGains[i] = (float) maps[i].makeUpGain();
        keptFloats[i] = 2 * maps[i].keptCount();
        slotFloats[i] = 2 * maps[i].slotCount();
        if (staysInPlace) {
          Arrays.fill(gainOfFloat, i * width, i * width + keptFloats[i], gains[i]);
        }
      }
    }

    /** Maps count frames from raw[from] on to the start of out. */
    public void apply(float[] raw, int from, int count, float[] out) {
      for (int n = 0; n < count; n++, nextFrame++) {
        applyToFrame(raw, from + n * ideal.length, out, n * maps.length * width);
      }
    }

    private void applyToFrame(float[] raw, int frameAt, float[] out, int outAt) {
      if (staysInPlace) {
        System.arraycopy(raw, frameAt, ideal, 0, ideal.length);
        scale(ideal, gainOfFloat);
        System.arraycopy(ideal, 0, out, outAt, ideal.length);
      } else {
        for (int link = 0; link < maps.length; link++) {
          reshape(link, raw, frameAt, out, outAt + link * width);
        }
      }
      for (int link = 0, at = outAt; link < maps.length; link++, at += width) {
        clippedTaps[link] = quantiser.quantise(out, at, at + keptFloats[link]);
      }
      for (int link = 0; levels != null && link < maps.length; link++) {
        measure(levels, link, out, outAt + link * width);
      }
    }

    /**
     * What {@link #reshape} comes to if all taps stay in their places, in a loop that is
     * vectorised.
     */
    private static void scale(float[] values, float[] factors) {
      for (int i = 0; i < values.length; i++) {
        // Adding to 0 leaves no zero negative.
        values[i] = 0 + factors[i] * values[i];
      }
    }

    private void reshape(int link, float[] raw, int frameAt, float[] out, int at) {
      PairMixer mixer = mixers[link];
      int idealAt = link * mixed.length;
      if (mixer == null) {
        maps[link].add(raw, frameAt + idealAt, gains[link], ideal, idealAt);
      } else {
        mixer.mix(raw, frameAt, mixed);
        maps[link].add(mixed, 0, gains[link], ideal, idealAt);
      }
      for (int i = 0; i != width; i++) {
        out[at + i] = i < keptFloats[link] ? makeUpGains[link] * ideal[idealAt + i] : 0;
      }
    }

    public MappingCost cost() {
      PlayedLevelCheck judged = Objects.requireNonNull(levels);
      double worst = 0;
      for (int i = 0; i < maps.length; i++) {
        worst = Math.max(worst, powers[i] > 0 ? errors[i] / powers[i] : 0);
      }
      TapMap mostChanged =
          Collections.max(
              layout.maps,
              Comparator.comparingDouble(
                  map -> Math.abs(map.spreadBeforeNs() - map.spreadAfterNs())));
      return new MappingCost(
          quantiser.name(),
          quantiser.keepsPhase(),
          backOffDb,
          layout.routes.stream()
              .filter(Route::cancelsCrosstalk)
              .map(Route::peakGainDb)
              .max(Double::compare)
              .orElse(null),
          worst > 0 ? Decibels.ofPowerRatio(worst) : null,
          clipped,
          samples,
          layout.maps.stream().mapToDouble(TapMap::droppedShare).max().orElseThrow(),
          layout.maps.stream().mapToDouble(TapMap::largestShiftNs).max().orElseThrow(),
          mostChanged.spreadBeforeNs(),
          mostChanged.spreadAfterNs(),
          layout.options.levelToleranceDb(),
          judged.deepFadeShare(),
          judged.blockedLevelDb(),
          describe(judged.faults()).orElse(null));
    }

    /**
     * Maps about the given number of excerpts, spread evenly through the first {@code frames}
     * frames. If the excerpts would overlap, it maps all those frames.
     */
    private void sample(long frames, long excerptFrames, long excerpts) {
      int block = (int) Math.min(excerptFrames, sequence().blockFrames());
      FrameSource source = sequence().open();
      float[] raw = new float[block * sequence().shape().floats()];
      float[] mapped = new float[block * shape().floats()];
      for (long first = 0; first < frames; first += Math.max(excerptFrames, frames / excerpts)) {
        long end = Math.min(frames, first + excerptFrames);
        for (nextFrame = first; nextFrame < end; ) {
          int count = (int) Math.min(block, end - nextFrame);
          source.render(nextFrame, count, raw);
          apply(raw, 0, count, mapped);
        }
      }
    }

    /** Holds a link's rounded taps against the ideal ones. */
    private void measure(PlayedLevelCheck check, int link, float[] out, int at) {
      int idealAt = link * mixed.length;
      int outside = clippedTaps[link];
      int kept = keptFloats[link];
      double keptPower = 0;
      double playedPower = 0;
      double error = 0;
      for (int i = 0; i != kept; i += 2) {
        double idealImaginary = ideal[idealAt + i + 1];
        double idealReal = ideal[idealAt + i];
        double imaginary = out[at + i + 1];
        double real = out[at + i];
        double power = square(idealReal) + square(idealImaginary);
        double played = square(real) + square(imaginary);
        keptPower += power;
        playedPower += played;
        error +=
            keepsPhase
                ? square(real - idealReal) + square(imaginary - idealImaginary)
                : square(Math.sqrt(played) - Math.sqrt(power));
      }
      double droppedPower = power(ideal, idealAt + kept, idealAt + slotFloats[link]);
      powers[link] += keptPower + droppedPower;
      errors[link] += error + droppedPower;
      check.add(link, nextFrame, square(makeUpGains[link]) * keptPower, playedPower, outside > 0);
      if (keptPower == 0 && droppedPower > 0) {
        check.addDropped(link, nextFrame, droppedPower);
      }
      clipped += keptPower > 0 ? outside : 0;
      samples += kept / 2;
    }
  }

  /** The summed power of taps, given as pairs of real and imaginary part. */
  static double power(float[] values, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += square(values[i]);
    }
    return sum;
  }

  private static double square(double value) {
    return value * value;
  }
}
