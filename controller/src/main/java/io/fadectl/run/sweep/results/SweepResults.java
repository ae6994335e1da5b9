package io.fadectl.run.sweep.results;

import io.fadectl.run.report.Verdict;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** A sweep as its folder has it. The points are in the order in which they were first played. */
public record SweepResults(Manifest manifest, Map<Point, PointResult> points) {
  public Optional<PointResult> find(Point point) {
    return Optional.ofNullable(points.get(point));
  }

  public List<PointResult> with(Predicate<Verdict> kind) {
    return points.values().stream().filter(point -> kind.test(point.result())).toList();
  }

  /** The figures that any clean point has. */
  public List<String> figureNames() {
    return with(Verdict::isClean).stream()
        .flatMap(point -> point.figures().keySet().stream())
        .distinct()
        .toList();
  }
}
