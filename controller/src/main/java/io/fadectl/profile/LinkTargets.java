package io.fadectl.profile;

import static java.util.stream.Collectors.toSet;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.model.Link;
import io.fadectl.model.LinkChange;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.notation.Words;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the links that a change is meant for. A reciprocal pair is always changed as one. */
public final class LinkTargets {
  private final List<LinkId> ids;
  private final LinkPattern patterns;
  private final IntPredicate reciprocal;

  /** Empty for stored frames. */
  private final List<Link> links;

  public LinkTargets(List<Link> links) {
    this.links = links;
    ids = links.stream().map(Link::id).toList();
    patterns = new LinkPattern(links.stream().map(Link::name).toList(), ids);
    reciprocal = position -> links.get(position).reciprocal();
  }

  /** For stored frames, whose fading cannot be changed. */
  public LinkTargets(List<String> names, List<LinkId> ids, IntPredicate reciprocal) {
    links = List.of();
    this.ids = ids;
    patterns = new LinkPattern(names, ids);
    this.reciprocal = reciprocal;
  }

  /** The positions of the links that a name or pattern matches, in order. */
  public List<Integer> matching(String pattern) {
    var found = new TreeSet<Integer>();
    for (int position : patterns.select(pattern)) {
      found.add(position);
      if (reciprocal.test(position)) {
        patterns.position(ids.get(position).reversed().toString()).ifPresent(found::add);
      }
    }
    return List.copyOf(found);
  }

  /** The positions of the links from and to a node, or one antenna such as "ue.2", in order. */
  public List<Integer> touching(String node) {
    List<Integer> found =
        IntStream.range(0, ids.size())
            .filter(i -> ends(ids.get(i)).anyMatch(node::equals))
            .boxed()
            .toList();
    if (found.isEmpty()) {
      throw new InputException(
          Words.unknown("node", node, ids.stream().flatMap(LinkTargets::ends).distinct().toList()));
    }
    return found;
  }

  private static Stream<String> ends(LinkId link) {
    return Stream.of(link.sender(), link.receiver(), link.from(), link.to());
  }

  /** Throws an {@link InputException} if the change cannot be made to one of the links. */
  public void check(List<Integer> chosen, LinkChange change) {
    if (links.isEmpty()) {
      if (change.forcing() != null && change.forcing() != ForcedFading.Word.AUTO) {
        throw new InputException(
            "the fading of stored frames cannot be changed; a loss or a block can");
      }
      return;
    }
    for (int position : chosen) {
      if (!change.suits(links.get(position))) {
        throw new InputException(
            "link "
                + links.get(position).id().whole()
                + " has 'fading: none' or 'condition: static', so there is no fading to change;"
                + " give it fading in the profile, and switch that off until it is wanted, as with"
                + " 'fading: none' in the timeline");
      }
    }
    if (change.forcing() != null) {
      requireWholeLinks(chosen);
    }
  }

  private void requireWholeLinks(List<Integer> chosen) {
    Set<Integer> picked = Set.copyOf(chosen);
    Set<LinkId> touched = chosen.stream().map(i -> links.get(i).id().whole()).collect(toSet());
    for (int i = 0; i < links.size(); i++) {
      LinkId link = links.get(i).id().whole();
      if (!picked.contains(i) && touched.contains(link)) {
        throw new InputException(
            "all antenna pairs of a link have one kind of fading; set it for %s as a whole"
                .formatted(link));
      }
    }
  }
}
