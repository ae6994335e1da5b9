package io.fadectl.run.sweep.report;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.notation.Words;
import io.fadectl.run.sweep.results.Difference;
import io.fadectl.run.sweep.results.FolderReader;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Provenance;
import io.fadectl.run.sweep.results.SweepFolder;
import io.fadectl.run.sweep.results.SweepResults;
import io.fadectl.run.sweep.statistics.Comparison;
import io.fadectl.run.sweep.statistics.ConfidenceInterval;
import io.fadectl.run.sweep.statistics.Criteria;
import io.fadectl.run.sweep.statistics.Margin;
import io.fadectl.run.sweep.statistics.Requirement;
import io.fadectl.run.sweep.statistics.Threshold;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The thresholds of many sweeps in the order of their starts, and what changed between them. */
public final class Trend {
  /** A smaller shift from one sweep to the next is not pointed out, however sure it is. */
  private static final double LEAST_STEP_DB = 0.25;

  /** A change that leaves channel and bench alone is routine if it comes more often. */
  private static final int MOST_MARKED = 4;

  /**
   * One sweep.
   *
   * @param name its date or label
   * @param changes how it was played otherwise than the one before
   */
  record Entry(
      Path folder,
      String name,
      SweepResults results,
      Criteria criteria,
      List<Difference> changes) {}

  /**
   * A requirement under one fading, with a value for each entry.
   *
   * @param references the position of the first sweep that has met the same fades
   * @param shiftsDb against that, unless no other sweep has
   * @param stepsDb against the latest sweep that has, where there surely is a step
   */
  record Series(
      Requirement requirement,
      String fading,
      List<Optional<Threshold>> thresholds,
      List<Integer> references,
      List<Optional<ConfidenceInterval>> shiftsDb,
      List<Optional<ConfidenceInterval>> stepsDb) {
    String subject() {
      return FindingsText.subject(requirement.condition(), fading);
    }
  }

  final List<Entry> entries = new ArrayList<>();
  final List<Series> series = new ArrayList<>();

  /** How often each routine change came, by its subject. */
  private final Map<String, Long> routine;

  /**
   * Reads the folders.
   *
   * @param requirements by default, those of the latest sweep that has any
   * @param label by whose value each sweep is named, in place of its date
   */
  public Trend(List<Path> folders, List<Requirement> requirements, Optional<String> label) {
    Map<Path, SweepResults> read = new LinkedHashMap<>();
    folders.forEach(folder -> read.put(folder, FolderReader.read(folder)));
    folders.forEach(SweepFolder::claimAsInput);
    List<Path> ordered =
        read.keySet().stream()
            .sorted(comparing(folder -> requireNonNull(read.get(folder)).manifest().startedAt()))
            .toList();
    List<SweepResults> sweeps =
        ordered.stream().map(read::get).map(Objects::requireNonNull).toList();
    List<Requirement> wanted = requirements.isEmpty() ? latestRequirements(sweeps) : requirements;
    List<String> names =
        label.map(name -> labels(name, sweeps)).orElseGet(() -> dates(ordered, sweeps));
    for (int i = 0; i < sweeps.size(); i++) {
      SweepResults sweep = sweeps.get(i);
      Map<String, Double> failedAs =
          sweep.manifest().findProvenance().map(Provenance::failedAs).orElse(Map.of());
      entries.add(
          new Entry(
              ordered.get(i),
              names.get(i),
              sweep,
              new Criteria(wanted, Margin.NONE, failedAs),
              i == 0 ? List.of() : changes(sweep, sweeps.get(i - 1))));
    }
    routine = frequentChanges();
    List<String> figures =
        sweeps.stream().flatMap(sweep -> sweep.figureNames().stream()).distinct().toList();
    for (Requirement requirement : wanted) {
      if (!figures.contains(requirement.figure())) {
        throw new InputException(Words.unknown("figure", requirement.figure(), figures));
      }
      sweeps.stream()
          .flatMap(sweep -> sweep.manifest().grid().fadings().stream())
          .distinct()
          .forEach(fading -> series.add(series(requirement, fading)));
    }
  }

