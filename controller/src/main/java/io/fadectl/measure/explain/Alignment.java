package io.fadectl.measure.explain;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.frames.FrameSequence;
import io.fadectl.measure.LinkGain;
import io.fadectl.measure.LinkRows;
import io.fadectl.notation.Words;
import io.fadectl.run.recording.RunHistory;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A log laid over a recording: which links its packets crossed, which gain they felt, and when.
 *
 * @param clock empty if it was neither given nor found; the links are then only one possibility
 * @param rivals if the log names no links, the others that the ends of its one link had
 */
record Alignment(
    List<LoggedLink> links, LinkGain gain, Optional<LogClock> clock, List<LoggedLink> rivals) {
  /** A log without links is tried on at most this many. */
  private static final int MOST_CANDIDATES = 64;

  /** The log of how much likelier a later candidate must make the losses, to replace an earlier. */
  private static final double PREFERENCE = 3;

  private static final double MOST_ARRIVED_BELOW = 1 / 3.0;
  private static final double FAR_BELOW_DB = 10;
  private static final double MOST_ARRIVED_FAR_BELOW = 0.05;

  /**
   * Tries each way to read the log, and keeps the one that accounts best for its losses.
   *
   * @param chosen the positions of the links to look at
   */
  static Alignment find(
      RunHistory run,
      List<Integer> chosen,
      PacketLog log,
      Optional<LogClock> given,
      double airtimeS) {
    List<Alignment> candidates = candidates(run, chosen, log, airtimeS);
    Optional<LogClock> clock = given.or(() -> search(candidates));
    if (clock.isEmpty()) {
      return candidates.get(0);
    }
    Alignment best = candidates.get(0).with(clock);
    for (Alignment candidate : candidates) {
      if (candidate.with(clock).evidence() > best.evidence() + PREFERENCE) {
        best = candidate.with(clock);
      }
    }
    // The clock may have come from another candidate, whose fades are only similar.
    boolean searchAgain = given.isEmpty() && candidates.size() > 1;
    Alignment found = searchAgain ? best.with(search(List.of(best)).or(() -> clock)) : best;
    return log.namesLinks() ? found : found.withRivals(candidates, run.frames().linkIds());
  }

  /**
   * Whether the packets may have crossed a rival too. They have not if the losses follow the one
   * link and no rival, and next to nothing arrived while that link was far below its threshold.
   */
  boolean isAmbiguous() {
    if (rivals.isEmpty()) {
      return false;
    }
    LogClock known = clock.orElseThrow();
    LossCounts counts = links.get(0).counts(known);
    double splitDb = counts.bestSplit().gainDb();
    return !LinkLosses.dependOnGain(links, known)
        || counts.arrivedShareBelow(splitDb) > MOST_ARRIVED_BELOW
        || counts.arrivedShareBelow(splitDb - FAR_BELOW_DB) > MOST_ARRIVED_FAR_BELOW
        || rivals.stream().anyMatch(rival -> LinkLosses.dependOnGain(List.of(rival), known));
  }

  /** The reverse of a reciprocal link has the same gain, and is none. */
  private Alignment withRivals(List<Alignment> candidates, List<LinkId> ids) {
    GainSeries own = links.get(0).gain;
    List<String> ownEnds = own.rows.ends(ids);
    List<LoggedLink> others =
        candidates.stream()
            .filter(candidate -> candidate.gain == gain)
            .map(candidate -> candidate.links.get(0))
            .filter(link -> !Collections.disjoint(link.gain.rows.ends(ids), ownEnds))
            .filter(
                link ->
                    !(link.gain.rows.ends(ids).containsAll(ownEnds) && link.gain.hasGainsOf(own)))
            .toList();
    return new Alignment(links, gain, clock, others);
  }

  private Alignment with(Optional<LogClock> other) {
    return new Alignment(links, gain, other, rivals);
  }

  private double evidence() {
    return links.stream()
        .mapToDouble(link -> link.counts(clock.orElseThrow()).bestSplit().evidence())
        .sum();
  }

  private static Optional<LogClock> search(List<Alignment> candidates) {
    return candidates.stream()
        .map(candidate -> new ClockSearch(candidate.links).find(candidates.size()))
        .flatMap(Optional::stream)
        .findFirst();
  }

  private static List<Alignment> candidates(
      RunHistory run, List<Integer> chosen, PacketLog log, double airtimeS) {
    Map<LinkRows, List<PacketLog.Packet>> packets = packetsByLink(run, chosen, log);
    List<Alignment> candidates = new ArrayList<>();
    for (LinkGain gain : gainsToTry(run.frames())) {
      List<LoggedLink> links =
          GainSeries.read(run, List.copyOf(packets.keySet()), gain, airtimeS).stream()
              .map(
                  series ->
                      new LoggedLink(
                          series,
                          requireNonNull(packets.get(series.rows)),
                          delayS(run, series.rows)))
              .toList();
      (log.namesLinks() ? Stream.of(links) : links.stream().map(List::of))
          .forEach(some -> candidates.add(new Alignment(some, gain, Optional.empty(), List.of())));
    }
    return candidates;
  }

  /** Unless the signal's band is known, the losses must tell whether it was wide or narrow. */
  private static List<LinkGain> gainsToTry(FrameSequence frames) {
    LinkGain wide = LinkGain.of(frames, /* narrowband= */ false);
    return wide == LinkGain.IN_BAND || frames.tapsPerLink() == 1
        ? List.of(wide)
        : List.of(wide, LinkGain.AT_CARRIER);
  }

  /** The antenna pairs of a link have the same delays. */
  private static double delayS(RunHistory run, LinkRows link) {
    return run.frames().links().get(link.positions().get(0)).firstDelayNs() / 1e9;
  }

  /** If the log names no links, each link gets all of its packets. */
  private static Map<LinkRows, List<PacketLog.Packet>> packetsByLink(
      RunHistory run, List<Integer> chosen, PacketLog log) {
    Map<LinkRows, List<PacketLog.Packet>> packets =
        new TreeMap<>(
            comparing((LinkRows link) -> link.positions().get(0)).thenComparing(LinkRows::name));
    List<LinkRows> links = LinkRows.combine(run.frames(), chosen);
    if (!log.namesLinks()) {
      if (links.size() > MOST_CANDIDATES) {
        throw new InputException(
            "%s has no column named link, and %s links are too many to try; add it, or give --link"
                .formatted(log.name(), links.size()));
      }
      links.forEach(link -> packets.put(link, log.packets()));
      return packets;
    }
    Map<String, LinkRows> known = new LinkedHashMap<>();
    links.forEach(link -> known.put(link.name(), link));
    chosen.stream()
        .map(row -> LinkRows.single(run.frames(), row))
        .forEach(row -> known.put(row.name(), row));
    log.packets().stream()
        .collect(groupingBy(PacketLog.Packet::link, TreeMap::new, toList()))
        .forEach(
            (name, own) -> {
              LinkRows link = known.get(Normalizer.normalize(name, Normalizer.Form.NFC));
              if (link != null) {
                packets.put(link, own);
              } else if (chosen.size() == run.frames().links().size()) {
                throw new InputException(Words.unknown("link", name, List.copyOf(known.keySet())))
                    .at(log.name());
              }
            });
    if (packets.isEmpty()) {
      throw new InputException(log.name() + " has no packets on the links of --link");
    }
    return packets;
  }
}
