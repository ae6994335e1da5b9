package io.fadectl.profile;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.notation.Words;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Picks links by name: "tx1:rx1", or with * for any text, as in "tx1:*" and "*". An antenna pair is
 * also picked by a name without one antenna or both: "gnb.1:ue" and "gnb:ue" pick "gnb.1:ue.2".
 */
public final class LinkPattern {
  private final List<String> names;
  private final List<LinkId> ids;
  private final Map<String, Integer> positions = new HashMap<>();

  /** It tells antennas by their names, as {@link LinkId#parseAll} does. */
  public LinkPattern(List<String> names) {
    this(names, LinkId.parseAll(names));
  }

  public LinkPattern(List<String> names, List<LinkId> ids) {
    this.names = names;
    this.ids = ids;
    for (int i = 0; i < names.size(); i++) {
      positions.put(names.get(i), i);
    }
  }

  /** The position of the link with just this name. */
  public Optional<Integer> position(String name) {
    return Optional.ofNullable(positions.get(Normalizer.normalize(name, Normalizer.Form.NFC)));
  }

  /** The positions of the matching links, in order. It is an error if there are none. */
  public List<Integer> select(String pattern) {
    String text = Normalizer.normalize(pattern, Normalizer.Form.NFC);
    Integer exact = positions.get(text);
    if (exact != null) {
      return List.of(exact);
    }
    String[] pieces = text.split("\\*", -1);
    List<Integer> found =
        IntStream.range(0, names.size())
            .filter(i -> spellings(i).anyMatch(name -> matches(pieces, name)))
            .boxed()
            .toList();
    if (found.isEmpty()) {
      throw new InputException(Words.unknown("link", pattern, suggestions(text)));
    }
    return found;
  }

  /** Opposite several antennas, a node's only one may also be called its first. */
  private Stream<String> spellings(int position) {
    LinkId id = ids.get(position);
    if (!id.isPair()) {
      return Stream.of(names.get(position));
    }
    String from = id.sender() + "." + Math.max(1, id.senderAntenna());
    String to = id.receiver() + "." + Math.max(1, id.receiverAntenna());
    return Stream.of(from, id.sender())
        .flatMap(sender -> Stream.of(sender + ":" + to, sender + ":" + id.receiver()));
  }

  /** Antenna pairs are suggested only to someone who has asked for one. */
  private List<String> suggestions(String pattern) {
    return IntStream.range(0, names.size())
        .mapToObj(
            i ->
                ids.get(i).isPair() && !pattern.contains(".")
                    ? ids.get(i).whole().toString()
                    : names.get(i))
        .distinct()
        .toList();
  }

  /** Matches each text between the stars at its earliest place, so it needs no backtracking. */
  private static boolean matches(String[] pieces, String name) {
    if (pieces.length == 1 || !name.startsWith(pieces[0])) {
      return name.equals(pieces[0]);
    }
    int at = pieces[0].length();
    for (int i = 1; i < pieces.length - 1; i++) {
      int found = name.indexOf(pieces[i], at);
      if (found < 0) {
        return false;
      }
      at = found + pieces[i].length();
    }
    return name.substring(at).endsWith(pieces[pieces.length - 1]);
  }
}
