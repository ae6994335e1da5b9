package io.fadectl.run.sweep.results;

import static java.util.stream.Collectors.averagingDouble;
import static java.util.stream.Collectors.groupingBy;

import io.fadectl.run.report.Verdict;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** A sweep as its folder has it. The points are in the order in which they were first played. */
public record SweepResults(Manifest manifest, Map<Point, PointResult> points) {
  public Optional<PointResult> find(Point point) {
    return Optional.ofNullable(points.get(point));
  }

  public List<PointResult> with(Predicate<Verdict> kind) {
    return points.values().stream().filter(point -> kind.test(point.result())).toList();
  }

  /** Each link's SNR at no added loss, as a mean over the points that have one. */
  public Map<String, Double> losslessSnrsDb() {
    return with(Verdict::counts).stream()
        .flatMap(
            result ->
                result.snrsDb().entrySet().stream()
                    .map(snr -> Map.entry(snr.getKey(), snr.getValue() + result.point().lossDb())))
        .collect(
            groupingBy(
                Map.Entry::getKey, LinkedHashMap::new, averagingDouble(Map.Entry::getValue)));
  }

  /** By the name of each text that the test reported, how many points had each of its values. */
  public Map<String, Map<String, Long>> texts() {
    return points.values().stream()
        .flatMap(point -> point.texts().entrySet().stream())
        .collect(
            groupingBy(
                Map.Entry::getKey,
                LinkedHashMap::new,
                groupingBy(Map.Entry::getValue, LinkedHashMap::new, Collectors.counting())));
  }

  /** The figures that any clean point has. */
  public List<String> figureNames() {
    return with(Verdict::isClean).stream()
        .flatMap(point -> point.figures().keySet().stream())
        .distinct()
        .toList();
  }
}
