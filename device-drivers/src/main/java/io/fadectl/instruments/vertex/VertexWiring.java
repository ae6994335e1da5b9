package io.fadectl.instruments.vertex;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.LinkId;
import io.fadectl.device.Topology;
import io.fadectl.device.Wiring;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Gives each antenna its port. If no link has a reverse, senders are on A ports and receivers on B
 * ports. Otherwise, or if a base station is named, each node is on one side, the base station's
 * being A. Ports are numbered as their antennas appear on the bench's channels.
 */
public record VertexWiring(Optional<String> baseStation) implements Wiring {
  @Override
  public List<Integer> place(Request request) {
    List<LinkId> links = request.links();
    Set<LinkId> all = Set.copyOf(links);
    boolean twoWay =
        request.hasDirections()
            && (baseStation.isPresent()
                || links.stream().map(LinkId::reversed).anyMatch(all::contains));
    Set<String> sideB = twoWay ? sideB(request.topology()) : Set.of();
    List<LinkId> forward =
        IntStream.range(0, links.size())
            .boxed()
            .sorted(Comparator.comparing(request.channels()::get))
            .map(links::get)
            .map(link -> sideB.contains(link.sender()) ? link.reversed() : link)
            .toList();
    List<String> portsA = forward.stream().map(LinkId::from).distinct().toList();
    List<String> portsB = forward.stream().map(LinkId::to).distinct().toList();
    if (Math.max(portsA.size(), portsB.size()) > VertexLink.PORTS) {
      throw new InputException(
          Message.of("a Vertex can be given %s A ports and as many B ports", VertexLink.PORTS)
              .remedy("pick fewer links with %s", Setting.LINKS));
    }
    return links.stream()
        .map(
            link ->
                sideB.contains(link.sender())
                    ? new VertexLink(
                        true, portsB.indexOf(link.from()) + 1, portsA.indexOf(link.to()) + 1)
                    : new VertexLink(
                        false, portsA.indexOf(link.from()) + 1, portsB.indexOf(link.to()) + 1))
        .map(VertexLink::channel)
        .toList();
  }

  /** Walks outward from the base station, and then from each node that it has not reached. */
  private Set<String> sideB(Topology topology) {
    Map<String, Boolean> onB = new HashMap<>();
    for (String start :
        Stream.concat(topology.baseStation(baseStation).stream(), topology.linkedNodes().stream())
            .toList()) {
      if (!onB.containsKey(start)) {
        assign(topology, start, false, onB);
      }
    }
    for (LinkId link : topology.links()) {
      if (Objects.equals(onB.get(link.sender()), onB.get(link.receiver()))) {
        String hub = topology.baseStation(baseStation).orElse(link.sender());
        throw new InputException(
            Message.of(
                    "a Vertex joins A ports to B ports, and these links would need %s and %s on one"
                        + " side",
                    link.sender(), link.receiver())
                .remedy(
                    "pick links between two sides, as with %s",
                    Setting.LINKS.to("'" + hub + ":*,*:" + hub + "'")));
      }
    }
    return onB.keySet().stream().filter(onB::get).collect(Collectors.toSet());
  }

  private static void assign(
      Topology topology, String node, boolean side, Map<String, Boolean> onB) {
    onB.put(node, side);
    List<String> next =
        topology.neighbours(node).stream()
            .filter(other -> !onB.containsKey(other))
            .sorted()
            .toList();
    next.forEach(other -> onB.put(other, !side));
    next.forEach(other -> assign(topology, other, !side, onB));
  }
}
