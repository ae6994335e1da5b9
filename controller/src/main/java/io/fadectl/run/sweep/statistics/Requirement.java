package io.fadectl.run.sweep.statistics;

import io.fadectl.InputException;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.run.sweep.results.Grid;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A limit on a figure's mean over the seeds. It also says in which direction the figure is better.
 *
 * @param strict whether the limit itself is not good enough
 * @param upToDb the greatest loss at which it must hold, if not at all of them
 * @param aboveDb present if it is one of a list of limits: the loss of the one before it, up to
 *     which it need not hold, or minus infinity for the first
 */
public record Requirement(
    String figure,
    boolean higherIsBetter,
    boolean strict,
    double limit,
    Optional<Double> upToDb,
    Optional<Double> aboveDb) {

  private static final Pattern FORM = Pattern.compile("([^<>=]+)([<>])(=?)([^<>=]+)");

  /** Reads "mbps>=10" or "per<0.1@20dB". */
  public static Requirement parse(String text) {
    List<Requirement> all = parseAll(text);
    if (all.size() > 1) {
      throw new InputException(
          Words.quote(text) + " is a list of limits, and has no one threshold");
    }
    return all.get(0);
  }

  /** Reads those forms too, and lists such as "mbps>=50@0dB,40@6dB,10@21dB". */
  public static List<Requirement> parseAll(String text) {
    Matcher parts = FORM.matcher(Numbers.plain(text).replace("≥", ">=").replace("≤", "<="));
    if (!parts.matches()) {
      throw new InputException(
          Words.quote(text)
              + " is not a requirement; write, say, 'mbps>=10' or 'per<=0.1@20dB', with the quotes"
              + " that keep a shell from taking > and < for itself");
    }
    List<String> limits = Grid.splitAfterDecibels(parts.group(4));
    List<Requirement> all = new ArrayList<>();
    double aboveDb = Double.NEGATIVE_INFINITY;
    for (String each : limits) {
      String[] limit = each.split("@", 2);
      Optional<Double> upToDb =
          limit.length < 2 ? Optional.empty() : Optional.of(Grid.parseLoss(limit[1]) + 0.0);
      if (limits.size() > 1 && upToDb.orElse(aboveDb) <= aboveDb) {
        throw new InputException(
            "give each limit of a list its loss, and let the losses ascend, as in"
                + " 'mbps>=50@0dB,40@6dB'");
      }
      all.add(
          new Requirement(
              parts.group(1).strip(),
              parts.group(2).equals(">"),
              parts.group(3).isEmpty(),
              Numbers.parse(limit[0], -Double.MAX_VALUE, Double.MAX_VALUE),
              upToDb,
              Optional.of(aboveDb).filter(any -> limits.size() > 1)));
      aboveDb = upToDb.orElse(aboveDb);
    }
    return all;
  }

  /** By how much a value is better than the limit. */
  public double surplus(double value) {
    return higherIsBetter ? value - limit : limit - value;
  }

  /** A value that only the rounding of a mean keeps from the limit counts as equal to it. */
  public boolean isMetBy(double value) {
    double rounding = 1e-12 * Math.abs(limit);
    return strict ? surplus(value) > rounding : surplus(value) >= -rounding;
  }

  public boolean appliesAt(double lossDb) {
    return lossDb <= upToDb.orElse(Double.POSITIVE_INFINITY)
        && lossDb > aboveDb.orElse(Double.NEGATIVE_INFINITY);
  }

  public boolean isListed() {
    return aboveDb.isPresent();
  }

  /** Without the loss. */
  public String condition() {
    String relation = (higherIsBetter ? " >" : " <") + (strict ? " " : "= ");
    return Words.printable(figure) + relation + Numbers.format(limit, 15);
  }
}
