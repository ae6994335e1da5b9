package io.fadectl.cli.console;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.fadectl.model.Link;
import io.fadectl.model.LinkMatrix;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.motion.Propagation;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.profile.conditions.Condition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/** Many different links in a few lines: the range of each of their properties. */
final class NetworkSummary {
  private static final int MAX_FADINGS = 4;

  private NetworkSummary() {}

  static List<String> lines(Profile profile) {
    List<Link> links =
        LinkMatrix.of(profile.links()).stream().map(matrix -> matrix.pairs().get(0)).toList();
    List<Link> faded =
        links.stream().filter(link -> !(link.fading() instanceof Fading.None)).toList();
    List<DelayText> delays =
        links.stream()
            .map(link -> new DelayText(link, profile.notes(link), profile.times()))
            .toList();
    List<String> lines = new ArrayList<>(fadings(links));
    links.stream()
        .flatMap(link -> profile.notes(link).condition().stream())
        .collect(groupingBy(Condition::name, TreeMap::new, counting()))
        .forEach(
            (name, count) -> lines.add("condition " + name + " on " + Words.count(count, "link")));
    if (!faded.isEmpty()) {
      lines.add(
          "Doppler of the faster end "
              + (faded.stream().anyMatch(Link::changesSpeed) ? "at its greatest speed " : "")
              + range(
                  faded,
                  link -> link.doppler().fasterHz(),
                  hz -> Quantity.FREQUENCY.format(hz, 4)));
    }
    lines.add("taps " + range(links, link -> link.delays().size(), Numbers::format));
    if (links.stream().anyMatch(link -> link.id().isPair())) {
      lines.add(
          "antenna pairs "
              + range(links, link -> link.antennas().model().pairCount(), Numbers::format));
    }
    if (links.stream().anyMatch(link -> link.delays().size() > 1)) {
      lines.add("RMS delay spread " + DelayText.range(delays));
    }
    if (links.stream().anyMatch(link -> link.delays().linkDelayNs() > 0)) {
      lines.add(
          "delay " + range(links, link -> link.delays().linkDelayNs(), Quantity.TIME::format));
    }
    boolean moves =
        links.stream()
            .anyMatch(
                link ->
                    link.propagation().flatMap(Propagation::law).isPresent()
                        || link.loggedLoss().isPresent());
    lines.add(
        "path loss "
            + (moves ? "at 0 s " : "")
            + range(links, Link::pathLossDb, db -> Quantity.LEVEL.format(db, 4)));
    addCount(lines, "shadowing", links, NetworkSummary::isShadowed);
    addCount(lines, "not reciprocal", links, link -> !link.reciprocal());
    delays.stream()
        .flatMap(text -> text.differenceFromStandard().stream())
        .distinct()
        .limit(2)
        .forEach(lines::add);
    return lines;
  }

  private static List<String> fadings(List<Link> links) {
    Map<String, Long> counts =
        links.stream().collect(groupingBy(FadingText::kind, TreeMap::new, counting()));
    List<String> lines = new ArrayList<>();
    counts.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .limit(MAX_FADINGS)
        .forEach(
            kind ->
                lines.add(
                    "fading "
                        + Words.printable(kind.getKey())
                        + " on "
                        + Words.count(kind.getValue(), "link")));
    if (counts.size() > MAX_FADINGS) {
      lines.add("and " + Words.count(counts.size() - MAX_FADINGS, "other kind") + " of fading");
    }
    return lines;
  }

  /** The least and the greatest value, each with a link that has it. */
  private static String range(
      List<Link> links, ToDoubleFunction<Link> property, DoubleFunction<String> format) {
    List<Link> ends =
        List.of(
            Collections.min(links, Comparator.comparingDouble(property)),
            Collections.max(links, Comparator.comparingDouble(property)));
    Function<Link, String> value = link -> format.apply(property.applyAsDouble(link));
    return ends.stream().map(value).distinct().count() == 1
        ? value.apply(ends.get(0))
        : ends.stream()
            .map(link -> value.apply(link) + " (" + link.id().whole() + ")")
            .collect(joining(" to "));
  }

  private static boolean isShadowed(Link link) {
    return link.propagation()
        .map(Propagation::shadowing)
        .filter(s -> s.staticDb() + s.dynamicDb() > 0)
        .isPresent();
  }

  private static void addCount(
      List<String> lines, String what, List<Link> links, Predicate<Link> applies) {
    long count = links.stream().filter(applies).count();
    if (count > 0) {
      lines.add(what + ": " + Words.count(count, "link"));
    }
  }
}
