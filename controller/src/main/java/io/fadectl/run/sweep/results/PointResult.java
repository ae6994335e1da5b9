package io.fadectl.run.sweep.results;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.fadectl.run.report.Pace;
import io.fadectl.run.report.Verdict;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What came of a point.
 *
 * @param exitCode null if the test was no process, or had to be ended
 * @param digest of the channel that was planned for the point
 * @param problem why the result is not clean; empty if it is
 * @param attempts how often the point was played
 * @param snrsDb the means, as played, of the wanted links that have noise and get the loss
 * @param texts what the test reported besides figures
 * @param pace null unless the point counts, and samples passed while its test ran
 * @param warnings the first few that were printed for the attempt that is kept
 */
public record PointResult(
    Point point,
    Verdict result,
    @Nullable Integer exitCode,
    String digest,
    Map<String, Double> figures,
    String problem,
    int attempts,
    double durationS,
    Map<String, Double> snrsDb,
    Map<String, String> texts,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Pace pace,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> warnings) {

  public PointResult {
    warnings = List.copyOf(warnings);
    figures = Collections.unmodifiableMap(new LinkedHashMap<>(figures));
    texts = Collections.unmodifiableMap(new LinkedHashMap<>(texts));
    snrsDb = Collections.unmodifiableMap(new LinkedHashMap<>(snrsDb));
  }

  /** The figure, if the point is clean and has it. */
  public Optional<Double> figure(String name) {
    return Optional.ofNullable(result.isClean() ? figures.get(name) : null);
  }
}
