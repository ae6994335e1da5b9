package io.fadectl.iq;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.fadectl.InputException;
import io.fadectl.device.Noise;
import io.fadectl.formats.samples.SampleDescription;
import io.fadectl.formats.samples.SampleFile;
import io.fadectl.iq.filter.ReceiverFilter;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.ports.Joint;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.iq.ports.ZeroMqPort;
import io.fadectl.iq.taps.TapSegments;
import io.fadectl.iq.taps.TapSource;
import io.fadectl.model.numerics.WindowedSinc;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Which links join which radios, and at what sample rate: all that is checked before any I/O. */
final class RadioLinks {
  /** Each link or antenna pair needs a filter at the sample rate, and up to 1 MiB of queue. */
  private static final int MAX_LINKS = 1024;

  final TapSource taps;
  final List<Radio> radios;
  final IqOptions options;
  final InputFiles files;
  final AntennaPorts antennas;
  final double sampleRateHz;

  /** In samples; 0 if every delay is a whole number of samples, and none is negative. */
  final int latency;

  private final List<TapSource.Link> links;
  private final IqLog log;

  private final List<Feed> feeds;

  RadioLinks(TapSource taps, List<Radio> radios, IqOptions options, IqLog log) {
    this.taps = taps;
    this.radios = radios;
    this.options = options;
    this.log = log;
    links = taps.links();
    files = new InputFiles(radios);
    sampleRateHz = files.sampleRateHz(options.sampleRateHz());
    antennas = new AntennaPorts(links, radios, (radio, side, cause) -> new InputException(cause));
    if (antennas.used.size() > MAX_LINKS) {
      throw new InputException(
          "these radios have %s links or antenna pairs, and the limit is %s"
              .formatted(antennas.used.size(), MAX_LINKS));
    }
    feeds = groupIntoFeeds();
    radios.forEach(this::checkOscillator);
    checkMemory();
    feeds.forEach(this::checkSpan);
    feeds.stream().flatMap(feed -> flatness(feed).stream()).distinct().forEach(log::warn);
    boolean looksAhead =
        feeds.stream()
            .flatMap(feed -> feed.filterDelaysSamples().stream())
            .anyMatch(d -> WindowedSinc.firstLag(d) < 0 || !WindowedSinc.isOnGrid(d));
    latency = looksAhead ? WindowedSinc.LOOK_AHEAD : 0;
    if (latency > 0
        && removesLatency()
        && radios.stream().filter(RadioLinks::answers).count() > 1) {
      log.warn(
          "--latency remove keeps back the last "
              + latency
              + " samples of what has been sent, so radios in lock step will wait for ever unless"
              + " they send ahead of what they have received");
    }
  }

  List<Feed> into(Radio receiver) {
    return feeds.stream().filter(feed -> feed.receiver().equals(receiver)).toList();
  }

  List<Feed> from(Antenna sender) {
    return feeds.stream().filter(feed -> feed.sender().equals(sender)).toList();
  }

  /** Noise that a controller asks for at one antenna, with the sender that it refers to. */
  record AskedNoise(Antenna sender, Antenna receiver, Noise noise) {}

  List<AskedNoise> askedNoise(Radio receiver) {
    Map<String, Noise> byLink = taps.noise();
    return into(receiver).stream()
        .flatMap(feed -> feed.links().stream())
        .filter(link -> byLink.containsKey(links.get(link).name()))
        .map(
            link ->
                new AskedNoise(
                    antenna(link, Side.IN),
                    antenna(link, Side.OUT),
                    requireNonNull(byLink.get(links.get(link).name()))))
        .toList();
  }

  /** The radios that hear a sender. */
  List<Radio> receiversOf(Radio sender) {
    Set<Radio> hearing =
        feeds.stream()
            .filter(feed -> feed.sender().radio().equals(sender))
            .map(Feed::receiver)
            .collect(toSet());
    return radios.stream().filter(hearing::contains).toList();
  }

  /** The mean power gain from a feed's antenna to one of its receiver's, averaged over those. */
  double gain(Feed feed) {
    return feed.links().stream().mapToDouble(link -> links.get(link).gain()).sum()
        / feed.receiver().out().size();
  }

  /** The power gain of the live changes to what a receiver gets from a sender, at a sample. */
  double liveGain(Radio sender, Radio receiver, long sample) {
    long elapsedNs = Math.round(sample * 1e9 / sampleRateHz);
    double changed = 0;
    double unchanged = 0;
    for (Feed feed : into(receiver)) {
      for (int link : feed.sender().radio().equals(sender) ? feed.links() : List.<Integer>of()) {
        changed += links.get(link).gain() * taps.liveGain(link, elapsedNs);
        unchanged += links.get(link).gain();
      }
    }
    return changed / unchanged;
  }

  /**
   * Whether any input is a ZeroMQ stream. That has no end, at which the filter's last samples could
   * be flushed out.
   */
  boolean isEndless() {
    return radios.stream().anyMatch(radio -> hasZeroMq(radio.in()));
  }

