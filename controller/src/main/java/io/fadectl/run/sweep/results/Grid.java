package io.fadectl.run.sweep.results;

import io.fadectl.InputException;
import io.fadectl.model.LinkChange;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Every combination of some seeds, losses and fadings. The losses ascend. */
public record Grid(List<Long> seeds, List<Double> lossesDb, List<String> fadings) {
  /** Stands for a fading, and leaves each link the one that its profile gives it. */
  public static final String OWN_FADING = "profile";

  private static final int MAX_POINTS = 1_000_000;

  /** As in "1-5", "0dB:40dB" and "10,20". */
  private static final Pattern OTHER_SEPARATOR = Pattern.compile("[\\dbB] *[-:,] *\\d");

  public Grid {
    seeds = distinct("seed", seeds);
    lossesDb = distinct("loss", lossesDb);
    fadings = distinct("fading", fadings);
    if ((double) seeds.size() * lossesDb.size() * fadings.size() > MAX_POINTS) {
      throw tooMany();
    }
  }

  /** Reads seeds and ranges of them, such as "1..50" or "3,7,10..12". */
  public static List<Long> parseSeeds(String text) {
    List<Long> seeds = new ArrayList<>();
    for (String part : text.split(",", -1)) {
      List<Long> ends = ends(part, Profile::parseSeed);
      seeds.addAll(seeds(ends.get(0), ends.get(1)));
    }
    return seeds;
  }

  /** From the first to the last, inclusive. */
  public static List<Long> seeds(long first, long last) {
    if (last < first) {
      throw new InputException("the seeds " + first + ".." + last + " must ascend");
    }
    if ((double) last - (double) first >= MAX_POINTS) {
      throw tooMany();
    }
    return LongStream.rangeClosed(first, last).boxed().toList();
  }

  /**
   * Reads losses and ranges of them, such as "0dB..40dB" or "0dB,6dB,21dB", into ascending order.
   */
  public static List<Double> parseLosses(String text, double stepDb) {
    List<Double> losses = new ArrayList<>();
    for (String part : splitAfterDecibels(text)) {
      if (part.matches(".*\\d *,.*")) {
        throw new InputException(
            Words.quote(text) + " needs a unit on each loss, and a decimal point: 0dB,6dB,21.5dB");
      }
      List<Double> ends = ends(part, Grid::parseLoss);
      losses.addAll(losses(ends.get(0), ends.get(1), stepDb));
    }
    return losses.stream().sorted().toList();
  }

  /** Splits at the commas that follow "dB", and so at none that is within a number. */
  public static List<String> splitAfterDecibels(String text) {
    return Stream.of(text.split("(?<=[dD][bB]) *,", -1)).map(String::strip).toList();
  }

  public static double parseLoss(String text) {
    return Quantity.LEVEL.parse(text, LinkChange.LEAST_LOSS_DB, LinkChange.MOST_LOSS_DB);
  }

  /** Checks single losses, and puts them into ascending order. */
  public static List<Double> listedLosses(double... lossesDb) {
    return DoubleStream.of(lossesDb).sorted().mapToObj(db -> losses(db, db, 1).get(0)).toList();
  }

  /** Counts in decimals, so that steps of 0.1 dB give the same losses from any start. */
  public static List<Double> losses(double fromDb, double toDb, double stepDb) {
    if (!(fromDb >= LinkChange.LEAST_LOSS_DB
        && fromDb <= toDb
        && toDb <= LinkChange.MOST_LOSS_DB)) {
      throw new InputException("the losses must ascend, and lie within -100 to 300 dB");
    }
    if (!(stepDb >= 0.01 && stepDb <= 400)) {
      throw new InputException("the step must be 0.01 to 400 dB");
    }
    BigDecimal from = BigDecimal.valueOf(fromDb);
    BigDecimal step = BigDecimal.valueOf(stepDb);
    BigDecimal[] steps = BigDecimal.valueOf(toDb).subtract(from).divideAndRemainder(step);
    if (steps[1].signum() != 0) {
      throw new InputException(
          "steps of %s dB from %s dB miss %s dB; change the step or an end"
              .formatted(Numbers.format(stepDb), Numbers.format(fromDb), Numbers.format(toDb)));
    }
    return IntStream.rangeClosed(0, steps[0].intValue())
        .mapToObj(i -> from.add(step.multiply(BigDecimal.valueOf(i))).doubleValue())
        .toList();
  }

  /** Splits at the commas that are not within braces, as those of "{a: 0.3, b: 0.2}" are. */
  public static List<String> parseFadings(String text) {
    return Stream.of(text.split(",(?![^{]*})", -1)).map(String::strip).toList();
  }

  public int size() {
    return seeds.size() * lossesDb.size() * fadings.size();
  }

  /**
   * Seed by seed. So a sweep that is cut short has whole curves, and a slow drift of the radio is
   * not mistaken for an effect of the loss.
   */
  public Point point(int index) {
    return new Point(
        seeds.get(index / lossesDb.size() / fadings.size()),
        lossesDb.get(index % lossesDb.size()),
        fadings.get(index / lossesDb.size() % fadings.size()));
  }

  public Stream<Point> points() {
    return IntStream.range(0, size()).mapToObj(this::point);
  }

  private static <T> List<T> ends(String range, Function<String, T> parser) {
    String[] ends = range.split("\\.\\.", -1);
    if (ends.length > 2 || OTHER_SEPARATOR.matcher(range).find()) {
      throw new InputException(Words.quote(range) + " is not a range; write FROM..TO");
    }
    return List.of(parser.apply(ends[0]), parser.apply(ends[ends.length - 1]));
  }

  private static <T> List<T> distinct(String kind, List<T> values) {
    Set<T> seen = new HashSet<>();
    for (T value : values) {
      if (!seen.add(value)) {
        throw new InputException(
            "the " + kind + " " + Words.quote("" + value) + " is given twice; remove one");
      }
    }
    if (values.isEmpty()) {
      throw new InputException("a sweep needs at least one " + kind);
    }
    return List.copyOf(values);
  }

  private static InputException tooMany() {
    return new InputException("a sweep may have a million points; use fewer seeds or losses");
  }
}
