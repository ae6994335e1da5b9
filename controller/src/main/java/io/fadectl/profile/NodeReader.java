package io.fadectl.profile;

import io.fadectl.notation.Words;
import io.fadectl.profile.antennas.NodeAntennas;
import io.fadectl.profile.tracks.TrackFiles;
import io.fadectl.text.YamlMapping;
import io.fadectl.text.YamlValue;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Reads a profile's "nodes". */
final class NodeReader {
  static final List<String> KEYS =
      Stream.concat(
              Stream.of(
                  "name", "count", "role", "speed", "position", "waypoints", "repeat", "walk"),
              NodeAntennas.KEYS.stream())
          .toList();

  private static final int MAX_NODES = 4096;
  private static final int MAX_NAME_LENGTH = 100;

  private NodeReader() {}

  /** The nodes by name, in the order of the file. */
  static Map<String, Node> read(YamlValue list, ProfileSettings profile, TrackFiles tracks) {
    List<YamlMapping> entries = list.items().stream().map(item -> item.mapping(KEYS)).toList();
    long count = entries.stream().mapToLong(entry -> count(entry).orElse(1L)).sum();
    if (count > MAX_NODES) {
      throw list.error(count + " nodes exceed the limit of " + MAX_NODES);
    }
    Map<String, Node> nodes = new LinkedHashMap<>();
    Map<String, YamlValue> places = new HashMap<>();
    for (YamlMapping entry : entries) {
      YamlValue place = entry.require("name");
      NodeAntennas antennas = NodeAntennas.read(entry, profile.carrierHz());
      for (String name : names(entry)) {
        Node.Role role =
            entry.find("role").map(v -> v.choice(Node.Role.class)).orElse(Node.Role.BOTH);
        nodes.put(
            name, new Node(name, role, MotionReader.read(entry, name, profile, tracks), antennas));
        YamlValue earlier = places.put(name, place);
        if (earlier != null) {
          throw place.error(
              "duplicate node %s, first on line %s; rename one"
                  .formatted(Words.quote(name), earlier.line()));
        }
      }
    }
    nodes.values().forEach(node -> checkAntennaNames(node, places));
    return nodes;
  }

  static List<YamlValue> antennaSpacings(YamlValue list) {
    return list.items().stream()
        .flatMap(item -> item.mapping(KEYS).find("antenna_spacing").stream())
        .toList();
  }

  private static void checkAntennaNames(Node node, Map<String, YamlValue> places) {
    int count = node.antennas().count();
    for (int antenna = 1; count > 1 && antenna <= count; antenna++) {
      YamlValue clash = places.get(node.name() + "." + antenna);
      if (clash != null) {
        throw clash.error(
            "%s is also the name of an antenna of %s; rename one of the two"
                .formatted(Words.quote(node.name() + "." + antenna), Words.quote(node.name())));
      }
    }
  }

  private static Optional<Long> count(YamlMapping entry) {
    return entry.find("count").map(v -> v.whole(1, MAX_NODES));
  }

  /** The entry's name or, with a count, that name followed by 1, 2 and so on. */
  private static List<String> names(YamlMapping entry) {
    YamlValue value = entry.require("name");
    String name = value.text();
    if (name.length() > MAX_NAME_LENGTH) {
      throw value.error("a name has at most " + MAX_NAME_LENGTH + " characters; shorten it");
    }
    if (name.chars().anyMatch(c -> c == ':' || Character.isISOControl(c))) {
      throw value.error(
          Words.quote(name)
              + " has a colon or control character; links are named SENDER:RECEIVER, so remove it");
    }
    return count(entry)
        .map(count -> LongStream.rangeClosed(1, count).mapToObj(i -> name + i).toList())
        .orElse(List.of(name));
  }

  /** The node that a value names, where only a whole node will do. */
  static Node find(YamlValue name, Map<String, Node> nodes, String adviceForAntenna) {
    Node node = nodes.get(name.text());
    if (node != null) {
      return node;
    }
    Node owner = nodes.get(name.text().replaceFirst("\\.[1-8]$", ""));
    throw name.error(
        owner == null || owner.antennas().count() == 1
            ? Words.unknown("node", name.text(), nodes.keySet())
            : "%s names one antenna; write %s, %s"
                .formatted(Words.quote(name.text()), Words.quote(owner.name()), adviceForAntenna));
  }
}
