package io.fadectl.measure.playback;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.Measurement;
import io.fadectl.measure.estimation.Estimate;
import io.fadectl.model.fading.Doppler;
import io.fadectl.model.fading.Fading;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.FadingTableFile;
import io.fadectl.profile.Profile;
import io.fadectl.profile.ProfileTexts;
import io.fadectl.text.CsvCells;
import io.fadectl.text.FileClaims;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import io.fadectl.text.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Writes a fading table, and beside it a profile that plays the measured links. */
public final class FittedProfile {
  /** Only a file that begins so is replaced. */
  private static final String HEADER =
      "# Written by fadectl fit, which replaces it each time. To change it, make a copy.\n";

  private static final double WALKING_M_PER_S = 1;
  private static final double AMBIENT_HZ = 1;
  private static final double SAME_LEVEL_DB = 0.3;

  /** Samples that seem independent are at least this share of a Doppler period apart. */
  private static final double INDEPENDENT_PERIODS = 0.35;

  private static final int FRAMES_PER_PERIOD = 20;

  private final LinkPlayback playback;
  private final List<PlayedLink> links;

  /** Those of {@link #links} that stand for their reverse too. */
  private final Set<NodePair> reciprocal = new HashSet<>();

  private final double intervalS;
  private final double durationS;

  /** What the mapping took from the played levels. */
  private final double backOffDb;

  /** Added to every loss, so that none is negative. */
  private final double addedLossDb;

  private FittedProfile(
      MeasuredArray array,
      Measurement measurement,
      Estimate estimate,
      double intervalS,
      double tableShare) {
    this.intervalS = intervalS;
    playback = new LinkPlayback(array, measurement);
    List<NodePair> ends = NodePair.of(measurement.links());
    Map<NodePair, Integer> fitted = new LinkedHashMap<>();
    for (int i = 0; i < ends.size(); i++) {
      Estimate.LinkEstimate link = estimate.links().get(i);
      if (link.problem() == null && link.poorFit() == null) {
        Integer reverse = fitted.get(ends.get(i).reversed());
        if (reverse != null && isReciprocal(estimate, reverse, i)) {
          reciprocal.add(ends.get(reverse));
        } else {
          fitted.put(ends.get(i), i);
        }
      }
    }
    Predicate<Estimate.LinkEstimate> suitsTable = estimate.suitsTable();
    links =
        fitted.values().parallelStream()
            .map(
                i ->
                    playback.of(
                        i,
                        ends.get(i),
                        estimate.links().get(i),
                        Optional.of(tableShare)
                            .filter(any -> suitsTable.test(estimate.links().get(i)))))
            .toList();
    durationS =
        intervalS
            * (double)
                array.series().stream().mapToLong(MeasuredArray.Series::rows).max().orElseThrow();
    backOffDb = array.metadata().path("back_off_db").asDouble();
    double strongestDb =
        links.stream()
            .flatMap(
                link ->
                    Stream.concat(
                        Stream.of(link.level().overallDb()), link.level().localDb().stream()))
            .mapToDouble(db -> db)
            .max()
            .orElseThrow();
    addedLossDb = Math.max(0, Math.ceil(strongestDb + backOffDb));
  }

