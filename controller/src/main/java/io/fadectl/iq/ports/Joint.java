package io.fadectl.iq.ports;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/**
 * Where an emulation takes over the streams of the one before it, so that no sample is lost.
 *
 * <p>The earlier one has ended with samples in its queues and filters, and with each port at a
 * position of its own. The next begins before all of that: at the receiver that is furthest behind,
 * less the filters' memory. The inputs give their samples from there again, and the outputs drop
 * what their receivers have had. So each new sample is what the new channel makes of the whole
 * input, echoes included.
 *
 * <p>What radios that have gone had sent each other is dropped. If none has stayed, the next
 * emulation is like a first one.
 */
public final class Joint {
  /**
   * How far an input can be ahead of a receiver that hears it: by the two queues between them, and
   * by what each of the three threads holds.
   */
  static final int MOST_QUEUED_SAMPLES = 2 * SampleQueue.CAPACITY + 4 * SampleQueue.CHUNK_SAMPLES;

  /**
   * Streams that share no port, such as a cell's two directions, begin at one position if they are
   * this close. A sample's number then means the same channel time in both. Further apart, they do
   * not keep step anyway, and the one that is ahead would miss too much of the channel.
   */
  private static final double IN_STEP_S = 0.02;

  /** A radio hears a sender's antenna, which has a ZeroMQ port. */
  public record Route(String sender, int antenna, String receiver) {}

  /**
   * All that a joint needs to know of an emulation.
   *
   * @param memorySamples the most earlier input samples that an output sample depends on
   */
  public record Wiring(List<Route> routes, long memorySamples, double sampleRateHz) {}

  private final Map<String, RadioPorts> radios;
  private final Wiring wiring;

  /** By each receiver's node, the position of its output that is furthest behind. */
  private final Map<String, Long> received = new HashMap<>();

  private final Map<ZeroMqInput, List<String>> hearers = new HashMap<>();

  private Joint(Map<String, RadioPorts> radios, Wiring wiring) {
    this.radios = radios;
    this.wiring = wiring;
    radios.forEach(
        (node, radio) ->
            radio
                .outputs
                .values()
                .forEach(out -> received.merge(node, out.side.position(), Math::min)));
    for (Route route : wiring.routes()) {
      RadioPorts sender = radios.get(route.sender());
      ZeroMqInput input = sender == null ? null : sender.inputs.get(route.antenna());
      if (input != null && received.containsKey(route.receiver())) {
        hearers.computeIfAbsent(input, any -> new ArrayList<>()).add(route.receiver());
      }
    }
  }

  /** Readies the ports that are open, of which none may be in use. The keys are the nodes. */
  static void make(Map<String, RadioPorts> radios, Wiring wiring) {
    Map<String, RadioPorts> gone = new HashMap<>(radios);
    gone.values().removeIf(RadioPorts::hasStayed);
    gone.values().forEach(radio -> radio.inputs.values().forEach(ZeroMqInput::forgetLostPeer));
    if (gone.size() == radios.size()) {
      for (RadioPorts radio : radios.values()) {
        radio.counts.rewind();
        radio.inputs.values().forEach(ZeroMqInput::forgetSamples);
      }
    } else {
      alignSuccessors(gone, wiring.routes());
    }
    new Joint(radios, wiring).resumePorts();
  }

  /**
   * Gives the next processes of radios that hear each other one origin, beyond all that the last
   * ones sent. An optional radio needs none, as its ports move on without it.
   */
  private static void alignSuccessors(Map<String, RadioPorts> gone, List<Route> routes) {
    Map<String, Long> origins = new HashMap<>();
    gone.forEach(
        (node, radio) -> {
          if (!radio.counts.isOptional()) {
            origins.put(node, radio.counts.furthestPosition());
          }
        });
    equalise(
        origins,
        routes.stream()
            .map(route -> List.of(route.sender(), route.receiver()))
            .filter(origins.keySet()::containsAll)
            .toList(),
        Math::max);
    gone.forEach((node, radio) -> radio.counts.awaitNewProcess(origins.getOrDefault(node, 0L)));
  }

  private void resumePorts() {
    Map<String, Long> firsts = firstPositions();
    for (Map.Entry<String, RadioPorts> radio : radios.entrySet()) {
      for (ZeroMqOutput output : radio.getValue().outputs.values()) {
        output.resume(requireNonNull(firsts.get(radio.getKey())), output.side.position());
      }
      for (ZeroMqInput input : radio.getValue().inputs.values()) {
        long position = input.side.position();
        List<String> nodes = hearers.getOrDefault(input, List.of());
        long unheard = least(nodes, received, position);
        if (Math.max(0, unheard - wiring.memorySamples()) < input.oldestPosition()) {
          throw new IllegalStateException("samples that were under way have not been kept");
        }
        // What a sender has left behind is no evidence that it took part.
        input.resume(least(nodes, firsts, position), input.hasItsPeer() ? unheard : position);
      }
    }
  }

  /** By each receiver's node. One that hears only files goes on where it is, as they begin anew. */
  private Map<String, Long> firstPositions() {
    Map<String, Long> shared = new HashMap<>();
    hearers.values().forEach(nodes -> nodes.forEach(node -> shared.put(node, received.get(node))));
    equalise(shared, hearers.values(), Math::min);
    long earliest = least(shared.keySet(), shared, Long.MAX_VALUE);
    Map<String, Long> firsts = new HashMap<>(received);
    shared.forEach(
        (node, own) -> {
          long position = own - earliest <= IN_STEP_S * wiring.sampleRateHz() ? earliest : own;
          firsts.put(node, Math.max(0, position - wiring.memorySamples()));
        });
    return firsts;
  }

  /** Gives the nodes of each group, and so of groups that overlap, the position that is chosen. */
  private static void equalise(
      Map<String, Long> positions, Collection<List<String>> groups, BinaryOperator<Long> choice) {
    Map<String, Long> before = Map.of();
    while (!before.equals(positions)) {
      before = new HashMap<>(positions);
      for (List<String> nodes : groups) {
        long chosen =
            nodes.stream()
                .map(node -> requireNonNull(positions.get(node)))
                .reduce(choice)
                .orElseThrow();
        nodes.forEach(node -> positions.put(node, chosen));
      }
    }
  }

  private static long least(Collection<String> nodes, Map<String, Long> positions, long most) {
    return nodes.stream()
        .mapToLong(node -> requireNonNull(positions.get(node)))
        .reduce(most, Math::min);
  }
}
