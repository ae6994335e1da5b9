package io.fadectl.profile;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import io.fadectl.device.LinkId;
import io.fadectl.device.Rates;
import io.fadectl.device.Topology;
import io.fadectl.model.Channel;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.Link;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.motion.Mobility;
import io.fadectl.model.motion.Room;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.levels.LevelLogs;
import io.fadectl.text.TextFile;
import io.fadectl.time.Period;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A network and its channel as a profile describes them, with every default and named file
 * resolved. Immutable.
 *
 * @param name what messages call it
 * @param modelVersion the profile's "version", which picks the model
 * @param period the spacing of frames
 * @param startNs the channel time of the first frame
 * @param links ordered by sender, then by receiver
 * @param notes by the name of the link; links without notes are left out
 */
public record Profile(
    String name,
    int modelVersion,
    long seed,
    double carrierHz,
    Period period,
    long startNs,
    long durationNs,
    Optional<Room> room,
    List<Node> nodes,
    List<Link> links,
    ProfileTexts sources,
    Map<String, LinkNotes> notes) {

  /** 100,000 hours: the limit of a start or a duration. */
  public static final long MAX_TIME_NS = 360_000_000_000_000_000L;

  public static final int MAX_TAPS_PER_FRAME = 1 << 22;
  public static final double DEFAULT_CARRIER_HZ = 3.8e9;

  public Profile {
    nodes = List.copyOf(nodes);
    links = List.copyOf(links);
    notes = Map.copyOf(notes);
  }

  /** Reads a profile from a file or, if there is none, the shipped profile of that name. */
  public static Profile load(String pathOrName, Consumer<String> warnings) {
    Path path = ProfileFolder.path(pathOrName);
    return read(ShippedFiles.ownOrShippedProfile(path, warnings), ProfileFolder.of(path, warnings));
  }

  /** Reads a profile whose fading tables and delay profiles, unless shipped, are in the folder. */
  public static Profile read(TextFile file, ProfileFolder folder) {
    return ProfileReader.read(file, folder, Optional.empty(), LinkSettings.NONE);
  }

  /** The period of an update rate such as "1 kHz". */
  public static Period parseRate(String text) {
    return Period.ofHz(Quantity.FREQUENCY.parse(text, 0.001, 1e8));
  }

  public static long parseSeed(String text) {
    return Numbers.parseWhole(text, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  /** A carrier such as "3.8 GHz", in hertz. */
  public static double parseCarrier(String text) {
    return Quantity.FREQUENCY.parse(text, 1e6, 1e12);
  }

  /** The width of a signal's or a noise's band, such as "80 MHz", in hertz. */
  public static double parseBandwidth(String text) {
    return Quantity.FREQUENCY.parse(text, 1, 1e11);
  }

  /** Random walks follow the seed, so a profile that has any is read again. */
  public Profile withSeed(long newSeed) {
    if (newSeed == seed || nodes.stream().noneMatch(Node::walksAtRandom)) {
      return with(newSeed, period, startNs, durationNs, nodes, links);
    }
    Profile again = sources.read(Optional.of(newSeed), LinkSettings.NONE);
    Map<LinkId, Link> byId = again.links.stream().collect(toMap(Link::id, link -> link));
    List<Link> moved =
        links.stream().map(link -> link.withMotionOf(requireNonNull(byId.get(link.id())))).toList();
    return with(newSeed, period, startNs, durationNs, again.nodes, moved);
  }

  public Profile withTimes(long newStartNs, long newDurationNs, Period newPeriod) {
    return with(seed, newPeriod, newStartNs, newDurationNs, nodes, links);
  }

  public Profile withLinks(List<Link> someLinks) {
    return with(seed, period, startNs, durationNs, nodes, someLinks);
  }

  public Profile withSignalBandwidths(Function<Link, Optional<Double>> hz) {
    Map<String, LinkNotes> all = new HashMap<>(notes);
    links.forEach(link -> all.put(link.name(), notes(link).withSignalBandwidth(hz.apply(link))));
    all.values().removeIf(LinkNotes.NONE::equals);
    return new Profile(
        name,
        modelVersion,
        seed,
        carrierHz,
        period,
        startNs,
        durationNs,
        room,
        nodes,
        links,
        sources,
        all);
  }

  private Profile with(
      long seed, Period period, long startNs, long durationNs, List<Node> nodes, List<Link> links) {
    return new Profile(
        name,
        modelVersion,
        seed,
        carrierHz,
        period,
        startNs,
        durationNs,
        room,
        nodes,
        links,
        sources,
        notes);
  }

  public Channel channel() {
    return new Channel(seed, links);
  }

  public Topology topology() {
    return new Topology(
        nodes.stream()
            .sorted(Comparator.comparing(node -> !node.antennas().baseStation()))
            .map(Node::name)
            .toList(),
        links.stream().map(Link::id).toList());
  }

  public FrameTimes times() {
    return FrameTimes.covering(startNs, durationNs, period);
  }

  public LinkNotes notes(Link link) {
    return notes.getOrDefault(link.name(), LinkNotes.NONE);
  }

  /**
   * Says which of the links' timeline events, logs and waypoints come after the last frame, or are
   * cut off by it.
   */
  public List<String> unplayedEvents() {
    FrameTimes times = times();
    String end = "the end at " + Quantity.formatNs(startNs + durationNs);
    List<String> found = new ArrayList<>();
    List<LinkNotes.Event> events =
        links.stream()
            .flatMap(link -> notes(link).events().stream())
            .distinct()
            .sorted(Comparator.comparingInt(LinkNotes.Event::line))
            .toList();
    for (LinkNotes.Event event : events) {
      String which =
          name + ":" + event.line() + ": the event at " + Quantity.formatNs(event.atNs());
      long doneNs = event.atNs() + event.rampNs();
      if (event.atNs() > times.timeNs(times.count() - 1)) {
        found.add(which + " is never played: no frame is left before " + end);
      } else if (doneNs > times.endNs()) {
        found.add(
            which
                + " reaches its "
                + event.ramped()
                + " only at "
                + Quantity.formatNs(doneNs)
                + ", after "
                + end);
      }
    }
    links.stream()
        .flatMap(link -> link.loggedLoss().stream())
        .distinct()
        .flatMap(log -> LevelLogs.unplayed(log, times).stream())
        .distinct()
        .forEach(text -> found.add(name + ": " + text));
    Set<String> linked =
        links.stream().flatMap(link -> Stream.of(link.sender(), link.receiver())).collect(toSet());
    for (Node node : nodes) {
      node.motion()
          .track()
          .filter(
              track ->
                  linked.contains(node.name())
                      && !track.repeats()
                      && track.arrivalNs() > times.endNs())
          .ifPresent(
              track ->
                  found.add(
                      "%s: node %s reaches its last waypoint only at %s, after %s"
                          .formatted(
                              name,
                              Words.quote(node.name()),
                              Quantity.formatNs(track.arrivalNs()),
                              end)));
    }
    return found;
  }

  /** Says why the update rate is too low for the fastest link at its fastest moment, if it is. */
  public Optional<String> undersampling() {
    FrameTimes times = times();
    double worstHz = period.hz() / Rates.FRAMES_PER_DOPPLER_PERIOD;
    String worst = null;
    for (Link link : links) {
      if (link.fading() instanceof Fading.None || link.doppler().greatestHz() <= worstHz) {
        continue;
      }
      double hz = link.doppler().greatestHz();
      String when = "";
      if (link.mobility().isPresent()) {
        Mobility mobility = link.mobility().get();
        long atNs = mobility.fastestNs(startNs, times.timeNs(times.count() - 1));
        hz =
            Math.max(mobility.greatestHz(atNs), Math.abs(link.doppler().lineOfSightHz().orElse(0)));
        when = " at " + Quantity.TIME.format((double) atNs, 6);
      }
      if (hz > worstHz) {
        worstHz = hz;
        worst =
            link.id().whole()
                + ", whose Doppler reaches "
                + Quantity.FREQUENCY.format(hz, 4)
                + when;
      }
    }
    String neededHz = Numbers.fixed(Math.ceil(Rates.FRAMES_PER_DOPPLER_PERIOD * worstHz), 0);
    return Optional.ofNullable(worst)
        .map(
            link ->
                "an update rate of %s undersamples link %s; it needs at least %s Hz"
                    .formatted(Quantity.FREQUENCY.format(period.hz()), link, neededHz));
  }
}