  /**
   * Returns the profile's path, unless a warning has said why there is none.
   *
   * @param estimate has a model
   */
  public static Optional<Path> write(
      Path table,
      MeasuredArray array,
      Measurement measurement,
      Estimate estimate,
      Consumer<String> warnings) {
    if (measurement.intervalS().isEmpty()) {
      warnings.accept(
          "the file does not say how far apart its samples are, so the table has the default step;"
              + " give --interval, which also writes a profile beside it");
    }
    double intervalS =
        measurement.intervalS().orElse(Fading.Markov.DEFAULT_STEP.ns() / 1e9 / estimate.window());
    String tableText =
        requireNonNull(estimate.model())
            .table(intervalS * estimate.window(), array.path().toString());
    OutputFile.write(table, tableText);
    if (OutputFile.isStream(table) || measurement.intervalS().isEmpty()) {
      return Optional.empty();
    }
    Path profile = OutputFile.beside(table, ".profile.yaml");
    Path levels = OutputFile.beside(table, ".levels.csv");
    String tableName = "./" + table.getFileName();
    String levelsName = levels.getFileName().toString();
    try {
      double tableShare =
          FadingTableFile.read(tableName, new TextFile(tableName, tableText))
              .table()
              .meanLineOfSightShare();
      var fitted = new FittedProfile(array, measurement, estimate, intervalS, tableShare);
      String text = fitted.text(tableName, levelsName);
      Optional<String> levelsText = fitted.levels();
      // Reading it shows whether it is within a profile's limits.
      new ProfileTexts(
              new TextFile(profile.toString(), text),
              Map.of(tableName, tableText, levelsName, levelsText.orElse("")))
          .read();
      requireReplaceable(profile, text);
      if (levelsText.isPresent()) {
        requireReplaceable(levels, levelsText.get());
        OutputFile.write(levels, levelsText.get());
      }
      OutputFile.write(profile, text);
      fitted
          .assumptions(measurement)
          .forEach(assumption -> warnings.accept(profile + ": " + assumption));
      return Optional.of(profile);
    } catch (InputException e) {
      warnings.accept("no profile was written beside the table: " + e.getMessage());
      return Optional.empty();
    }
  }

  private boolean isReciprocal(Estimate estimate, int one, int other) {
    Estimate.LinkEstimate first = estimate.links().get(one);
    Estimate.LinkEstimate second = estimate.links().get(other);
    double apartDb =
        requireNonNull(first.level()).overallDb() - requireNonNull(second.level()).overallDb();
    return Math.abs(apartDb) < SAME_LEVEL_DB
        && playback.fadeAlike(one, other, requireNonNull(first.coherenceSamples()));
  }

  private static void requireReplaceable(Path file, String text) {
    if (text.length() > TextFile.MAX_BYTES) {
      throw new InputException(file + " would be larger than the limit of 8 MiB");
    }
    if (Files.exists(file)
        && !FileClaims.apart(() -> TextFile.read(file, warning -> {})).text().startsWith(HEADER)) {
      throw new InputException(file + " is there already, and is not from fit");
    }
  }

  private String text(String table, String levels) {
    var text = new StringBuilder(HEADER + "version: 2\n");
    playback
        .carrierHz()
        .ifPresent(hz -> text.append("carrier: " + Quantity.FREQUENCY.format(hz, 9) + "\n"));
    double fastestHz =
        links.stream()
            .mapToDouble(
                link ->
                    link.doppler()
                        .map(found -> Math.max(found.scattered(), Math.abs(found.lineOfSight())))
                        .orElse(walkingHz()))
            .max()
            .orElseThrow();
    text.append(
        "update_rate: " + Math.round(Math.ceil(FRAMES_PER_PERIOD * fastestHz / 1e3)) + " kHz\n");
    text.append("duration: " + Numbers.format(durationS, 6) + " s\nconnect: listed\nnodes:\n");
    Map<String, String> roles = new LinkedHashMap<>();
    for (PlayedLink link : links) {
      boolean both = reciprocal.contains(link.ends());
      roles.merge(link.ends().from(), both ? "both" : "tx", (x, y) -> x.equals(y) ? x : "both");
      roles.merge(link.ends().to(), both ? "both" : "rx", (x, y) -> x.equals(y) ? x : "both");
    }
    roles.forEach((node, role) -> text.append("  - {name: '" + node + "', role: " + role + "}\n"));
    text.append(
        "defaults:\n  fading: "
            + quoted(table)
            + "    # for the links that have no a and b below\n");
    if (links.stream().anyMatch(link -> link.doppler().isEmpty() && link.estimate().inModel())) {
      text.append(
          "  doppler: "
              + PlayedLink.hertz(walkingHz())
              + "    # assumed, for the links that have none below\n");
    }

    text.append("links:\n");
    for (PlayedLink link : links) {
      String pathLoss =
          link.level().localDb().isEmpty()
              ? Numbers.fixed(lossDb(link.level().overallDb()), 2) + " dB"
              : "{log: %s, link: '%s', average: 0 s}".formatted(quoted(levels), link.ends().name());
      text.append(link.entry(pathLoss, Math.max(AMBIENT_HZ, INDEPENDENT_PERIODS / intervalS)));
      boolean couldReverse =
          "both".equals(roles.get(link.ends().from()))
              && "both".equals(roles.get(link.ends().to()));
      text.append(
          couldReverse && !reciprocal.contains(link.ends()) ? "    reciprocal: false\n" : "");
    }
    if (addedLossDb > 0 && playback.isSounding()) {
      text.append(
          "timeline:    # a path loss cannot be negative, so this takes back what was added to"
              + " each\n");
      text.append("  - {at: 0 s, link: '*', loss: " + Math.round(-addedLossDb) + " dB}\n");
    }
    return text.toString();
  }

