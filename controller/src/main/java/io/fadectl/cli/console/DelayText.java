package io.fadectl.cli.console;

import io.fadectl.model.FrameTimes;
import io.fadectl.model.Link;
import io.fadectl.model.fading.DelayProfile;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.model.fading.Sosf;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.LinkNotes;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Describes a link's delay spread, which depends on its fading too. */
final class DelayText {
  private final Link link;
  private final LinkNotes notes;

  /** Each fading that some frame has: the link's own, or one that the timeline forces. */
  private final List<Fading> played;

  DelayText(Link link, LinkNotes notes, FrameTimes times) {
    this.link = link;
    this.notes = notes;
    played =
        Stream.concat(
                Stream.of(0L), notes.events().stream().map(event -> times.firstFrom(event.atNs())))
            .filter(frame -> frame >= 0 && frame < times.count())
            .map(frame -> link.timeline().at(times.timeNs(frame)).forcing())
            .distinct()
            .map(this::fading)
            .toList();
  }

  /** The spread of the taps' mean powers, line of sight included. */
  String spread() {
    List<String> ends = ends(List.of(this));
    if (ends.size() > 1) {
      return "RMS delay spread " + String.join(" to ", ends) + " along the timeline";
    }
    boolean varies = played.stream().anyMatch(Fading.Markov.class::isInstance);
    return "RMS delay spread " + ends.get(0) + (varies ? " in the long run" : "");
  }

  /** The least and the greatest spread of several links. */
  static String range(List<DelayText> links) {
    return String.join(" to ", ends(links));
  }

  /** Only one if the two read the same. */
  private static List<String> ends(List<DelayText> links) {
    DoubleSummaryStatistics spreadsNs =
        links.stream()
            .flatMapToDouble(link -> link.played.stream().mapToDouble(link::spreadNs))
            .summaryStatistics();
    return Stream.of(time(spreadsNs.getMin()), time(spreadsNs.getMax())).distinct().toList();
  }

  /** Says so if a standard's delay profile is played with other fading than the standard's. */
  Optional<String> differenceFromStandard() {
    return notes
        .standard()
        .filter(standard -> !played.stream().allMatch(fading -> isOf(standard, fading)))
        .map(
            standard ->
                standard.name()
                    + " is played with other fading than the standard's"
                    + (standard.fadingKept()
                        ? " where the timeline forces it"
                        : "; 'fading: standard' gives that, and a spread of "
                            + time(standard.spreadNs())));
  }

  private boolean isOf(LinkNotes.Standard standard, Fading fading) {
    return (standard.fadingKept() && fading.equals(link.fading()))
        || (!standard.hasLineOfSight()
            && fading instanceof Fading.Fixed fixed
            && fixed.sosf().equals(Sosf.RAYLEIGH));
  }

  private Fading fading(ForcedFading forcing) {
    return forcing
        .parameters(link.fading())
        .<Fading>map(sosf -> new Fading.Fixed("forced", sosf))
        .orElse(forcing == ForcedFading.Word.NONE ? new Fading.None() : link.fading());
  }

  private double spreadNs(Fading fading) {
    var faded =
        new Link(link.sender(), link.receiver(), fading, link.doppler(), link.delays(), 0, true);
    return new DelayProfile(faded.meanTaps()).rmsDelaySpreadNs();
  }

  private static String time(double ns) {
    return Quantity.TIME.format(ns, 4);
  }
}
