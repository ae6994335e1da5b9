package io.fadectl.text.table;

import io.fadectl.notation.Numbers;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** What radios log in place of a level in dBm that they do not have. */
public final class Placeholders {
  private static final Set<Double> USUAL = Set.of(0.0, 100.0, 127.0, 255.0, -128.0, -200.0, -999.0);

  /** A placeholder is known by lying this far from the median, where no fade or peak could. */
  private static final double DISTANCE_DB = 35;

  private Placeholders() {}

  /** Those among one link's levels, in rising order. */
  public static Set<Double> among(double[] levelsDb) {
    double[] others =
        DoubleStream.of(levelsDb)
            .filter(level -> Double.isFinite(level) && !USUAL.contains(level))
            .sorted()
            .toArray();
    if (others.length == 0 || others[others.length / 2] > -DISTANCE_DB) {
      return Set.of();
    }
    double medianDb = others[others.length / 2];
    return DoubleStream.of(levelsDb)
        .filter(
            level ->
                level > medianDb + DISTANCE_DB
                    || level < Math.min(others[0], medianDb - DISTANCE_DB))
        .boxed()
        .filter(USUAL::contains)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  public static String warning(double levelDb) {
    return "a level of "
        + Numbers.format(levelDb)
        + " is taken to mark a missing value, and is left out";
  }
}
