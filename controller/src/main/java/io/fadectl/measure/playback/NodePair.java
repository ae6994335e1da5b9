package io.fadectl.measure.playback;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The nodes that a measured link gets in a profile. */
record NodePair(String from, String to) {
  private static final Pattern NAMED = Pattern.compile("([^:]+):([^:]+)");
  private static final int MOST_CHARS = 100;

  /** Names such as tx1:rx2 give both nodes. Otherwise one sender has a receiver for each link. */
  static List<NodePair> of(List<String> links) {
    boolean named = links.stream().allMatch(NAMED.asMatchPredicate());
    List<NodePair> ends =
        links.stream()
            .map(
                link ->
                    named
                        ? new NodePair(
                            node(link.substring(0, link.indexOf(':'))),
                            node(link.substring(link.indexOf(':') + 1)))
                        : new NodePair("tx", node(link.matches("\\d{0,4}") ? "rx" + link : link)))
            .toList();
    boolean usable =
        ends.stream().distinct().count() == ends.size()
            && ends.stream().noneMatch(link -> link.from.equals(link.to));
    return usable
        ? ends
        : IntStream.range(0, links.size()).mapToObj(i -> new NodePair("tx", "rx" + i)).toList();
  }

  NodePair reversed() {
    return new NodePair(to, from);
  }

  String name() {
    return from + ":" + to;
  }

  /** What is left needs only quotes around it in YAML, and is no pattern. */
  private static String node(String name) {
    return name.substring(0, Math.min(MOST_CHARS, name.length())).replaceAll("[^\\p{L}\\d.-]", "_");
  }
}
