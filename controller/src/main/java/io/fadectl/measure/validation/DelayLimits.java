package io.fadectl.measure.validation;

import io.fadectl.measure.validation.StatisticalCheck.Verdict;
import io.fadectl.measure.validation.paths.PathDeviation;
import io.fadectl.notation.Numbers;
import io.fadectl.text.page.Axis;
import io.fadectl.text.page.SvgChart;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The limits of 3GPP TS 38.151, Table C.4.2-1, for each path of a measured delay profile. */
final class DelayLimits {
  static final String NAME = "Paths within TS 38.151";
  static final double DELAY_NS = 6;
  static final double WEAKEST_DB = -40;

  /** For each 10 dB below the strongest path. */
  private static final double[] POWER_DB = {1, 2.5, 5, 10};

  private static final int MAX_DOTS = 600;

  private DelayLimits() {}

  static double powerDb(double levelDb) {
    return POWER_DB[Math.min(POWER_DB.length - 1, (int) (-levelDb / 10))];
  }

  /**
   * The limits are absolute, and a short record may miss them by chance. So a path beyond its limit
   * fails only if chance does not explain it, and otherwise leaves the check unjudged.
   */
  static StatisticalCheck check(List<PathDeviation> paths, boolean sounded) {
    if (paths.isEmpty()) {
      return new StatisticalCheck(
          NAME,
          Verdict.NOT_JUDGED,
          "the data is too short" + (sounded ? ", or its band shows no two paths apart" : ""));
    }
    List<PathDeviation> failed =
        paths.stream()
            .filter(path -> shareOfLimit(path) > 1 && !isChance(path, paths.size()))
            .toList();
    PathDeviation worst =
        Collections.max(
            failed.isEmpty() ? paths : failed,
            Comparator.comparingDouble(DelayLimits::shareOfLimit));
    String unit = worst.kind() == PathDeviation.Kind.POWER ? " dB" : " ns";
    String detail =
        "%s, the path at %s ns: %s off, where %s is allowed"
            .formatted(
                worst.link(),
                Numbers.format(worst.delayNs()),
                Numbers.fixed(worst.value(), 2) + unit,
                Numbers.format(limit(worst)) + unit);
    if (!failed.isEmpty()) {
      List<String> links = failed.stream().map(PathDeviation::link).distinct().toList();
      String all = links.size() == 1 ? "" : " (failed: " + LinkFindings.listed(links) + ")";
      return new StatisticalCheck(NAME, Verdict.FAIL, detail + all);
    }
    if (shareOfLimit(worst) > 1) {
      return new StatisticalCheck(
          NAME, Verdict.NOT_JUDGED, detail + "; that may be chance, so use a longer record");
    }
    long count = paths.stream().filter(path -> path.kind() == PathDeviation.Kind.POWER).count();
    return new StatisticalCheck(
        NAME,
        Verdict.PASS,
        "%s (the worst of %s paths, by power%s)"
            .formatted(detail, count, sounded ? " and delay" : "; only a sounding shows delays"));
  }

  /** The powers that come nearest to their limits. */
  static SvgChart plot(List<PathDeviation> paths) {
    List<PathDeviation> shown =
        paths.stream()
            .filter(path -> path.kind() == PathDeviation.Kind.POWER)
            .sorted(Comparator.comparingDouble(path -> -shareOfLimit(path)))
            .limit(MAX_DOTS)
            .toList();
    double[] corners = IntStream.range(0, 8).mapToDouble(i -> -10 * ((i + 1) / 2)).toArray();
    double[] limits = IntStream.range(0, 8).mapToDouble(i -> POWER_DB[i / 2]).toArray();
    return new SvgChart(
            NAME,
            new Axis("level against the strongest path, dB", WEAKEST_DB, 0),
            new Axis("power against the profile's, dB", -12, 12))
        .dots(
            "this channel",
            shown.stream().mapToDouble(PathDeviation::levelDb).toArray(),
            shown.stream().mapToDouble(path -> Math.max(-12, Math.min(12, path.value()))).toArray())
        .line("upper limit", corners, limits)
        .line("lower limit", corners, DoubleStream.of(limits).map(db -> -db).toArray());
  }

  private static boolean isChance(PathDeviation path, int comparisons) {
    return path.standardError() > 0
        && Math.abs(path.value())
            <= path.standardError() * StatisticCurve.deviations(path.batches() - 1, comparisons);
  }

  private static double shareOfLimit(PathDeviation path) {
    return Math.abs(path.value()) / limit(path);
  }

  private static double limit(PathDeviation path) {
    return path.kind() == PathDeviation.Kind.POWER ? powerDb(path.levelDb()) : DELAY_NS;
  }
}
