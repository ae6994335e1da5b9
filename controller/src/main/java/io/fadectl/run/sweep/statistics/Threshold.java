package io.fadectl.run.sweep.statistics;

import io.fadectl.run.sweep.results.Manifest;
import io.fadectl.run.sweep.results.SweepResults;
import java.util.Optional;

/**
 * A requirement under one fading, and the loss at which it stops holding.
 *
 * @param lossDb see {@link Curve#thresholdDb}
 * @param missedUpToDb see {@link Curve#missedUpToDb}
 */
public record Threshold(
    Requirement requirement,
    String fading,
    ConfidenceInterval lossDb,
    Optional<Double> missedUpToDb) {

  /** Empty if it would rest on points that were not played, or whose channel was not clean. */
  public static Optional<Threshold> of(
      SweepResults results, Requirement requirement, String fading, Criteria criteria) {
    Manifest manifest = results.manifest();
    Curve curve =
        Curve.of(results.points(), manifest.grid(), requirement.figure(), fading, criteria);
    return curve
        .thresholdDb(requirement)
        .filter(
            found ->
                manifest.search()
                    ? manifest.finished()
                    : !curve.lacksPointsFor(found, manifest.grid()))
        .map(found -> new Threshold(requirement, fading, found, curve.missedUpToDb(requirement)));
  }
}
