package io.fadectl.iq.ports;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The radios' ports, for one emulation, or for several in a row that have the same radios and
 * delays. Between two of those no sample moves, so the radios wait. One thread begins and closes,
 * and any may ask.
 */
public final class OpenRadios implements AutoCloseable {
  private final Map<String, RadioPorts> radios = new ConcurrentHashMap<>();
  private final HighestSentCount highestSent = new HighestSentCount();
  private final boolean kept;

  private OpenRadios(boolean kept) {
    this.kept = kept;
  }

  /** Each socket is closed with its port. */
  public static OpenRadios forOneEmulation() {
    return new OpenRadios(false);
  }

  /** The sockets stay open until {@link #close}. */
  public static OpenRadios kept() {
    return new OpenRadios(true);
  }

  public boolean areKept() {
    return kept;
  }

  /** The log serves until the next {@link #begin}. */
  public RadioPorts of(String node, boolean optional, IqLog log) {
    return radios.computeIfAbsent(
        node, any -> new RadioPorts(node, optional, highestSent, kept, log));
  }

  public HighestSentCount highestSent() {
    return highestSent;
  }

  /** Readies the ports that are open for the next emulation. */
  public void begin(Joint.Wiring wiring, IqLog log) {
    ports().forEach(CountedPort::awaitRelease);
    highestSent.clear();
    Joint.make(radios, wiring);
    radios.values().forEach(radio -> radio.beginEmulation(log));
  }

  /** Whether there are radios, and all that are there have been since an earlier emulation. */
  public boolean haveStayedUp() {
    List<RadioPorts> there = radios.values().stream().filter(RadioPorts::isConnected).toList();
    return !there.isEmpty() && there.stream().allMatch(radio -> radio.counts.hasStayedUp());
  }

  @Override
  public void close() {
    ports().forEach(CountedPort::closeSocket);
  }

  private List<CountedPort> ports() {
    return radios.values().stream().flatMap(RadioPorts::zeroMqPorts).toList();
  }
}