  /** The local means, each at the middle of its samples, of the links whose level changes. */
  private Optional<String> levels() {
    var rows = new StringBuilder();
    for (PlayedLink link : links) {
      List<Double> localDb = link.level().localDb();
      double stepS = link.level().step() * intervalS;
      for (int i = -1; i <= localDb.size() && !localDb.isEmpty(); i++) {
        double timeS = i < 0 ? 0 : i == localDb.size() ? durationS : (i + 0.5) * stepS;
        double levelDb = localDb.get(Math.max(0, Math.min(localDb.size() - 1, i)));
        rows.append(
            Numbers.fixed(timeS, 6)
                + ","
                + CsvCells.text(link.ends().name())
                + ","
                + Numbers.fixed(lossDb(levelDb), 2)
                + "\n");
      }
    }
    return rows.isEmpty()
        ? Optional.empty()
        : Optional.of(HEADER + "time_s,link,path_loss_db\n" + rows);
  }

  private List<String> assumptions(Measurement measurement) {
    List<String> found = new ArrayList<>();
    long steady =
        links.stream().filter(link -> link.estimate().inModel() && !link.playsTable()).count();
    if (steady > 0) {
      found.add(
          "it plays "
              + Words.count(steady, "link")
              + " with a constant a and b of their own, as the table's windows are too short or its"
              + " links unlike");
    }
    long unknown = links.stream().filter(link -> link.doppler().isEmpty()).count();
    if (unknown > 0) {
      found.add(
          "the measurement does not show the Doppler of "
              + Words.count(unknown, "link")
              + ", so it is assumed; set 'doppler' in a copy");
    }

    if (!playback.showsDelays() && measurement.tones() > 1) {
      found.add(
          "each link has one tap, as delays are fitted only to complex tones in even steps, with"
              + " their frequencies under a name such as frequency_mhz; add 'taps' in a copy");
    }
    if (!playback.isSounding()) {
      found.add(
          "the path losses are right only against each other: a measured level of "
              + Math.round(addedLossDb)
              + " dB counts as no loss");
    }
    return found;
  }

  private double lossDb(double levelDb) {
    return addedLossDb - backOffDb - levelDb;
  }

  private double walkingHz() {
    return Math.max(
        INDEPENDENT_PERIODS / intervalS,
        WALKING_M_PER_S
            * playback.carrierHz().orElse(Profile.DEFAULT_CARRIER_HZ)
            / Doppler.SPEED_OF_LIGHT_M_PER_S);
  }

  /** JSON's strings are YAML's too. */
  private static String quoted(String text) {
    return Json.tree(text).toString();
  }
}
