package io.fadectl.measure.validation;

import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.device.FrameShape;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.SoundingSidecar;
import io.fadectl.formats.taps.CaptureFile;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.model.Channel;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.Link;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.LinkState;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.model.kernel.Renderer;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.run.recording.RunHistory;
import io.fadectl.text.Json;
import io.fadectl.time.Period;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/**
 * A channel as it was generated, recorded, captured or sounded, to be compared with a profile.
 *
 * @param links the profile's, in the order of the data
 * @param toneOffsetsHz empty if the columns are taps
 * @param scanS how long after a sample's first link its last was measured
 * @param timeNs the channel time of a sample
 * @param gainDb the gain that the data is expected to have on top of the profile's
 * @param missingFrames that the device did not play
 */
public record ObservedChannel(
    String description,
    List<Link> links,
    int samples,
    int columns,
    double intervalS,
    List<Double> toneOffsetsHz,
    double scanS,
    IntToLongFunction timeNs,
    double gainDb,
    long missingFrames,
    boolean generated,
    Loader loader) {

  /** More adds nothing to the statistics but time. */
  private static final int MAX_VALUES_PER_LINK = 1 << 23;

  /** Fetches one link. Any thread may call it. */
  public interface Loader {
    /** Ordered [sample][column][real, imaginary]. */
    float[] values(int link);
  }

  /** What was done live to a link at a sample. */
  private interface LiveAdjustments {
    LinkAdjustment at(int link, int sample);
  }

  /** The fast fading alone, without propagation and timeline. */
  public static ObservedChannel generated(Profile profile) {
    List<Link> links = profile.links().stream().map(Link::steady).toList();
    FrameTimes times = profile.times();
    int columns = profile.channel().shape().taps();
    int samples = (int) Math.min(times.count(), MAX_VALUES_PER_LINK / columns);
    return new ObservedChannel(
        "generated from the profile" + cut(samples, times.count()),
        links,
        samples,
        columns,
        times.period().ns() / 1e9,
        List.of(),
        0,
        times::timeNs,
        0,
        0,
        true,
        link -> taps(profile.seed(), links.get(link), samples, columns, times::timeNs));
  }

  /** A taps file, or a sounding, which is known by its sidecar. Planned slow gain is taken out. */
  public static ObservedChannel read(MeasuredArray file, Profile profile) {
    if (!file.isComplex()) {
      throw new InputException(
          file.path() + ": validate needs complex values; 'fit' takes magnitudes");
    }
    int samples = (int) Math.min(file.rows(), MAX_VALUES_PER_LINK / file.columns());
    Loader loader = link -> load(file, link, samples);
    Optional<SoundingSidecar> sidecar = SoundingSidecar.read(file);
    ObservedChannel whole =
        sidecar.isPresent()
            ? sounding(file, sidecar.get(), profile, samples, loader)
            : capture(file, profile, samples, loader);
    return whole.withoutSlowGain(profile.channel(), (link, sample) -> LinkAdjustment.NORMAL);
  }

  /**
   * A recording's frames. Planned slow gain and losses that were added live are taken out.
   *
   * @param profile with the recording's links, in its order, and with the times that it played
   */
  public static ObservedChannel recorded(RunHistory run, Profile profile) {
    FrameSequence frames = run.frames();
    int taps = profile.channel().shape().taps();
    if (frames.tapsPerLink() != taps) {
      throw new InputException(
          "%s has %s per link, and the profile has %s"
              .formatted(frames.name(), Words.count(frames.tapsPerLink(), "tap"), taps));
    }
    FrameTimes times = profile.times();
    int samples = (int) Math.min(frames.times().count(), MAX_VALUES_PER_LINK / taps);
    long missed = 0;
    for (RunHistory.Gap gap : run.gaps()) {
      long fromNs = Math.max(gap.fromNs(), run.times().startNs());
      long toNs = Math.min(gap.toNs(), run.times().endNs());
      missed += times.period().countBefore(toNs - fromNs);
    }
    return new ObservedChannel(
            "recorded in " + frames.name() + cut(samples, frames.times().count()),
            profile.links(),
            samples,
            taps,
            times.period().ns() / 1e9,
            List.of(),
            0,
            times::timeNs,
            0,
            missed,
            false,
            link -> load(frames, link, samples))
        .withoutSlowGain(profile.channel(), run::liveAdjustment);
  }

  public boolean isSounding() {
    return !toneOffsetsHz.isEmpty();
  }

  /** Every how many samples a link's statistics need one: 8 to 16 in a Doppler period. */
  int stride(Link link) {
    double stride = LinkSeries.LAG_STEP / (link.doppler().fasterHz() * intervalS);
    return (int) Math.max(1, Math.min(samples, stride));
  }

  /**
   * Other values at every stride-th of these instants, at unit gain, on some tones if it has any.
   */
  ObservedChannel resampled(List<Link> rows, int stride, List<Double> tonesHz, Loader values) {
    return new ObservedChannel(
        description,
        rows,
        (samples + stride - 1) / stride,
        isSounding() ? tonesHz.size() : columns,
        intervalS * stride,
        tonesHz,
        scanS,
        sample -> timeNs.applyAsLong(sample * stride),
        0,
        0,
        generated,
        values);
  }

  /** The generated taps of one link, at any instants, padded with zeros. */
  static float[] taps(long seed, Link link, int samples, int columns, IntToLongFunction timeNs) {
    Renderer renderer = new Renderer(new Channel(seed, List.of(link)));
    int width = 2 * link.delays().size();
    float[] frames = new float[width * samples];
    Optional<FrameTimes> regular = regular(samples, timeNs);
    if (regular.isPresent()) {
      renderer.render(regular.get(), 0, samples, frames);
    } else {
      var everyNanosecond = new FrameTimes(0, Period.ofNs(1), Long.MAX_VALUE);
      float[] frame = new float[width];
      for (int i = 0; i < samples; i++) {
        renderer.render(everyNanosecond, timeNs.applyAsLong(i), 1, frame);
        System.arraycopy(frame, 0, frames, i * width, width);
      }
    }
    if (width == 2 * columns) {
      return frames;
    }
    float[] values = new float[2 * samples * columns];
    for (int i = 0; i < samples; i++) {
      System.arraycopy(frames, i * width, values, 2 * i * columns, width);
    }
    return values;
  }

  /** The instants as frames, which are far cheaper to compute, if only rounding sets them apart. */
  private static Optional<FrameTimes> regular(int samples, IntToLongFunction timeNs) {
    long startNs = timeNs.applyAsLong(0);
    long spanNs = timeNs.applyAsLong(samples - 1) - startNs;
    if (samples < 2 || spanNs < samples) {
      return Optional.empty();
    }
    return Optional.of(new FrameTimes(startNs, new Period(spanNs, samples - 1), samples))
        .filter(
            times ->
                IntStream.range(0, samples)
                    .allMatch(i -> Math.abs(times.timeNs(i) - timeNs.applyAsLong(i)) <= 2));
  }

  private static String cut(int samples, long all) {
    return samples < all
        ? "; the other " + Words.count(all - samples, "sample") + " were not looked at"
        : "";
  }

  private ObservedChannel withoutSlowGain(Channel channel, LiveAdjustments live) {
    return new ObservedChannel(
        description,
        links.stream().map(Link::steady).toList(),
        samples,
        columns,
        intervalS,
        toneOffsetsHz,
        scanS,
        timeNs,
        gainDb,
        missingFrames,
        generated,
        link -> withoutSlowGain(channel, link, live));
  }

  private float[] withoutSlowGain(Channel channel, int position, LiveAdjustments live) {
    Link link = links.get(position);
    float[] values = loader.values(position);
    var states = new LinkState.Reader(channel, link);
    for (int sample = 0; sample < samples; sample++) {
      LinkAdjustment adjustment = live.at(position, sample);
      if (link.isSteady() && adjustment.equals(LinkAdjustment.NORMAL)) {
        continue;
      }
      LinkState state = states.at(timeNs.applyAsLong(sample), adjustment);
      if (state.condition().blocked() || state.condition().forcing() != ForcedFading.Word.AUTO) {
        throw new InputException(
            (adjustment.equals(LinkAdjustment.NORMAL) ? "the timeline" : "an adjustment")
                + " blocks or forces link "
                + link.name()
                + " at "
                + Quantity.formatNs(timeNs.applyAsLong(sample))
                + ", so no single distribution describes it; use other links or times");
      }
      float scale = (float) Decibels.amplitudeRatio(-state.meanGainDb() - link.pathLossDb());
      for (int i = 2 * sample * columns; i < 2 * (sample + 1) * columns; i++) {
        values[i] *= scale;
      }
    }
    return values;
  }

  private static ObservedChannel capture(
      MeasuredArray file, Profile profile, int samples, Loader loader) {
    int taps = profile.channel().shape().taps();
    if (file.columns() > 1 && file.columnAxis().equals(Optional.of(ArrayAxis.TONE))) {
      throw new InputException(
          file.path()
              + " has tones, which validate takes only from a sounding with its sidecar; 'fit'"
              + " needs none");
    }
    if (file.links() != profile.links().size() || file.columns() != taps) {
      throw new InputException(
          "%s: its shape is [%s, %s, %s], and the profile's taps have [frames, %s, %s]"
                  .formatted(
                      file.path(),
                      file.rows(),
                      file.links(),
                      file.columns(),
                      profile.links().size(),
                      taps)
              + "; give the same --links or the order of --axes, or, for a sounding, put its"
              + " sidecar beside it");
    }
    Path gapsPath = CaptureFile.sidecar(file.path());
    JsonNode gaps = Files.isRegularFile(gapsPath) ? Json.read(gapsPath) : Json.object();
    JsonNode global = file.metadata().path("global");
    double startS = global.path("fadectl:start_s").asDouble(profile.startNs() / 1e9);
    if (startS != profile.startNs() / 1e9) {
      throw new InputException(
          file.path()
              + " begins at another time; give --start "
              + Numbers.format(startS, 15)
              + "s");
    }
    double rateHz =
        gaps.path("update_rate_hz")
            .asDouble(1 / file.intervalS().orElse(1 / profile.period().hz()));
    // Times that a table prints are rounded, and a stated rate is not.
    double tolerance = gaps.isEmpty() && global.isEmpty() ? 1e-3 : 1e-6;
    if (Math.abs(rateHz / profile.period().hz() - 1) > tolerance) {
      throw new InputException(
          file.path()
              + " was captured at another rate; give --rate "
              + Numbers.format(rateHz, 12)
              + "Hz");
    }
    FrameTimes times = profile.times();
    return new ObservedChannel(
        "captured in " + file.path() + cut(samples, file.rows()),
        inOrderOf(file, profile),
        samples,
        taps,
        1 / profile.period().hz(),
        List.of(),
        0,
        times::timeNs,
        0,
        gaps.path("frames_missed").asLong(),
        false,
        loader);
  }

  /** A file that has the profile's names may have them in any order. */
  private static List<Link> inOrderOf(MeasuredArray file, Profile profile) {
    Map<String, Link> byName = profile.links().stream().collect(toMap(Link::name, link -> link));
    List<String> names = file.series().stream().map(MeasuredArray.Series::name).toList();
    return byName.keySet().equals(Set.copyOf(names))
        ? names.stream().map(byName::get).toList()
        : profile.links();
  }

  private static ObservedChannel sounding(
      MeasuredArray file, SoundingSidecar sidecar, Profile profile, int samples, Loader loader) {
    Map<String, Link> byName = profile.links().stream().collect(toMap(Link::name, link -> link));
    List<Link> links = new ArrayList<>();
    for (String name : sidecar.links()) {
      Link link = byName.get(name);
      if (link == null) {
        throw new InputException(file.path() + ": the profile has no link " + Words.quote(name));
      }
      links.add(link);
    }
    return new ObservedChannel(
        "sounded in " + file.path() + cut(samples, file.rows()),
        links,
        samples,
        file.columns(),
        sidecar.intervalS().orElse(1),
        sidecar.frequenciesHz().stream().map(hz -> hz - profile.carrierHz()).toList(),
        sidecar.scanS(),
        sample -> Math.max(0, Math.round(sidecar.timesS().get(sample) * 1e9)),
        -sidecar.backOffDb(),
        0,
        false,
        loader);
  }

  private static float[] load(FrameSequence frames, int link, int samples) {
    FrameShape shape = frames.shape();
    FrameSource source = frames.open();
    float[] frame = new float[shape.floats()];
    float[] values = new float[samples * shape.floatsPerRow()];
    for (int i = 0; i < samples; i++) {
      source.render(i, 1, frame);
      System.arraycopy(
          frame, shape.offset(link, 0), values, i * shape.floatsPerRow(), shape.floatsPerRow());
    }
    return values;
  }

  private static float[] load(MeasuredArray file, int link, int samples) {
    float[] values = new float[2 * samples * file.columns()];
    for (int i = 0; i < values.length / 2; i++) {
      values[2 * i] = (float) file.real(i / file.columns(), link, i % file.columns());
      values[2 * i + 1] = (float) file.imaginary(i / file.columns(), link, i % file.columns());
      if (!Float.isFinite(values[2 * i] + values[2 * i + 1])) {
        throw new InputException(
            "%s: link %s is not a finite number at time sample %s"
                .formatted(file.path(), link, i / file.columns()));
      }
    }
    return values;
  }
}
