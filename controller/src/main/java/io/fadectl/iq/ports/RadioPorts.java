package io.fadectl.iq.ports;

import io.fadectl.formats.samples.SampleDescription;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Opens one radio's ports, and knows whether it is there. Any thread may ask that. */
public final class RadioPorts {
  final SampleCounts counts;

  /** The ZeroMQ ports that have been opened, by their antennas' indices. */
  final Map<Integer, ZeroMqInput> inputs = new TreeMap<>();

  final Map<Integer, ZeroMqOutput> outputs = new TreeMap<>();

  private final HighestSentCount highestSent;
  private final boolean kept;
  private IqLog log;

  /** An optional radio counts as silence while it is not there. */
  RadioPorts(String node, boolean optional, HighestSentCount highestSent, boolean kept, IqLog log) {
    counts = new SampleCounts(node, optional, log);
    this.highestSent = highestSent;
    this.kept = kept;
    this.log = log;
  }

  /**
   * A ZeroMQ input connects to the sender, now or whenever it appears.
   *
   * @param memorySamples see {@link Joint.Wiring}
   */
  public SampleInput input(int antenna, SamplePort port, long memorySamples) {
    if (port instanceof FilePort file) {
      return file.input();
    }
    int recent = kept ? Math.toIntExact(memorySamples + Joint.MOST_QUEUED_SAMPLES) : 0;
    ZeroMqInput input =
        inputs.computeIfAbsent(
            antenna,
            any -> new ZeroMqInput((ZeroMqPort) port, counts.addSide(), highestSent, recent));
    input.use();
    return input;
  }

  /** A ZeroMQ output binds for the receiver. */
  public SampleOutput output(int antenna, SamplePort port, SampleDescription description) {
    if (port instanceof FilePort file) {
      return file.output(description, log);
    }
    ZeroMqOutput output =
        outputs.computeIfAbsent(
            antenna, any -> new ZeroMqOutput((ZeroMqPort) port, counts.addSide(), kept, log));
    output.use();
    return output;
  }

  /** Whether it has a peer by ZeroMQ. */
  public boolean isConnected() {
    return counts.isPresent();
  }

  /** Whether any sample has passed by ZeroMQ in this emulation. */
  public boolean wasEverSeen() {
    return counts.wasEverSeen();
  }

  /** Likewise, in an earlier emulation on these ports. */
  public boolean wasSeenEarlier() {
    return counts.wasSeenEarlier();
  }

  public int restarts() {
    return counts.returns();
  }

  Stream<CountedPort> zeroMqPorts() {
    return Stream.concat(inputs.values().stream(), outputs.values().stream());
  }

  /** Whether any of its ports still has the peer that it has passed samples with. */
  boolean hasStayed() {
    return zeroMqPorts().anyMatch(CountedPort::hasItsPeer);
  }

  void beginEmulation(IqLog next) {
    log = next;
    counts.beginEmulation(next);
    outputs.values().forEach(output -> output.reportTo(next));
  }
}