  /** What it takes to go on with the streams of an earlier emulation. */
  Joint.Wiring forJoint() {
    double longestDelay =
        feeds.stream().mapToDouble(feed -> Collections.max(feed.delaysSamples())).max().orElse(0);
    return new Joint.Wiring(
        feeds.stream()
            .filter(feed -> feed.sender().port() instanceof ZeroMqPort)
            .map(
                feed ->
                    new Joint.Route(
                        feed.sender().radio().node(),
                        feed.sender().index(),
                        feed.receiver().node()))
            .toList(),
        // A delay between samples reaches as far back from the later one as ahead from the earlier.
        (long) Math.ceil(Math.max(0, longestDelay))
            + (latency == 0 ? 0 : latency + WindowedSinc.LOOK_AHEAD + 1),
        sampleRateHz);
  }

  boolean removesLatency() {
    return options.latency().map(IqOptions.Latency.REMOVE::equals).orElse(!isEndless());
  }

  /** The filter for some of the feeds into one radio. */
  ReceiverFilter filter(List<Feed> some) {
    List<Integer> positions = some.stream().flatMap(feed -> feed.links().stream()).toList();
    Iterator<TapSegments> segments = taps.open(positions, sampleRateHz, log::warn).iterator();
    List<ReceiverFilter.Input> inputs = new ArrayList<>();
    for (Feed feed : some) {
      List<ReceiverFilter.Pair> pairs = new ArrayList<>();
      for (int link : feed.links()) {
        pairs.add(new ReceiverFilter.Pair(segments.next(), antenna(link, Side.OUT).index()));
      }
      inputs.add(new ReceiverFilter.Input(feed.filterDelaysSamples(), pairs));
    }
    return new ReceiverFilter(inputs, some.get(0).receiver().out().size(), latency);
  }

  /** The metadata for a receiver's output files, such as the sample rate. */
  SampleDescription description(Radio radio) {
    List<SampleFile> sources =
        into(radio).stream()
            .flatMap(feed -> files.of(feed.sender().port()).stream())
            .distinct()
            .toList();
    return new SampleDescription(
        sampleRateHz, taps.carrierHz(), sources, removesLatency() ? 0 : latency);
  }

  private List<Feed> groupIntoFeeds() {
    record Shared(Antenna sender, Radio receiver, List<Double> delaysNs) {}
    Map<Shared, List<Integer>> groups = new LinkedHashMap<>();
    for (int link : antennas.used) {
      var shared =
          new Shared(
              antenna(link, Side.IN), antenna(link, Side.OUT).radio(), links.get(link).delaysNs());
      groups.computeIfAbsent(shared, unused -> new ArrayList<>()).add(link);
    }
    List<Feed> all = new ArrayList<>();
    groups.forEach(
        (shared, members) ->
            all.add(
                new Feed(
                    shared.sender(),
                    shared.receiver(),
                    shared.delaysNs().stream()
                        .map(delayNs -> delayNs * sampleRateHz / 1e9)
                        .toList(),
                    members)));
    return all;
  }

  private Antenna antenna(int link, Side side) {
    return antennas.at(links.get(link).id(), side);
  }

  /** Whether what a radio sends may depend on what it has received. */
  private static boolean answers(Radio radio) {
    return hasZeroMq(radio.in()) && hasZeroMq(radio.out());
  }

  private static boolean hasZeroMq(List<SamplePort> ports) {
    return ports.stream().anyMatch(ZeroMqPort.class::isInstance);
  }

  private void checkOscillator(Radio radio) {
    if (Math.abs(radio.oscillatorHz()) >= sampleRateHz / 2) {
      throw new InputException(
          radio.label() + ": its frequency offset must be less than half the sample rate");
    }
  }

  private void checkMemory() {
    LongSummaryStatistics samples = feeds.stream().mapToLong(Feed::bulkSamples).summaryStatistics();
    double bytes = 2.0 * Float.BYTES * samples.getSum();
    if (samples.getMax() > BulkDelay.MAX_SAMPLES
        || bytes > Runtime.getRuntime().maxMemory() / 2.0) {
      throw new InputException(
          "the samples that are under way in the links' delays need %s MB, which is too much; use a lower sample rate, or give Java twice that with -Xmx"
              .formatted(Math.round(bytes / 1e6)));
    }
  }

  private void checkSpan(Feed feed) {
    double longest = Collections.max(feed.filterDelaysSamples());
    if (longest > ReceiverFilter.MAX_DELAY_SAMPLES) {
      throw new InputException(
          "link %s has taps that span %s samples, and the limit is %s; use a lower sample rate"
              .formatted(linkName(feed), Math.round(longest), ReceiverFilter.MAX_DELAY_SAMPLES));
    }
  }

  /** A warning, if all taps lie within one sample, so that the link acts as a flat one. */
  private Optional<String> flatness(Feed feed) {
    double span = Collections.max(feed.delaysSamples()) - Collections.min(feed.delaysSamples());
    if (span == 0 || span >= 0.999) {
      return Optional.empty();
    }
    return Optional.of(
        "a sample rate of %s is too low for the delays of link %s: they lie within %s of a sample, so it fades almost flat; they begin to show at %s"
            .formatted(
                Quantity.FREQUENCY.format(sampleRateHz),
                linkName(feed),
                Numbers.format(span, 2),
                Quantity.FREQUENCY.format(sampleRateHz / span, 3)));
  }

  private String linkName(Feed feed) {
    TapSource.Link first = links.get(feed.links().get(0));
    return first.id().isPair() ? first.id().whole().toString() : first.name();
  }
}
