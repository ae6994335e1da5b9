package io.fadectl.cli.console;

import static java.util.stream.Collectors.joining;

import io.fadectl.device.LinkId;
import io.fadectl.model.Channel;
import io.fadectl.model.Link;
import io.fadectl.model.LinkMatrix;
import io.fadectl.model.motion.Propagation;
import io.fadectl.model.motion.Shadowing;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.LinkNotes;
import io.fadectl.profile.Profile;
import io.fadectl.profile.TimelineEntry;
import io.fadectl.text.CsvCells;
import io.fadectl.time.Period;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A profile, explained for a person. */
public final class ProfileText {
  private static final int MAX_GROUPS = 6;
  private static final int MAX_ENTRIES = 12;
  private static final int MAX_NAMES = 4;
  private static final int MAX_EVENTS = 5;

  private ProfileText() {}

  public static void print(Profile profile, PrintWriter out) {
    Channel channel = profile.channel();
    long frames = profile.times().count();
    out.println(
        "%s: %s, %s, %s per link"
            .formatted(
                profile.name(),
                Words.count(profile.nodes().size(), "node"),
                links(profile.links()),
                Words.count(channel.shape().taps(), "tap")));
    out.println(
        "  seed %s, model version %s, carrier %s"
            .formatted(
                profile.seed(),
                profile.modelVersion(),
                Quantity.FREQUENCY.format(profile.carrierHz())));
    out.println(
        "  %s from %s at %s: %s, %s MB of taps"
            .formatted(
                Quantity.formatNs(profile.durationNs()),
                Quantity.formatNs(profile.startNs()),
                Quantity.FREQUENCY.format(profile.period().hz()),
                Words.count(frames, "frame"),
                Numbers.format(4e-6 * frames * channel.shape().floats(), 3)));

    Map<String, List<String>> groups = new LinkedHashMap<>();
    var antennas = new AntennaText();
    for (LinkMatrix matrix : LinkMatrix.of(profile.links())) {
      String spatial =
          antennas.lines(matrix.pairs().get(0)).stream().map("\n  "::concat).collect(joining());
      groups
          .computeIfAbsent(describe(matrix, profile) + spatial, any -> new ArrayList<>())
          .addAll(names(matrix));
    }
    if (groups.size() <= MAX_GROUPS) {
      groups.forEach((text, names) -> out.println("\n" + names(names) + "\n" + text));
    } else {
      out.println(
          "\n" + groups.size() + " kinds of link; pick some with --links to see them in full");
      NetworkSummary.lines(profile).forEach(line -> out.println("  " + line));
    }
    printTimeline(profile, out);
  }

  /** Such as "4 links", or "16 antenna pairs on 2 links". */
  public static String links(List<Link> rows) {
    return LinkId.count(rows.stream().map(Link::id).toList());
  }

  /** Such as "4 links of 2 taps at 1 kHz". */
  public static String size(List<LinkId> rows, int taps, Period period) {
    String rate = Quantity.FREQUENCY.format(period.hz());
    String each = rows.stream().anyMatch(LinkId::isPair) ? ", each of " : " of ";
    return LinkId.count(rows) + each + Words.count(taps, "tap") + " at " + rate;
  }

  /** Warns of the first few timeline events and waypoints that are not played in full. */
  public static void warnOfEvents(Profile profile, Consumer<String> warnings) {
    List<String> events = profile.unplayedEvents();
    events.stream().limit(MAX_EVENTS).forEach(warnings);
    if (events.size() > MAX_EVENTS) {
      warnings.accept(
          "the end also cuts off " + Words.count(events.size() - MAX_EVENTS, "other event"));
    }
  }

  /** Antenna pairs are named only where a selection has left some out. */
  private static List<String> names(LinkMatrix matrix) {
    return matrix.hasAllPairs()
        ? List.of(matrix.id().toString())
        : matrix.pairs().stream().map(Link::name).toList();
  }

