package io.fadectl.profile;

import io.fadectl.model.Channel;
import io.fadectl.model.Link;
import io.fadectl.model.antennas.AntennaPair;
import io.fadectl.model.antennas.SpatialModel;
import io.fadectl.notation.Words;
import io.fadectl.profile.antennas.AntennaSettings;
import io.fadectl.profile.antennas.LinkDirections;
import io.fadectl.profile.antennas.SpatialModels;
import io.fadectl.profile.tracks.Origin;
import io.fadectl.profile.tracks.TrackFiles;
import io.fadectl.text.TextFile;
import io.fadectl.text.YamlMapping;
import io.fadectl.text.YamlValue;
import io.fadectl.time.Period;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the top level of a profile, and pairs its nodes into links. */
final class ProfileReader {
  static final List<String> KEYS =
      List.of(
          "seed",
          "carrier",
          "update_rate",
          "duration",
          "room",
          "origin",
          "connect",
          "nodes",
          "defaults",
          "links",
          "timeline");

  /** Which senders and receivers have a link. */
  enum Connect {
    ALL,
    LISTED
  }

  private static final int MAX_LINKS = 1 << 18;

  private ProfileReader() {}

  /**
   * The seed, if given, takes the place of the file's. So do the imposed settings, on every link.
   */
  static Profile read(
      TextFile file, ProfileFolder folder, Optional<Long> otherSeed, LinkSettings imposed) {
    YamlMapping top = YamlMapping.ofFile(file, Channel.MODEL_VERSION, KEYS);
    int version = top.find("version").map(v -> (int) v.whole(1, Channel.MODEL_VERSION)).orElse(1);
    long seed = otherSeed.orElse(top.find("seed").map(v -> v.as(Profile::parseSeed)).orElse(0L));
    double carrierHz =
        top.find("carrier")
            .map(v -> v.as(Profile::parseCarrier))
            .orElse(Profile.DEFAULT_CARRIER_HZ);
    Period period =
        top.find("update_rate").map(v -> v.as(Profile::parseRate)).orElse(Period.ofHz(1000));
    Optional<Long> givenDurationNs =
        top.find("duration").map(v -> v.timeNs(1, Profile.MAX_TIME_NS));

    YamlValue nodeList = top.require("nodes");
    var profile =
        new ProfileSettings(version, seed, carrierHz, top.find("room").map(MotionReader::room));
    var tables = new NamedTables(folder, version);
    var tracks =
        new TrackFiles(tables::trackFile, top.find("origin").map(Origin::read), folder::warn);
    Map<String, Node> nodes =
        TimelineReader.withSpeedChanges(
            top.items("timeline"), NodeReader.read(nodeList, profile, tracks), profile);
    boolean listed =
        top.find("connect").map(v -> v.choice(Connect.class)).orElse(Connect.ALL) == Connect.LISTED;
    if (!listed) {
      checkLinkCount(nodeList, nodes.values());
    } else if (top.items("links").isEmpty()) {
      throw top.require("connect")
          .error("no link is listed; add, say, 'links: [{from: A, to: B}]'");
    }

    Optional<YamlMapping> given = top.find("defaults").map(v -> v.mapping(LinkSettings.KEYS));
    LinkSettings defaults = given.map(m -> LinkSettings.read(m, tables)).orElse(LinkSettings.NONE);
    var spatial =
        new SpatialModels(
            given.map(m -> AntennaSettings.read(m, folder::warn)).orElse(AntennaSettings.NONE),
            ShippedFiles::tgnClusters,
            folder::warn);
    var overrides = new LinkOverrides(defaults, nodes, top.items("links"), tables);
    if (listed) {
      unlistedNodes(nodes.values(), overrides)
          .map(top.require("connect")::located)
          .ifPresent(folder::warn);
    }

    var directions = new LinkDirections(text -> folder.warn(nodeList.located(text)));
    List<Link> links = new ArrayList<>();
    Map<String, LinkNotes> notes = new HashMap<>();
    int mostTaps = 1;
    for (Node sender : nodes.values()) {
      boolean senderIsFirst = false;
      for (Node receiver : nodes.values()) {
        senderIsFirst |= sender.name().equals(receiver.name());
        if (sender.sends()
            && receiver.receives()
            && !sender.name().equals(receiver.name())
            && (!listed || overrides.lists(sender, receiver))) {
          LinkSettings settings =
              imposed.over(overrides.of(sender, receiver).spelledOut(carrierHz, tables));
          Link link = settings.link(sender, receiver, profile, tables);
          SpatialModel matrix =
              spatial.of(
                  directions.ends(
                      sender.name(),
                      sender.antennas(),
                      receiver.name(),
                      receiver.antennas(),
                      senderIsFirst),
                  overrides.antennas(sender, receiver, link.reciprocal()),
                  link.delays());
          settings.contradictions(carrierHz).ifPresent(rules -> rules.check(link.name(), matrix));
          var noted =
              new LinkNotes(
                  settings.condition(),
                  settings.standard(tables),
                  List.of(),
                  settings.signalBandwidthHz());
          for (AntennaPair pair : matrix.pairs()) {
            Link row = link.with(pair);
            if (!noted.equals(LinkNotes.NONE)) {
              notes.put(row.name(), noted);
            }
            links.add(row);
          }
          mostTaps = Math.max(mostTaps, link.delays().size());
          if ((long) links.size() * mostTaps > Profile.MAX_TAPS_PER_FRAME) {
            throw nodeList.error(
                "links times taps exceed the limit of " + Profile.MAX_TAPS_PER_FRAME);
          }
        }
      }
    }
    spatial.warnOfUnusedSettings(NodeReader.antennaSpacings(nodeList));
    TimelineReader.PlannedLinks timeline =
        TimelineReader.apply(top.items("timeline"), links, nodes.keySet());
    timeline
        .entries()
        .forEach(
            (name, events) ->
                notes.put(name, notes.getOrDefault(name, LinkNotes.NONE).with(events)));
    return new Profile(
        file.name(),
        version,
        seed,
        carrierHz,
        period,
        0,
        givenDurationNs
            .or(() -> tables.levelLogs.endNs().map(endNs -> endNs + period.timeNs(1)))
            .orElse(113_000_000_000L),
        profile.room(),
        List.copyOf(nodes.values()),
        timeline.links(),
        tables.texts(file),
        notes);
  }

  private static Optional<String> unlistedNodes(Collection<Node> nodes, LinkOverrides overrides) {
    List<String> names =
        nodes.stream()
            .filter(node -> !overrides.lists(node))
            .map(node -> Words.quote(node.name()))
            .toList();
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "nothing is played to or from a node that links does not name, and it does not name "
                + Words.either(names));
  }

  private static void checkLinkCount(YamlValue list, Collection<Node> nodes) {
    long links =
        nodes.stream().filter(Node::sends).count() * nodes.stream().filter(Node::receives).count()
            - nodes.stream().filter(node -> node.role() == Node.Role.BOTH).count();
    if (links == 0) {
      throw list.error("there is no link; give one node that sends and another that receives");
    }
    if (links > MAX_LINKS) {
      throw list.error("these nodes make " + links + " links, and the limit is " + MAX_LINKS);
    }
  }
}
