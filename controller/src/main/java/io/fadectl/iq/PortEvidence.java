package io.fadectl.iq;

import io.fadectl.iq.ports.OpenPort;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What an emulation's ports show of the radios behind them. Any thread may ask. */
record PortEvidence(Map<Antenna, PortThread> senders, Map<Antenna, PortThread> receivers) {
  /** A problem for each port that has passed no sample, unless its radio is optional. */
  List<String> unusedPorts() {
    List<String> problems = new ArrayList<>();
    if (receivers.values().stream().allMatch(port -> port.exchanged() == 0)) {
      problems.add("no sample passed through the channel");
    }
    if (problems.isEmpty() || senders.values().stream().anyMatch(port -> port.exchanged() > 0)) {
      Stream.concat(senders.entrySet().stream(), receivers.entrySet().stream())
          .filter(port -> port.getValue().exchanged() == 0 && !port.getKey().radio().optional())
          .map(
              port ->
                  "no sample passed through %s of %s"
                      .formatted(port.getValue().name, port.getKey().radio().label()))
          .forEach(problems::add);
    }
    return problems;
  }

  /** The fewest samples that a receiver has had, of those that are waited for; 0 if none is. */
  long leastReceived() {
    return receivers.values().stream()
        .filter(port -> port.peer() != OpenPort.Peer.ABSENT)
        .mapToLong(PortThread::exchanged)
        .min()
        .orElse(0);
  }

  /** Whether each input has ended, has lost its radio, or is held up by an output that has. */
  boolean noMoreCanCome() {
    boolean blocked = receivers.values().stream().anyMatch(PortThread::waitsForLostPeer);
    return senders.values().stream()
        .allMatch(
            port ->
                port.inputHasEnded() || port.waitsForLostPeer() || (blocked && port.isHeldUp()));
  }
}