  /** A line for each step and each change, in the order of the sweeps. */
  public List<String> summary() {
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < entries.size(); i++) {
      Entry entry = entries.get(i);
      String place = Words.printable(entry.name() + " (" + entry.folder() + "): ");
      notableChanges(entry).forEach(change -> lines.add(place + "the sweep before " + change));
      for (Series each : series) {
        each.stepsDb()
            .get(i)
            .ifPresent(
                step ->
                    lines.add(place + each.subject() + " moved by " + FindingsText.shift(step)));
      }
    }
    routine.forEach(
        (subject, count) ->
            lines.add("the " + subject + " changed " + count + " times, which is not marked"));
    return lines;
  }

  /** Without those that are routine, such as a command that has the night's date in it. */
  List<Difference> notableChanges(Entry entry) {

    return entry.changes().stream()
        .filter(change -> !routine.containsKey(change.subject()))
        .toList();
  }

  private Map<String, Long> frequentChanges() {
    Map<String, Long> counts =
        entries.stream()
            .flatMap(entry -> entry.changes().stream())
            .filter(change -> change.kind() == Difference.Kind.OTHER)
            .collect(groupingBy(Difference::subject, TreeMap::new, counting()));
    counts.values().removeIf(count -> count <= MOST_MARKED);
    return counts;
  }

  /** Names the sweeps of which a change might not show. */
  public Optional<String> caveat() {
    List<Entry> older =
        entries.stream()
            .filter(entry -> Difference.unknownOf(entry.results().manifest()).isPresent())
            .toList();
    return older.stream()
        .findFirst()
        .map(
            first ->
                first.folder()
                    + (older.size() > 1 ? ", like " + (older.size() - 1) + " more," : "")
                    + " "
                    + Difference.unknownOf(first.results().manifest()).orElseThrow());
  }

  private Series series(Requirement requirement, String fading) {
    var found =
        new Series(
            requirement,
            fading,
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>());
    for (int i = 0; i < entries.size(); i++) {
      Entry entry = entries.get(i);
      IntPredicate isAlike = other -> isComparable(entry, entries.get(other), requirement, fading);
      IntFunction<Optional<ConfidenceInterval>> shift =
          other ->
              Comparison.ofCurves(
                      entry.results(),
                      entries.get(other).results(),
                      requirement,
                      fading,
                      entry.criteria())
                  .shiftDb();
      int own = i;
      int reference = IntStream.range(0, own).filter(isAlike).findFirst().orElse(own);
      boolean isAlone =
          reference == own && IntStream.range(own + 1, entries.size()).noneMatch(isAlike);
      found
          .thresholds()
          .add(
              Threshold.of(entry.results(), requirement, fading, entry.criteria())
                  .filter(any -> has(entry, requirement)));
      found.references().add(reference);
      found.shiftsDb().add(isAlone ? Optional.empty() : shift.apply(reference));
      found
          .stepsDb()
          .add(
              IntStream.iterate(own - 1, other -> other >= 0, other -> other - 1)
                  .filter(isAlike)
                  .boxed()
                  .findFirst()
                  .flatMap(shift::apply)
                  .filter(
                      step ->
                          step.low() * step.high() > 0
                              && Math.abs(step.estimate()) >= LEAST_STEP_DB));
    }
    return found;
  }

  /**
   * Whether both are whole grids with the figure, and have met the same fades at the same losses.
   */
  private static boolean isComparable(
      Entry now, Entry earlier, Requirement requirement, String fading) {
    Grid grid = now.results().manifest().grid();
    Grid before = earlier.results().manifest().grid();
    return Stream.of(now, earlier)
            .allMatch(
                each ->
                    !each.results().manifest().search()
                        && has(each, requirement)
                        && each.results().manifest().grid().fadings().contains(fading))
        && grid.seeds().stream().filter(Set.copyOf(before.seeds())::contains).count() >= 2
        && grid.lossesDb().equals(before.lossesDb())
        && changes(now.results(), earlier.results()).stream()
            .noneMatch(change -> change.kind() == Difference.Kind.CHANNEL);
  }

  private static boolean has(Entry entry, Requirement requirement) {
    return entry.results().figureNames().contains(requirement.figure());
  }

  /** Folders without an identity show other channels only in their points' digests. */
  private static List<Difference> changes(SweepResults now, SweepResults earlier) {
    List<Difference> all = new ArrayList<>(Difference.between(now.manifest(), earlier.manifest()));
    if (all.stream().noneMatch(change -> change.kind() == Difference.Kind.CHANNEL)) {
      now.points().values().stream()
          .filter(
              own ->
                  earlier
                      .find(own.point())
                      .filter(other -> !other.digest().equals(own.digest()))
                      .isPresent())
          .findFirst()
          .ifPresent(
              own ->
                  all.add(
                      0,
                      new Difference(
                          Difference.Kind.CHANNEL,
                          "channels",
                          "the digest of " + own.point() + " differs")));
    }
    Grid grid = now.manifest().grid();
    Grid before = earlier.manifest().grid();
    if (!Set.copyOf(grid.seeds()).equals(Set.copyOf(before.seeds()))
        || !grid.lossesDb().equals(before.lossesDb())) {
      all.add(
          new Difference(
              Difference.Kind.OTHER,
              "points",
              "its seeds or losses differ, which moves a threshold by chance"));
    }
    return all;
  }

  private static List<Requirement> latestRequirements(List<SweepResults> sweeps) {
    return sweeps.stream()
        .flatMap(sweep -> sweep.manifest().findProvenance().stream())
        .map(Provenance::requirements)
        .filter(conditions -> !conditions.isEmpty())
        .reduce((earlier, later) -> later)
        .orElseThrow(
            () ->
                new InputException(
                    Message.of("none of the folders has a requirement with a threshold")
                        .remedy("give one with %s", Setting.REQUIRE.to("'mbps>=10'"))))
        .stream()
        .map(Requirement::parse)
        .toList();
  }

  /** A text that the test has reported serves as a label too. */
  private static List<String> labels(String label, List<SweepResults> sweeps) {
    List<Map<String, String>> all = new ArrayList<>();
    for (SweepResults sweep : sweeps) {
      Map<String, String> own = new HashMap<>();
      sweep.texts().forEach((name, counts) -> own.put(name, Words.either(counts.keySet())));
      own.putAll(sweep.manifest().labels());
      own.values().removeIf(String::isBlank);
      all.add(own);
    }
    if (all.stream().noneMatch(own -> own.containsKey(label))) {
      throw new InputException(
          Words.unknown(
              "label",
              label,
              all.stream().flatMap(own -> own.keySet().stream()).distinct().toList()));
    }
    return all.stream().map(own -> own.getOrDefault(label, "no label")).toList();
  }

  /** The days in UTC or, if several began on one day, the folders' names. */
  private static List<String> dates(List<Path> folders, List<SweepResults> sweeps) {
    List<String> days =
        sweeps.stream().map(sweep -> sweep.manifest().startedAt().replaceFirst("T.*", "")).toList();
    List<String> names =
        folders.stream()
            .map(folder -> String.valueOf(folder.toAbsolutePath().normalize().getFileName()))
            .toList();
    if (Set.copyOf(days).size() == days.size()) {
      return days;
    }
    return Set.copyOf(names).size() == names.size()
        ? names
        : folders.stream().map(Path::toString).toList();
  }
}