  /** The timeline is all that can tell a link's antenna pairs apart. */
  private static String events(LinkMatrix matrix) {
    IntSummaryStatistics counts =
        matrix.pairs().stream().mapToInt(pair -> pair.timeline().eventCount()).summaryStatistics();
    if (counts.getMax() == 0) {
      return "";
    }
    String events = Words.count(counts.getMax(), "timeline event");
    return counts.getMin() == counts.getMax() ? "; " + events : "; up to " + events + " on a pair";
  }

  private static void printTimeline(Profile profile, PrintWriter out) {
    List<TimelineEntry> entries = TimelineEntry.of(profile);
    if (entries.isEmpty()) {
      return;
    }
    out.println("\ntimeline");
    for (TimelineEntry entry : entries.subList(0, Math.min(MAX_ENTRIES, entries.size()))) {
      out.printf(
          "  %8s  %s (%s)%n",
          CsvCells.seconds(entry.atNs()) + " s",
          Words.printable(entry.text()),
          links(entry.links().stream().map(profile.links()::get).toList()));
    }
    if (entries.size() > MAX_ENTRIES) {
      String lastS = CsvCells.seconds(entries.get(entries.size() - 1).atNs());
      out.println(
          "  and "
              + (entries.size() - MAX_ENTRIES)
              + " more, up to "
              + lastS
              + " s; 'plot' shows them");
    }
  }

  private static String names(List<String> names) {
    String shown = names.stream().limit(MAX_NAMES).collect(joining(", "));
    return names.size() > MAX_NAMES
        ? shown + " and " + (names.size() - MAX_NAMES) + " more"
        : shown;
  }

  private static String describe(LinkMatrix matrix, Profile profile) {
    Link link = matrix.pairs().get(0);
    LinkNotes notes = profile.notes(link);
    var delays = new DelayText(link, notes, profile.times());
    List<String> heading =
        notes
            .condition()
            .map(condition -> ConditionText.lines(condition, link, profile.carrierHz()))
            .orElseGet(() -> List.of(FadingText.of(link)));
    var text = new StringBuilder("  " + String.join("\n  ", heading));
    text.append("\n  " + Words.count(link.delays().size(), "tap"));
    if (link.delays().size() > 1) {
      text.append(", " + delays.spread());
    }
    if (link.delays().linkDelayNs() > 0) {
      text.append("; delay " + Quantity.formatNs(link.delays().linkDelayNs()));
    }
    notes
        .signalBandwidthHz()
        .ifPresent(hz -> text.append("; signal bandwidth " + Quantity.FREQUENCY.format(hz)));
    text.append("; path loss " + Quantity.LEVEL.format(link.pathLossDb()));
    link.propagation().map(ProfileText::describe).ifPresent(text::append);
    text.append(events(matrix));
    text.append(link.reciprocal() ? "" : "; not reciprocal");
    return text + delays.differenceFromStandard().map(line -> "\n  " + line).orElse("");
  }

  private static String describe(Propagation propagation) {
    Shadowing shadowing = propagation.shadowing();
    return propagation
            .law()
            .map(law -> " at 0 s, by distance with exponent " + Numbers.format(law.exponent()))
            .or(
                () ->
                    propagation
                        .log()
                        .map(
                            log ->
                                " at 0 s, by a log of %s from %s to %s"
                                    .formatted(
                                        Quantity.formatNs(log.endNs()),
                                        Quantity.LEVEL.format(log.leastDb(), 4),
                                        Quantity.LEVEL.format(log.mostDb(), 4))))
            .orElse("")
        + (shadowing.staticDb() == 0
            ? ""
            : "; static shadowing " + Quantity.LEVEL.format(shadowing.staticDb()))
        + (shadowing.dynamicDb() == 0
            ? ""
            : "; dynamic shadowing "
                + Quantity.LEVEL.format(shadowing.dynamicDb())
                + " over "
                + Quantity.DISTANCE.format(shadowing.decorrelationMetres()))
        + (shadowing.correlation() == 0
            ? ""
            : ", correlated by "
                + Numbers.format(shadowing.correlation())
                + " between a node's links");
  }
}
