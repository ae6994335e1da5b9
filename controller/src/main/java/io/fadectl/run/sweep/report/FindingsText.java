package io.fadectl.run.sweep.report;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.sweep.results.Difference;
import io.fadectl.run.sweep.results.FigureText;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Manifest;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.SweepResults;
import io.fadectl.run.sweep.statistics.Comparison;
import io.fadectl.run.sweep.statistics.ConfidenceInterval;
import io.fadectl.run.sweep.statistics.Curve;
import io.fadectl.run.sweep.statistics.Threshold;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;

/** A sweep's findings in words, the same on the console, on the page and for a CI server. */
public final class FindingsText {
  private static final int DIGITS = 4;
  private static final int MOST_NAMED = 10;

  private FindingsText() {}

  static String counts(SweepResults results) {
    String text = Words.count(results.points().size(), "point");
    for (Verdict kind : Verdict.values()) {
      int count = results.with(kind::equals).size();
      text += count == 0 ? "" : ", " + count + " " + kind;
    }
    long repeated = results.points().values().stream().filter(p -> p.attempts() > 1).count();
    double backOffDb = results.manifest().backOffDb();
    return text
        + (repeated == 0 ? "" : "; " + repeated + " played again because the channel was not clean")
        + (backOffDb == 0 ? "" : "; all at a back-off of " + decibels(backOffDb));
  }

  static String subject(String what, String fading) {
    return Words.printable(what + (fading.equals(Grid.OWN_FADING) ? "" : " under " + fading));
  }

  static String decibels(double levelDb) {
    return Numbers.format(levelDb) + " dB";
  }

  static String number(double value) {
    return FigureText.of(value, DIGITS);
  }

  /** A line for each way in which a baseline was played otherwise, or may have been. */
  public static List<String> differences(Manifest now, Manifest baseline) {
    return Stream.concat(
            Difference.between(now, baseline).stream().map(Difference::toString),
            Difference.unknownOf(baseline).stream())
        .map(words -> "the baseline " + words)
        .toList();
  }

  /** A line for each text of the test's that is not just another at every point. */
  static List<String> texts(SweepResults results) {
    List<String> lines = new ArrayList<>();
    results
        .texts()
        .forEach(
            (name, counts) -> {
              if (counts.size() == 1) {
                lines.add(
                    "the test reported "
                        + Words.printable(name)
                        + " "
                        + Words.quote(counts.keySet().iterator().next()));
              } else if (counts.size() <= 3) {
                lines.add(
                    counts.entrySet().stream()
                        .map(
                            value ->
                                Words.quote(value.getKey())
                                    + " at "
                                    + Words.count(value.getValue(), "point"))
                        .collect(
                            joining(
                                ", and ", "the test reported " + Words.printable(name) + " ", "")));
              }
            });
    return lines;
  }

  /** Warnings that differ only in their numbers are given once, as at the first point. */
  static List<String> pointWarnings(SweepResults results) {
    record Given(Point point, String text) {}
    return results.points().values().stream()
        .flatMap(result -> result.warnings().stream().map(text -> new Given(result.point(), text)))
        .collect(
            groupingBy(
                given -> given.text().replaceAll("(?<= )-?[0-9.]+( [kmµn]?(s|Hz)\\b)?", ""),
                LinkedHashMap::new,
                toList()))
        .values()
        .stream()
        .map(
            same ->
                same.get(0).point()
                    + (same.size() == 1
                        ? ""
                        : " and " + Words.count(same.size() - 1, "other point"))
                    + ": "
                    + same.get(0).text())
        .toList();
  }

  /** Follows the word "holds". */
  static String threshold(Threshold threshold, Grid grid) {
    return range(threshold.lossDb(), grid)
        + threshold
            .missedUpToDb()
            .map(db -> ", but not at " + decibels(db) + " or less")
            .orElse("");
  }

  private static String range(ConfidenceInterval lossDb, Grid grid) {
    if (lossDb.estimate() == Double.NEGATIVE_INFINITY) {
      return "at none of the losses";
    }
    if (lossDb.estimate() == Double.POSITIVE_INFINITY) {
      return "up to the greatest loss, " + decibels(Collections.max(grid.lossesDb()));
    }
    if (grid.seeds().size() == 1) {
      return "up to %s dB (one seed gives no interval)"
          .formatted(Numbers.fixed(lossDb.estimate(), 1));
    }
    return "up to %s dB (95%%: %s to %s)"
        .formatted(
            Numbers.fixed(lossDb.estimate(), 1),
            Double.isFinite(lossDb.low()) ? decibels(lossDb.low()) : "below the range",
            Double.isFinite(lossDb.high()) ? decibels(lossDb.high()) : "above the range");
  }

