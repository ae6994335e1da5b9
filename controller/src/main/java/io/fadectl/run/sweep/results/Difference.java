package io.fadectl.run.sweep.results;

import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.run.UserCommand;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A way in which a sweep was not played as an earlier one was.
 *
 * @param subject such as "noise"
 * @param detail a clause in which "it" is the earlier sweep
 */
public record Difference(Kind kind, String subject, String detail) {
  /** How much it matters. */
  public enum Kind {
    /** The fades or the mean levels are others. */
    CHANNEL,
    /** The same channel reached the radio in another way. */
    BENCH,
    /** The radio may have met the same, but was tested or reached otherwise. */
    OTHER
  }

  /** All that the two folders show. The channels are compared where both have them. */
  public static List<Difference> between(Manifest now, Manifest earlier) {
    List<Difference> all = new ArrayList<>();
    Optional<SweepIdentity> own = now.findProvenance().map(Provenance::identity);
    Optional<SweepIdentity> other = earlier.findProvenance().map(Provenance::identity);
    boolean byContent = own.isPresent() && other.isPresent();
    if (byContent) {
      ofChannels(own.get().channels(), other.get().channels()).ifPresent(all::add);
      all.addAll(ofBenches(own.get(), other.get()));
    } else {
      ofOptions(Kind.BENCH, "noise", now.invocation().ofNoise(), earlier.invocation().ofNoise())
          .ifPresent(all::add);
    }
    if (now.backOffDb() != earlier.backOffDb()) {
      all.add(
          of(
              Kind.BENCH,
              "back-off",
              Quantity.LEVEL.format(now.backOffDb()),
              Quantity.LEVEL.format(earlier.backOffDb())));
    }
    UnaryOperator<Invocation> rest =
        byContent ? Invocation::beyondIdentity : Invocation::beyondNoise;
    ofOptions(Kind.OTHER, "options", rest.apply(now.invocation()), rest.apply(earlier.invocation()))
        .ifPresent(all::add);
    if (!now.invocation().command().equals(earlier.invocation().command())) {
      all.add(of(Kind.OTHER, "test command", command(now), command(earlier)));
    } else if (byContent && !script(now).equals(script(earlier))) {
      all.add(
          new Difference(Kind.OTHER, "test script", "the file that the command names has changed"));
    }
    return all;
  }

  /** See {@link SweepIdentity#channels}. */
  public static Optional<Difference> ofChannels(
      Map<String, Map<String, String>> now, Map<String, Map<String, String>> earlier) {
    Set<String> aspects = new LinkedHashSet<>();
    now.forEach(
        (fading, digests) ->
            digests.forEach(
                (aspect, digest) -> {
                  if (!earlier
                      .getOrDefault(fading, Map.of())
                      .getOrDefault(aspect, digest)
                      .equals(digest)) {
                    aspects.add(aspect);
                  }
                }));
    if (aspects.isEmpty()) {
      return Optional.empty();
    }
    aspects.remove(SweepIdentity.FRAMES);
    String which;
    if (aspects.contains("links")) {
      which = "its links";
    } else if (aspects.isEmpty()) {
      which =
          "its frames, as after a change of the start, the update rate, the carrier or a signal"
              + " bandwidth";
    } else {
      // The digest of the motion has the Doppler, which the carrier scales.
      which = "its " + String.join(", and its ", aspects).replace("motion", "motion or carrier");
    }
    return Optional.of(new Difference(Kind.CHANNEL, "channels", "it differs in " + which));
  }

  /** What a folder of the first release with sweeps leaves open, in words that follow its name. */
  public static Optional<String> unknownOf(Manifest earlier) {
    return earlier.findProvenance().map(Provenance::hasOlderPoints).orElse(true)
        ? Optional.of(
            "has points of an earlier release, so it cannot show whether they had the same"
                + " waypoints, fading tables, bench, calibration, input samples and instruments")
        : Optional.empty();
  }

  /** Follows the earlier sweep's name. */
  @Override
  public String toString() {
    boolean isOne =
        List.of("back-off", "test command", "test script", "address").contains(subject)
            || subject.startsWith("bench");
    return (isOne ? "has another " : "has other ") + subject + ": " + detail;
  }

  private static List<Difference> ofBenches(SweepIdentity now, SweepIdentity earlier) {
    List<Difference> all = new ArrayList<>();
    Stream.concat(now.bench().keySet().stream(), earlier.bench().keySet().stream())
        .distinct()
        .forEach(
            part -> {
              String is = now.bench().getOrDefault(part, "none");
              String was = earlier.bench().getOrDefault(part, "none");
              if (!is.equals(was)) {
                all.add(of(Kind.BENCH, part, is, was));
              }
            });
    if (all.stream().noneMatch(each -> each.subject.equals("devices"))
        && !addresses(now).equals(addresses(earlier))) {
      all.add(of(Kind.OTHER, "address", addresses(now), addresses(earlier)));
    }
    return all;
  }

  private static String addresses(SweepIdentity identity) {
    return SweepIdentity.part(
        identity.devices().stream().map(device -> device.uri().replaceFirst("\\?.*", "")));
  }

  private static Optional<Difference> ofOptions(
      Kind kind, String subject, Invocation now, Invocation earlier) {
    return now.optionsChangedFrom(earlier).map(change -> new Difference(kind, subject, change));
  }

  private static Optional<String> script(Manifest manifest) {
    return manifest.findProvenance().orElseThrow().scriptDigests().stream()
        .reduce((earlier, later) -> later);
  }

  private static String command(Manifest manifest) {
    List<String> words = manifest.invocation().command();
    return words.isEmpty() ? "Java code" : Words.printable(UserCommand.shellLine(words));
  }

  private static Difference of(Kind kind, String subject, String now, String earlier) {
    return new Difference(kind, subject, "it had [" + earlier + "] where this has [" + now + "]");
  }
}
