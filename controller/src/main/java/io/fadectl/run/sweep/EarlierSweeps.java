package io.fadectl.run.sweep;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.run.sweep.report.FindingsText;
import io.fadectl.run.sweep.results.Difference;
import io.fadectl.run.sweep.results.FolderReader;
import io.fadectl.run.sweep.results.Manifest;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.PointResult;
import io.fadectl.run.sweep.results.SweepResults;
import io.fadectl.run.sweep.statistics.Comparison;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Decides whether an earlier sweep may be gone on with, or be compared with. */
final class EarlierSweeps {
  private final SweepPlan plan;
  private final PointChannels channels;
  private final Consumer<String> warnings;
  private final Map<String, Map<String, String>> identity;

  /** The identity is that of the channels. */
  EarlierSweeps(
      SweepPlan plan,
      PointChannels channels,
      Map<String, Map<String, String>> identity,
      Consumer<String> warnings) {
    this.identity = identity;
    this.plan = plan;
    this.channels = channels;
    this.warnings = warnings;
  }

  /** Reads the baseline, and refuses it unless it has this sweep's channels and figures. */
  SweepResults baseline(Path folder) {
    SweepResults baseline = FolderReader.read(folder);
    String name = "the baseline " + folder;
    Optional<Point> absent =
        plan.grid().points().filter(point -> baseline.find(point).isEmpty()).findFirst();
    if (absent.isPresent()) {
      throw new InputException(
          "%s has other channels: it lacks %s; use its seeds, losses and fadings, or some of them"
              .formatted(name, absent.get()));
    }
    requireSameChannels(name, baseline);
    double backOffDb = baseline.manifest().backOffDb();
    if (plan.backOffDb().orElse(backOffDb) != backOffDb) {
      throw otherBackOff(name, backOffDb);
    }
    for (String figure : plan.criteria().requiredFigures()) {
      if (!baseline.figureNames().contains(figure)) {
        throw new InputException(Words.unknown("figure", figure, baseline.figureNames())).at(name);
      }
    }

    if (Comparison.assumesNormality(plan.grid(), plan.criteria())) {
      warnings.accept(
          "with so few points the comparison has to assume normal scatter, and may fail an"
              + " unchanged radio more often than 1 time in 100; use more seeds");
    }
    return baseline;
  }

  /** Names early what the findings will name too. */
  void warnOfDifferences(Manifest now, Manifest baseline) {
    FindingsText.differences(now, baseline).forEach(warnings);
  }

  /** Refuses the sweep that the output folder has, as far as that is known without the devices. */
  void checkResumable(SweepResults stored, Optional<SweepResults> baseline) {
    Manifest manifest = stored.manifest();
    String name = "the sweep in " + plan.folder();
    if (!manifest.invocation().command().equals(plan.invocation().command())) {
      throw refusal(Message.of("%s has another command", name));
    }
    Set<Point> outside = new HashSet<>(stored.points().keySet());
    plan.grid().points().forEach(outside::remove);
    if (!outside.isEmpty()) {
      throw refusal(
          Message.of(
              "%s has points that this one lacks, such as %s", name, outside.iterator().next()));
    }
    requireSameChannels(name, stored);
    // A new label would claim the old points for, say, a firmware that they did not test.
    plan.labels()
        .forEach(
            (label, value) -> {
              String had = manifest.labels().get(label);
              if (!value.equals(had)) {
                throw refusal(
                    Message.of(
                        "%s has %s for the label %s",
                        name, had == null ? "no text" : Words.quote(had), Words.quote(label)));
              }
            });
    double backOffDb = manifest.backOffDb();
    if (plan.backOffDb().or(() -> baseline.map(old -> old.manifest().backOffDb())).orElse(backOffDb)
        != backOffDb) {
      throw otherBackOff(name, backOffDb);
    }
  }

  /** The rest of that check, once this sweep's own manifest is known. */
  void checkResumable(Manifest now, Manifest manifest) {
    String name = "the sweep in " + plan.folder();
    List<Difference> differences = Difference.between(now, manifest);
    for (Difference difference : differences) {
      if (difference.kind() != Difference.Kind.OTHER) {
        throw refusal(Message.of("%s %s", name, difference));
      }
    }
    boolean same =
        manifest.grid().equals(plan.grid())
            && manifest.search() == plan.search()
            && differences.isEmpty();
    if (plan.existing() != SweepPlan.Existing.EXTEND && (manifest.finished() || !same)) {
      throw refusal(
          Message.plain(name + (same ? " is finished" : " has other points or options"))
              .remedy("add %s to keep its points and judge them again", Setting.RESUME));
    }
    differences.forEach(difference -> warnings.accept(name + " " + difference));
    Difference.unknownOf(manifest).ifPresent(words -> warnings.accept(name + " " + words));
  }

  private void requireSameChannel(String name, PointResult earlier) {
    if (!earlier.digest().equals(channels.digest(earlier.point()))) {
      throw new InputException(
          ("%s has other channels: the digest of %s differs. The profile, its start, its update"
                  + " rate, a signal bandwidth or the choice of links has changed since")
              .formatted(name, earlier.point()));
    }
  }

  /** The digests of the points serve where the folder has no identity, and cover the losses. */
  private void requireSameChannels(String name, SweepResults earlier) {
    earlier
        .manifest()
        .findProvenance()
        .flatMap(provenance -> Difference.ofChannels(identity, provenance.identity().channels()))
        .ifPresent(
            difference -> {
              throw new InputException(name + " " + difference);
            });
    for (String fading : plan.grid().fadings()) {
      for (double lossDb : plan.grid().lossesDb()) {
        plan.grid().seeds().stream()
            .flatMap(seed -> earlier.find(new Point(seed, lossDb, fading)).stream())
            .findFirst()
            .ifPresent(found -> requireSameChannel(name, found));
      }
    }
  }

  private static InputException otherBackOff(String name, double backOffDb) {
    return new InputException(
        name
            + " has other levels: it was played at a back-off of "
            + Numbers.format(backOffDb)
            + " dB");
  }

  private static InputException refusal(Message cause) {
    return new InputException(
        cause.remedy("choose another folder").remedy("begin anew with %s", Setting.REPLACE));
  }
}
