package io.fadectl.profile;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.model.Link;
import io.fadectl.model.LinkChange;
import io.fadectl.model.Timeline;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.model.motion.NodeMotion;
import io.fadectl.model.motion.SpeedProfile;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.text.YamlMapping;
import io.fadectl.text.YamlValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Reads a profile's "timeline", and gives each node and link its share. */
final class TimelineReader {
  static final List<String> KEYS =
      List.of("at", "link", "node", "loss", "speed", "over", "steps", "block", "fading");

  /** Events times the links that each one changes. */
  private static final int MAX_LINK_EVENTS = 1 << 20;

  /** The links with their timelines, and each link's entries by its name. */
  record PlannedLinks(List<Link> links, Map<String, List<LinkNotes.Event>> entries) {}

  private TimelineReader() {}

  /** The nodes, with the speeds that the timeline gives them. */
  static Map<String, Node> withSpeedChanges(
      List<YamlValue> items, Map<String, Node> nodes, ProfileSettings profile) {
    Map<String, List<SpeedProfile.Change>> changes = new HashMap<>();
    for (YamlValue item : items) {
      YamlMapping entry = item.mapping(KEYS);
      Optional<YamlValue> speed = entry.find("speed");
      if (speed.isPresent()) {
        profile.requireMotion(speed.get());
        Timeline.Event event = event(entry);
        var change =
            new SpeedProfile.Change(event.atNs(), MotionReader.speed(speed.get()), event.rampNs());
        changes
            .computeIfAbsent(movedNode(entry, nodes, change).name(), unused -> new ArrayList<>())
            .add(change);
      }
    }
    Map<String, Node> changed = new LinkedHashMap<>(nodes);
    changes.forEach(
        (name, own) -> {
          Node node = requireNonNull(nodes.get(name));
          var speeds = SpeedProfile.of(node.motion().speed().metresPerSecond(0), own);
          var motion = new NodeMotion(node.motion().track(), speeds);
          changed.put(name, new Node(name, node.role(), motion, node.antennas()));
        });
    return changed;
  }

  private static Node movedNode(
      YamlMapping entry, Map<String, Node> nodes, SpeedProfile.Change change) {
    YamlValue name =
        entry
            .find("node")
            .orElseThrow(() -> entry.error("a speed belongs to a node; give node, not link"));
    Node node = NodeReader.find(name, nodes, "since a node moves as a whole");
    if (node.motion().travels()) {
      throw entry
          .require("speed")
          .error(
              "at %s node %s moves at %s, because its %s; give the speed there instead"
                  .formatted(
                      Quantity.formatNs(change.atNs()),
                      Words.quote(node.name()),
                      Quantity.SPEED.format(
                          node.motion().speed().metresPerSecond(change.atNs()), 4),
                      node.walksAtRandom() ? "walk says so" : "waypoints say so"));
    }
    return node;
  }

  /** The nodes are all of the profile's, also those that have no link. */
  static PlannedLinks apply(List<YamlValue> items, List<Link> links, Set<String> nodes) {
    if (items.isEmpty()) {
      return new PlannedLinks(links, Map.of());
    }
    var targets = new LinkTargets(links);
    Map<Integer, List<Timeline.Event>> events = new HashMap<>();
    // Finding links takes a pass over all of them, and most events repeat a few targets.
    Map<String, List<Integer>> found = new HashMap<>();
    Map<String, List<LinkNotes.Event>> entries = new HashMap<>();
    long total = 0;
    for (YamlValue item : items) {
      YamlMapping entry = item.mapping(KEYS);
      Timeline.Event event = event(entry);
      List<Integer> chosen = chosen(entry, targets, nodes, found);
      try {
        targets.check(chosen, event.change());
      } catch (InputException e) {
        throw item.error(requireNonNull(e.getMessage()));
      }
      total += chosen.size();
      if (total > MAX_LINK_EVENTS) {
        throw item.error("events times their links exceed the limit of " + MAX_LINK_EVENTS);
      }
      if (!event.change().isEmpty()) {
        chosen.forEach(i -> events.computeIfAbsent(i, unused -> new ArrayList<>()).add(event));
      }
      String ramped = event.change().lossDb() == null ? "speed" : "loss";
      var noted = new LinkNotes.Event(item.line(), event.atNs(), event.rampNs(), ramped);
      chosen.forEach(
          i ->
              entries.computeIfAbsent(links.get(i).name(), unused -> new ArrayList<>()).add(noted));
    }
    List<Link> planned = new ArrayList<>(links);
    Map<List<Timeline.Event>, Timeline> shared = new HashMap<>();
    events.forEach(
        (i, own) -> planned.set(i, links.get(i).with(shared.computeIfAbsent(own, Timeline::new))));
    return new PlannedLinks(planned, entries);
  }

