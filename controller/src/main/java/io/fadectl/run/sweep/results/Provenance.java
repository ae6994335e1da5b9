package io.fadectl.run.sweep.results;

import io.fadectl.run.report.Release;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What made a sweep's points, and what was asked of them.
 *
 * @param hasOlderPoints whether some were played by a release that kept none of this
 * @param releases each that has played on the sweep, in order
 * @param scriptDigests of the scripts that the test's command names, for each version that has run
 * @param requirements the conditions that have a threshold
 * @param endedAt null while it plays, or if it was killed
 */
public record Provenance(
    SweepIdentity identity,
    boolean hasOlderPoints,
    List<Release> releases,
    Map<String, String> labels,
    List<InputCopies.Input> inputs,
    List<String> scriptDigests,
    List<String> requirements,
    Map<String, Double> failedAs,
    @Nullable String endedAt) {

  Provenance with(List<InputCopies.Input> copied, @Nullable String end) {
    return new Provenance(
        identity,
        hasOlderPoints,
        releases,
        labels,
        copied,
        scriptDigests,
        requirements,
        failedAs,
        end);
  }
}
