package io.fadectl.iq;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.iq.taps.TapSource;
import io.fadectl.notation.Words;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Gives the radios' ports to the antennas of their nodes, in order. An antenna without a link to
 * another radio needs no port. A radio may also be named after one antenna, as in "gnb.2".
 */
final class AntennaPorts {
  /** Says where a mistake in a radio's ports on one side was made. */
  interface Errors {
    InputException of(Radio radio, Side side, String cause);
  }

  /** The positions of the links whose two ends both have a port. */
  final List<Integer> used;

  private final Errors errors;

  /** By their names, in the order of the radios. */
  private final Map<Side, Map<String, Antenna>> antennas = new EnumMap<>(Side.class);

  /** Refuses a radio unless it has exactly one port for each antenna. */
  AntennaPorts(List<TapSource.Link> links, List<Radio> radios, Errors errors) {
    this.errors = errors;
    Map<String, Radio> senders = byName(radios, Side.IN);
    Map<String, Radio> receivers = byName(radios, Side.OUT);
    Map<Radio, List<LinkId>> from = new HashMap<>();
    Map<Radio, List<LinkId>> into = new HashMap<>();
    used = new ArrayList<>();
    for (int position = 0; position < links.size(); position++) {
      LinkId link = links.get(position).id();
      Optional<Radio> sender = radioAt(link, Side.IN, senders);
      Optional<Radio> receiver = radioAt(link, Side.OUT, receivers);
      if (sender.isPresent() && receiver.isPresent()) {
        used.add(position);
        from.computeIfAbsent(sender.get(), radio -> new ArrayList<>()).add(link);
        into.computeIfAbsent(receiver.get(), radio -> new ArrayList<>()).add(link);
      }
    }
    for (Side side : Side.values()) {
      antennas.put(side, new LinkedHashMap<>());
    }
    for (Radio radio : radios) {
      assign(radio, Side.IN, from.getOrDefault(radio, List.of()));
      assign(radio, Side.OUT, into.getOrDefault(radio, List.of()));
    }
  }

  List<Antenna> all(Side side) {
    return List.copyOf(named(side).values());
  }

  List<Antenna> of(Radio radio, Side side) {
    return named(side).values().stream().filter(each -> each.radio().equals(radio)).toList();
  }

  /** The antenna at one end of a link that is {@link #used}. */
  Antenna at(LinkId link, Side side) {
    return requireNonNull(named(side).get(side.antenna(link)));
  }

  private Map<String, Antenna> named(Side side) {
    return requireNonNull(antennas.get(side));
  }

  private static Map<String, Radio> byName(List<Radio> radios, Side side) {
    Map<String, Radio> named = new HashMap<>();
    radios.stream().filter(r -> !side.ports(r).isEmpty()).forEach(r -> named.put(r.node(), r));
    return named;
  }

  private Optional<Radio> radioAt(LinkId link, Side side, Map<String, Radio> radios) {
    Radio whole = radios.get(side.node(link));
    Radio part = radios.get(side.antenna(link));
    if (whole != null && part != null && !whole.equals(part)) {
      throw errors.of(
          part,
          side,
          "%s is an antenna of %s; list its port there".formatted(part.label(), whole.label()));
    }
    return Optional.ofNullable(whole != null ? whole : part);
  }

  private void assign(Radio radio, Side side, List<LinkId> links) {
    List<SamplePort> ports = side.ports(radio);
    List<String> names = links.stream().map(side::antenna).distinct().sorted().toList();
    if (names.size() != ports.size()) {
      throw errors.of(
          radio,
          side,
          names.isEmpty() ? unlinked(radio, side) : mismatch(radio, side, names, links.get(0)));
    }
    IntStream.range(0, ports.size())
        .mapToObj(i -> new Antenna(radio, names.get(i), i, ports.get(i)))
        .forEach(antenna -> named(side).put(antenna.name(), antenna));
  }

  private static String unlinked(Radio radio, Side side) {
    return radio.label()
        + (side == Side.IN
            ? " has an 'in', but no link leads from it to a radio with an 'out'"
            : " has an 'out', but no link leads to it from a radio with an 'in'");
  }

  private static String mismatch(Radio radio, Side side, List<String> names, LinkId link) {
    int ports = side.ports(radio).size();
    String onlyFirst =
        side == Side.IN ? names.get(0) + ":" + link.receiver() : link.sender() + ":" + names.get(0);
    return "%s has %s, but %s %s (%s); give it a port for each antenna, or %s"
        .formatted(
            radio.label(),
            Words.count(ports, "'" + side.key + "' port"),
            side.verb,
            Words.count(names.size(), "antenna"),
            String.join(", ", names),
            ports > names.size()
                ? "give the node more 'antennas' and play all their links"
                : "leave antennas out with --links, as in " + onlyFirst);
  }
}