  private static List<Integer> chosen(
      YamlMapping entry, LinkTargets targets, Set<String> nodes, Map<String, List<Integer>> found) {
    Optional<YamlValue> node = entry.find("node");
    if (node.isPresent() == entry.find("link").isPresent()) {
      throw entry.error("give either link, such as tx1:rx1 or '*' for all, or node");
    }
    YamlValue target = node.orElseGet(() -> entry.require("link"));
    return found.computeIfAbsent(
        node.isPresent() + target.text(),
        key -> {
          try {
            return target.as(node.isPresent() ? targets::touching : targets::matching);
          } catch (InputException unknown) {
            throw withoutLink(target, node.isPresent(), nodes).orElse(unknown);
          }
        });
  }

  /** Names that are spelled right get no guess at another name, but the cause. */
  private static Optional<InputException> withoutLink(
      YamlValue target, boolean isNode, Set<String> nodes) {
    String name = target.text();
    List<String> ends = isNode ? List.of(name) : List.of(name.split(":", -1));
    if (!nodes.containsAll(ends) || Set.copyOf(ends).size() != (isNode ? 1 : 2)) {
      return Optional.empty();
    }
    return Optional.of(
        target.error(
            (isNode ? "node %s has no link" : "there is no link %s").formatted(Words.quote(name))
                + "; a link needs a sender, a receiver and, with 'connect: listed', an entry under"
                + " links"));
  }

  private static Timeline.Event event(YamlMapping entry) {
    long atNs = entry.require("at").timeNs(0, Profile.MAX_TIME_NS);
    var change =
        new LinkChange(
            entry
                .quantity("loss", Quantity.LEVEL, LinkChange.LEAST_LOSS_DB, LinkChange.MOST_LOSS_DB)
                .orElse(null),
            entry.find("block").map(YamlValue::flag).orElse(null),
            entry.find("fading").map(TimelineReader::forcing).orElse(null));
    boolean setsSpeed = entry.find("speed").isPresent();
    if (change.isEmpty() && !setsSpeed) {
      throw entry.error("this event changes nothing; add loss, block, fading or speed");
    }
    Optional<YamlValue> over = entry.find("over");
    if (over.isPresent() && change.lossDb() == null && !setsSpeed) {
      throw over.get().error("only a loss or a speed can be ramped; add the one to end at");
    }
    long rampNs = over.map(v -> v.timeNs(0, Profile.MAX_TIME_NS)).orElse(0L);
    Optional<YamlValue> steps = entry.find("steps");
    if (steps.isPresent() && setsSpeed) {
      throw steps.get().error("only a loss can change in steps; write an event for each speed");
    }
    if (steps.isPresent() && rampNs == 0) {
      throw steps.get().error("steps need the time that they take; add, say, 'over: 10 s'");
    }
    return new Timeline.Event(
        atNs,
        change,
        rampNs,
        steps.map(v -> (int) v.whole(1, Math.min(rampNs, 1_000_000))).orElse(0));
  }

  private static ForcedFading forcing(YamlValue value) {
    return value.isText()
        ? value.as(ForcedFadingText::parse)
        : new ForcedFading.Parameters(FadingChoice.parameters(value).sosf());
  }
}