  /** Follows a {@link #threshold}. Links with the same SNR are named together. */
  static String asSnrs(ConfidenceInterval lossDb, Grid grid, Map<String, Double> losslessDb) {
    Map<String, List<String>> links = new LinkedHashMap<>();
    losslessDb.forEach(
        (link, db) ->
            links.computeIfAbsent(asSnr(lossDb, grid, db), any -> new ArrayList<>()).add(link));
    return links.entrySet().stream()
        .map(
            same ->
                "; "
                    + same.getKey()
                    + " on "
                    + Words.printable(same.getValue().get(0))
                    + (same.getValue().size() > 1
                        ? " and " + (same.getValue().size() - 1) + " more"
                        : ""))
        .collect(joining());
  }

  private static String asSnr(ConfidenceInterval lossDb, Grid grid, double losslessDb) {
    DoubleFunction<String> snr = db -> Numbers.fixed(losslessDb - db, 1) + " dB";
    if (lossDb.estimate() == Double.NEGATIVE_INFINITY) {
      return "not even at an SNR of " + snr.apply(Collections.min(grid.lossesDb()));
    }
    if (lossDb.estimate() == Double.POSITIVE_INFINITY) {
      return "still at an SNR of " + snr.apply(Collections.max(grid.lossesDb()));
    }
    return "down to an SNR of "
        + snr.apply(lossDb.estimate())
        + (grid.seeds().size() == 1
            ? ""
            : " (%s to %s)"
                .formatted(
                    Double.isFinite(lossDb.high()) ? snr.apply(lossDb.high()) : "below the range",
                    Double.isFinite(lossDb.low()) ? snr.apply(lossDb.low()) : "above the range"));
  }

  static String mean(Curve.Mean mean) {
    String value = mean.seeds() == 0 ? "" : interval(mean.value(), FindingsText::number, "");
    String failed =
        mean.failed() == 0 ? "" : Words.count(mean.failed(), "point") + " without the figure";
    return value + (value.isEmpty() || failed.isEmpty() ? "" : ", and ") + failed;
  }

  static String change(Comparison comparison, Grid grid) {
    Comparison.Shape shape = comparison.shape();
    boolean isPart =
        comparison.lossDb().isEmpty()
            && (shape.fromDb() > Collections.min(grid.lossesDb())
                || shape.toDb() < Collections.max(grid.lossesDb()));
    return comparison.shiftDb().map(shift -> shift(shift) + "; ").orElse("")
        + "its mean of "
        + number(comparison.baselineMean())
        + (isPart ? " from " + decibels(shape.fromDb()) + " to " + decibels(shape.toDb()) : "")
        + " changed by "
        + difference(comparison);
  }

  static String couldHide(Comparison curve) {
    if (curve.shape().coarse()) {
      return "its fall lies between too few losses to say how large a regression could hide";
    }
    if (curve.worstCase() == 0) {
      return "over the whole curve, no regression could hide";
    }
    String inFigure =
        number(curve.worstCase())
            + (curve.baselineMean() == 0
                ? ""
                : " ("
                    + FigureText.of(100 * curve.worstCase() / Math.abs(curve.baselineMean()), 2)
                    + "%)");
    return "a regression of up to "
        + curve
            .shiftDb()
            .map(shift -> Numbers.fixed(Math.max(0, -shift.low()), 2) + " dB, or ")
            .orElse("")
        + inFigure
        + " of the mean, could still hide";
  }

  static String undecided(Comparison comparison, Grid grid) {
    return "undecided: "
        + subject(comparison.figure(), comparison.fading())
        + place(comparison)
        + " is clearly worse than the baseline, but "
        + Words.count(comparison.seeds(), "seed")
        + " cannot prove it: "
        + change(comparison, grid)
        + "; about "
        + comparison.seedsToSettle().orElseThrow()
        + " seeds in both sweeps would settle it";
  }

  static Optional<String> collapse(Comparison curve) {
    List<Long> seeds = curve.shape().collapsedSeeds();
    String named = seeds.stream().limit(MOST_NAMED).map(String::valueOf).collect(joining(", "));
    return Optional.of(
            subject(curve.figure(), curve.fading())
                + place(curve)
                + " has collapsed on "
                + seeds.size()
                + " of "
                + curve.seeds()
                + " seeds: "
                + named
                + (seeds.size() > MOST_NAMED ? ", ..." : ""))
        .filter(any -> !seeds.isEmpty());
  }

  /** Follows a comparison's subject. */
  static String place(Comparison comparison) {
    return comparison.lossDb().map(lossDb -> " at " + decibels(lossDb)).orElse("");
  }

  static String difference(Comparison comparison) {
    return interval(comparison.difference(), value -> signed(number(value)), "");
  }

  static String shift(ConfidenceInterval shiftDb) {
    return interval(shiftDb, value -> signed(Numbers.fixed(value, 2)), " dB");
  }

  private static String signed(String number) {
    return number.startsWith("-") || number.matches("[0.]+") ? number : "+" + number;
  }

  private static String interval(
      ConfidenceInterval interval, DoubleFunction<String> format, String unit) {
    return format.apply(interval.estimate())
        + unit
        + (Double.isFinite(interval.low())
            ? " (" + format.apply(interval.low()) + " to " + format.apply(interval.high()) + ")"
            : "");
  }
}
