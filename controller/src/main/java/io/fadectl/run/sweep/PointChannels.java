package io.fadectl.run.sweep;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.fadectl.Digests;
import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.PlayedSnr;
import io.fadectl.frames.Reciprocity;
import io.fadectl.frames.StoredFrames;
import io.fadectl.model.Timeline;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.profile.ImposedFading;
import io.fadectl.profile.LinkTargets;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.AddedLoss;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.SweepIdentity;
import io.fadectl.text.FileClaims;
import io.fadectl.text.InputFile;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The channel of each point: a profile with the point's seed, added loss and fading, or stored
 * frames with its loss.
 */
public final class PointChannels {
  private final FrameSequence channel;
  private final Map<String, Profile> byFading = new HashMap<>();
  private final Set<String> lossLinks;
  private final List<String> fadings;
  private final List<InputFile> fadingTables;
  private @Nullable Point lastLossless;
  private String lastDigest = "";

  /** Refuses a fading or a link that is not known. */
  PointChannels(SweepPlan plan, Consumer<String> warnings) {
    channel = plan.channel();
    fadings = plan.grid().fadings();
    try (var watch = new FileClaims.Watch()) {
      channel.profile().ifPresent(profile -> imposeFadings(profile, plan, warnings));
      fadingTables = watch.inputs();
    }
    if (channel.profile().isEmpty() && plan.grid().seeds().size() > 1) {
      warnings.accept(
          channel.name()
              + " has stored frames, so every seed plays the same fading; the intervals show only"
              + " the scatter of the radio, and of any noise");
    }
    List<String> names = channel.linkNames();
    if (plan.lossLinks().isEmpty()) {
      lossLinks = Set.copyOf(names);
    } else {
      LinkTargets targets = Reciprocity.targets(channel);
      lossLinks =
          plan.lossLinks().stream()
              .flatMap(pattern -> lossPositions(targets, pattern).stream())
              .map(names::get)
              .collect(toSet());
    }
  }

  private void imposeFadings(Profile profile, SweepPlan plan, Consumer<String> warnings) {
    for (String fading : plan.grid().fadings()) {
      byFading.put(
          fading,
          fading.equals(Grid.OWN_FADING) ? profile : ImposedFading.on(profile, fading, warnings));
    }
    if (!plan.grid().fadings().equals(List.of(Grid.OWN_FADING))) {
      profile.links().stream()
          .filter(link -> setsFading(link.timeline(), profile.startNs()))
          .findFirst()
          .ifPresent(
              link ->
                  warnings.accept(
                      "the timeline sets the fading of link %s; while it does, that takes the place of the swept fading"
                          .formatted(link.name())));
    }
  }

  private static boolean setsFading(Timeline timeline, long fromNs) {
    return IntStream.rangeClosed(timeline.stretchAt(fromNs), timeline.eventCount())
        .anyMatch(stretch -> timeline.adjustment(stretch).forcing() != ForcedFading.Word.AUTO);
  }

  private static List<Integer> lossPositions(LinkTargets targets, String pattern) {
    try {
      return targets.matching(pattern);
    } catch (InputException e) {
      throw e.at("the links that get the loss");
    }
  }

  /** The files that the swept fadings name. */
  List<InputFile> fadingTables() {
    return fadingTables;
  }

  /** See {@link SweepIdentity#channels}. One seed stands for all, whichever the sweep has. */
  Map<String, Map<String, String>> identify() {
    Map<String, Map<String, String>> all = new LinkedHashMap<>();
    for (String fading : fadings) {
      var sample = new Point(0, 0, fading);
      Map<String, String> aspects = new LinkedHashMap<>();
      frames(sample, 0).profile().map(ProfileDigests::of).ifPresent(aspects::putAll);
      aspects.put(
          "links that get the loss", Digests.ofText(String.join(" ", new TreeSet<>(lossLinks))));
      aspects.put(SweepIdentity.FRAMES, digest(sample));
      all.put(fading, aspects);
    }
    return all;
  }

  AddedLoss addedLoss(Point point, double backOffDb) {
    return new AddedLoss(backOffDb, point.lossDb(), lossLinks);
  }

  /** Takes links' SNRs at no added loss, and gives those that a point's loss lowers. */
  Map<String, Double> snrsDb(Point point, List<PlayedSnr> lossless) {
    Map<String, Double> lowered = new LinkedHashMap<>();
    lossless.stream()
        .filter(snr -> snr.meanDb() > PlayedSnr.NO_SIGNAL_DB)
        .forEach(snr -> lowered.put(snr.link(), snr.meanDb()));
    List<LinkId> ids = lossless.isEmpty() ? List.of() : channel.linkIds();
    for (int i = 0; i < ids.size(); i++) {
      if (!lossLinks.contains(channel.links().get(i).name())) {
        lowered.remove(ids.get(i).whole().toString());
        lowered.remove(ids.get(i).toString());
      }
    }
    lowered.replaceAll((link, db) -> Math.rint(100 * (db - point.lossDb())) / 100);
    return lowered;
  }

  /** With every link lowered by a back-off. */
  public FrameSequence frames(Point point, double backOffDb) {
    ToDoubleFunction<String> lossDb = link -> backOffDb + addedLoss(point, backOffDb).lossDb(link);
    if (channel instanceof StoredFrames stored) {
      return stored.withLoss(link -> lossDb.applyAsDouble(stored.links().get(link).name()));
    }
    Profile faded = requireNonNull(byFading.get(point.fading())).withSeed(point.seed());
    return FrameSequence.of(
        faded.withLinks(
            faded.links().stream()
                .map(link -> link.withAddedLoss(lossDb.applyAsDouble(link.name())))
                .toList()));
  }

  /**
   * For one thread. Points that differ only in loss share the costly part, if asked for in a row.
   */
  String digest(Point point) {
    var lossless = new Point(channel.profile().isPresent() ? point.seed() : 0, 0, point.fading());
    if (!lossless.equals(lastLossless)) {
      lastDigest = ChannelDigest.of(frames(lossless, 0));
      lastLossless = lossless;
    }
    return point.lossDb() == 0
        ? lastDigest
        : ChannelDigest.withLoss(lastDigest, point.lossText(), lossLinks);
  }
}
