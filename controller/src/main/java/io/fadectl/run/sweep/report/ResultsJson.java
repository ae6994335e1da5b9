package io.fadectl.run.sweep.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.run.report.Pace;
import io.fadectl.run.report.Release;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Manifest;
import io.fadectl.run.sweep.results.Provenance;
import io.fadectl.run.sweep.statistics.Comparison;
import io.fadectl.run.sweep.statistics.ConfidenceInterval;
import io.fadectl.run.sweep.statistics.Threshold;
import io.fadectl.text.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A sweep's findings for programs, as docs/sweep-folders.md describes them. Keys may only be added.
 */
public final class ResultsJson {
  private static final int VERSION = 1;

  private ResultsJson() {}

  /** The path is that of the baseline. */
  public static String text(Findings findings, Optional<Path> baseline) {
    Manifest manifest = findings.results.manifest();
    Provenance made = manifest.findProvenance().orElseThrow();
    ObjectNode json =
        Json.object().put("version", VERSION).put("result", findings.result().toString());
    json.putPOJO("problems", findings.problems())
        .putPOJO("warnings", findings.warnings())
        .putPOJO("summary", findings.summary())
        .put("fadectl_version", Release.THIS.version())
        .put("fadectl_commit", Release.THIS.commit())
        .putPOJO("played_by", made.releases())
        .put("has_older_points", made.hasOlderPoints())
        .put("started_at", manifest.startedAt())
        .put("ended_at", made.endedAt())
        .put("finished", manifest.finished())
        .putPOJO("labels", made.labels())
        .putPOJO("texts", findings.results.texts())
        .putPOJO("devices", made.identity().devices())
        .putPOJO("bench", made.identity().bench())
        .put("back_off_db", manifest.backOffDb())
        .put("setup_digest", made.identity().digest(manifest.backOffDb()))
        .putPOJO("inputs", made.inputs())
        .put("replay", ReplayCommand.fromCopies(manifest, manifest.grid().point(0)));
    json.set("pace", findings.paces().isEmpty() ? null : pace(findings.paces()));
    json.putArray("thresholds")
        .addAll(
            findings.thresholds().stream().map(each -> threshold(each, manifest.grid())).toList());
    json.set(
        "baseline",
        findings
            .baseline
            .map(old -> baseline(findings, old.manifest(), baseline.orElseThrow()))
            .orElse(null));
    json.putArray("comparisons")
        .addAll(findings.comparisons().stream().map(ResultsJson::comparison).toList());
    return Json.text(json);
  }

  private static ObjectNode pace(List<Pace> paces) {
    return Json.object()
        .put("least_ratio", paces.stream().mapToDouble(Pace::ratio).min().orElseThrow())
        .put("greatest_ratio", paces.stream().mapToDouble(Pace::ratio).max().orElseThrow())
        .put("real_time", paces.stream().noneMatch(Pace::distortsRates));
  }

  private static ObjectNode threshold(Threshold threshold, Grid grid) {
    ConfidenceInterval lossDb = threshold.lossDb();
    boolean hasInterval = grid.seeds().size() > 1;
    return Json.object()
        .put("requirement", threshold.requirement().condition())
        .put("figure", threshold.requirement().figure())
        .put("fading", threshold.fading())
        .put(
            "holds",
            Double.isFinite(lossDb.estimate())
                ? "up-to"
                : lossDb.estimate() > 0 ? "to-the-end" : "nowhere")
        .put("loss_db", finite(lossDb.estimate()))
        .put("low_db", hasInterval ? finite(lossDb.low()) : null)
        .put("high_db", hasInterval ? finite(lossDb.high()) : null)
        .put("missed_up_to_db", threshold.missedUpToDb().orElse(null));
  }

  private static ObjectNode baseline(Findings findings, Manifest old, Path folder) {
    return Json.object()
        .put("folder", folder.toAbsolutePath().normalize().toString())
        .put("started_at", old.startedAt())
        .putPOJO("labels", old.labels())
        .put("margin", findings.criteria.margin().toString())
        .putPOJO("differences", FindingsText.differences(findings.results.manifest(), old));
  }

  private static ObjectNode comparison(Comparison comparison) {
    ObjectNode json =
        Json.object()
            .put("figure", comparison.figure())
            .put("fading", comparison.fading())
            .put("loss_db", comparison.lossDb().orElse(null))
            .put("from_db", comparison.shape().fromDb())
            .put("to_db", comparison.shape().toDb())
            .put(
                "verdict",
                comparison.seeds() < 2 ? "too-few-pairs" : comparison.verdict().toString())
            .put("seeds", comparison.seeds())
            .put("baseline_mean", finite(comparison.baselineMean()));
    json.set("difference", interval(comparison.difference()));
    json.set("shift_db", comparison.shiftDb().map(ResultsJson::interval).orElse(null));
    return json.put(
            "could_hide", comparison.shape().coarse() ? null : finite(comparison.worstCase()))
        .put(
            "seeds_to_settle", comparison.seedsToSettle().stream().boxed().findFirst().orElse(null))
        .putPOJO("collapsed_seeds", comparison.shape().collapsedSeeds());
  }

  private static ObjectNode interval(ConfidenceInterval interval) {
    return Json.object()
        .put("estimate", finite(interval.estimate()))
        .put("low", finite(interval.low()))
        .put("high", finite(interval.high()));
  }

  /** JSON has no infinity. */
  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
