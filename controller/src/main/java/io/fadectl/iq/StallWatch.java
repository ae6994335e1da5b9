package io.fadectl.iq;

import static java.util.stream.Collectors.joining;

import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.ports.OpenPort.Peer;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Names the ports that hold an emulation up. While a radio has yet to start, the others wait for it
 * as a matter of course, and only that one is named. One thread.
 */
final class StallWatch {
  private static final long STALL_NS = 2 * Times.SECOND;

  private final RadioLinks wiring;
  private final Map<Antenna, PortThread> senders;
  private final Map<Antenna, PortThread> receivers;
  private final NanoClock clock;
  private final IqLog log;
  private final Map<PortThread, Long> stalledAtSample = new HashMap<>();
  private final Set<PortThread> awaited = new HashSet<>();
  private long allBegunNs;

  StallWatch(
      RadioLinks wiring,
      Map<Antenna, PortThread> senders,
      Map<Antenna, PortThread> receivers,
      NanoClock clock,
      IqLog log) {
    this.wiring = wiring;
    this.senders = senders;
    this.receivers = receivers;
    this.clock = clock;
    this.log = log;
    allBegunNs = clock.nowNs();
  }

  /** Logs what is new, and says whether a port has stood still for longer than is allowed. */
  boolean hasTimedOut() {
    boolean noSender = senders.values().stream().allMatch(port -> port.peer() == Peer.ABSENT);
    List<PortThread> ports =
        Stream.concat(senders.values().stream(), receivers.values().stream())
            .filter(port -> noSender || port.peer() != Peer.ABSENT)
            .toList();
    if (ports.stream().anyMatch(port -> port.peer() != Peer.THERE)) {
      allBegunNs = clock.nowNs();
    }
    ports.forEach(this::check);
    long timeoutNs = wiring.options.timeoutNs().orElse(Long.MAX_VALUE);
    // If a port has not even begun, name that one: the others are probably waiting for it.
    Optional<PortThread> overdue =
        ports.stream()
            .filter(port -> port.waitingNs() > timeoutNs)
            .map(any -> ports.stream().filter(this::isAwaited).findFirst().orElse(any))
            .findFirst();
    overdue.ifPresent(
        port ->
            log.problem(
                "%s has not moved for %s, after %s; giving up"
                    .formatted(
                        port.name,
                        Quantity.TIME.format((double) port.waitingNs(), 2),
                        Words.count(port.samples(), "sample"))));
    return overdue.isPresent();
  }

  private boolean isAwaited(PortThread port) {
    return port.peer() != Peer.THERE && port.waitingNs() > 0;
  }

  private void check(PortThread port) {
    long samples = port.samples();
    Long stalledAt = stalledAtSample.get(port);
    if (port.peer() != Peer.THERE) {
      if (port.waitingNs() > STALL_NS && awaited.add(port)) {
        log.note("waiting for " + port.name);
      }
    } else if (stalledAt != null && samples > stalledAt) {
      stalledAtSample.remove(port);
      log.note(port.name + " is moving again");
    } else if (stalledAt == null
        && Math.min(port.waitingNs(), clock.nowNs() - allBegunNs) > STALL_NS) {
      stalledAtSample.put(port, samples);
      log.note(
          "%s has stalled after %s%s; waiting"
              .formatted(port.name, Words.count(samples, "sample"), askers(port)));
    }
  }

  /** The receivers that have had all that a sender supplied, and want more. */
  private String askers(PortThread sender) {
    String names =
        senders.keySet().stream()
            .filter(antenna -> sender.equals(senders.get(antenna)))
            .flatMap(antenna -> wiring.receiversOf(antenna.radio()).stream())
            .flatMap(radio -> wiring.antennas.of(radio, Side.OUT).stream())
            .filter(
                antenna ->
                    Optional.ofNullable(receivers.get(antenna))
                        .filter(port -> port.isAsking())
                        .filter(port -> port.samples() + wiring.latency >= sender.samples())
                        .isPresent())
            .map(antenna -> antenna.radio().label())
            .distinct()
            .collect(joining(" and "));
    return names.isEmpty() ? "" : ", with " + names + " asking for more than it supplies";
  }
}
