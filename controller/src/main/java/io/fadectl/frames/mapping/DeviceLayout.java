package io.fadectl.frames.mapping;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.FrameRange;
import io.fadectl.device.Limits;
import io.fadectl.device.LinkId;
import io.fadectl.device.Quantiser;
import io.fadectl.device.Rates;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.LinkDescription;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Quantity;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A sequence's links laid out on a device's channels and delay slots: the first half of a mapping.
 */
public final class DeviceLayout {
  /** If even the first tap comes later than this, the delay is that of the whole link. */
  private static final double LATEST_ECHO_NS = 1e7;

  final FrameSequence sequence;
  final List<Route> routes;
  final List<TapMap> maps;

  /** By position, for the channels that do not just play their own link. */
  final Map<Integer, PairMixer> mixers;

  final MappingOptions options;
  private final Limits limits;
  private final int tapsPerLink;

  /**
   * Throws an {@link InputException} if the device's limits are exceeded. Its message names a value
   * that would work.
   */
  public DeviceLayout(
      FrameSequence sequence, List<Route> routes, Limits limits, MappingOptions options) {
    this.sequence = sequence;
    this.routes = routes;
    this.options = options;
    this.limits = limits;
    checkChannels();
    checkRate();
    if (Double.isInfinite(limits.delayGridNs())) {
      IntStream.range(0, sequence.links().size()).forEach(this::refuseLinkDelay);
    }
    maps = sequence.links().stream().map(link -> new TapMap(link, limits, options)).toList();
    mixers = PairMixer.of(sequence, routes, maps);
    tapsPerLink = maps.stream().mapToInt(TapMap::keptCount).max().orElseThrow();
  }

  /** The same layout for other frames of the same links. */
  DeviceLayout withFrames(FrameSequence frames) {
    return new DeviceLayout(frames, routes, limits, options);
  }

  public int tapsPerLink() {
    return tapsPerLink;
  }

  /** The run as the device will see it. */
  public RunSetup setup(SafeState safeState, long leadNs, long reconnectNs) {
    List<RunSetup.Path> paths = IntStream.range(0, maps.size()).mapToObj(this::path).toList();
    FrameTimes times = sequence.times();
    return new RunSetup(
        sequence.carrierHz(),
        times.startNs(),
        times.period(),
        new FrameRange(0, times.count()),
        paths,
        tapsPerLink,
        safeState,
        leadNs,
        reconnectNs);
  }

  /**
   * By how much all links must be attenuated to keep the strongest link's peaks within full scale.
   */
  public double backOffDb(Quantiser quantiser) {
    double peak = 0;
    for (int link = 0; link < maps.size(); link++) {
      double offset = Decibels.amplitudeRatio(routes.get(link).offsetDb());
      PairMixer mixer = mixers.get(link);
      double headroomDb = options.headroomDb();
      double own = mixer == null ? maps.get(link).peak(headroomDb) : mixer.peak(maps, headroomDb);
      peak = Math.max(peak, own * offset);
    }
    // A whole number of hundredths, so that the figure in the report is the one that was applied.
    return Math.max(
        0, Math.ceil(200 * Decibels.ofPowerRatio(peak / quantiser.fullScale()) - 1e-6) / 100);
  }

  private RunSetup.Path path(int link) {
    String name = sequence.links().get(link).name();
    return new RunSetup.Path(name, routes.get(link).channel(), maps.get(link).delaysNs());
  }

  private void checkChannels() {
    if (routes.size() > limits.channels()) {
      List<LinkId> ids = sequence.linkIds();
      String example =
          ids.stream().filter(LinkId::isPair).findFirst().map(pair -> ", as in " + pair).orElse("");
      throw new InputException(
          Message.of("there are %s and the device plays %s", LinkId.count(ids), limits.channels())
              .remedy("pick at most that many with %s%s", Setting.LINKS, example)
              .remedy("share them out with %s", Setting.BENCH));
    }
    Set<Integer> taken = new HashSet<>();
    for (Route route : routes) {
      if (!taken.add(route.channel())) {
        throw new InputException(
            "channel "
                + route.channel()
                + " has two links, but this device's channels pass one direction; give"
                + " each link its own");
      }
    }
    int highest = routes.stream().mapToInt(Route::channel).max().orElseThrow();
    if (highest > limits.channels()) {
      throw new InputException(
          "there is no channel " + highest + "; the device has 1 to " + limits.channels());
    }
  }

  private void checkRate() {
    double rateHz = sequence.times().period().hz();
    if (rateHz > limits.updateRateHz()) {
      throw Rates.tooHigh(rateHz, limits.updateRateHz(), sequence.carrierHz());
    }
  }

  /**
   * A device with one flat path adds the echoes up, but a delay of the whole link would be lost.
   */
  private void refuseLinkDelay(int position) {
    LinkDescription link = sequence.links().get(position);
    double firstNs = link.firstDelayNs();
    long statedNs =
        sequence.profile().map(p -> p.links().get(position).delays().linkDelayNs()).orElse(0L);
    if (statedNs > 0 || firstNs > LATEST_ECHO_NS) {
      throw new InputException(
          "link %s has a delay of %s, and this device cannot delay a signal; leave the delay out, or use emulate"
              .formatted(link.name(), Quantity.TIME.format(firstNs)));
    }
  }
}
