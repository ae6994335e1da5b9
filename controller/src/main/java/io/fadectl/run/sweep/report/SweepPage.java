package io.fadectl.run.sweep.report;

import static java.util.stream.Collectors.joining;

import io.fadectl.notation.Words;
import io.fadectl.run.UserCommand;
import io.fadectl.run.report.Release;
import io.fadectl.run.sweep.results.Invocation;
import io.fadectl.run.sweep.results.Manifest;
import io.fadectl.run.sweep.results.Provenance;
import io.fadectl.run.sweep.results.SweepResults;
import io.fadectl.run.sweep.statistics.Comparison;
import io.fadectl.run.sweep.statistics.Curve;
import io.fadectl.text.page.HtmlPage;
import io.fadectl.text.page.HtmlPage.Style;
import io.fadectl.text.page.HtmlPage.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** A sweep's findings as one HTML page that loads no other file. */
public final class SweepPage {
  private final Findings findings;
  private final Manifest manifest;
  private final HtmlPage page;

  private SweepPage(Findings findings) {
    this.findings = findings;
    manifest = findings.results.manifest();
    page =
        new HtmlPage(
            "Sweep of " + manifest.invocation().profile(),
            new Text(findings.result().toString(), findings.passed() ? Style.GOOD : Style.BAD));
  }

  public static String html(Findings findings) {
    var writer = new SweepPage(findings);
    writer.overview();
    findings.baseline.ifPresent(writer::comparisons);
    writer.worstPoints();
    writer.means();
    writer.manifest.findProvenance().ifPresent(writer::provenance);
    return writer.page.html();
  }

  private void overview() {
    findings.problems().forEach(problem -> page.paragraph(new Text(problem, Style.BAD)));
    findings.summary().forEach(page::paragraph);
    findings.warnings().forEach(page::paragraph);
    page.charts(SweepCharts.of(findings));
    Invocation invocation = manifest.invocation();
    note(
        "A curve is the mean over %s, and its band the 95%% interval of that mean. Begun at %s."
            .formatted(Words.count(findings.grid().seeds().size(), "seed"), manifest.startedAt()));
    if (!invocation.command().isEmpty()) {
      page.paragraph(new Text(UserCommand.shellLine(invocation.command()), Style.CODE));
    }
  }

  private void comparisons(SweepResults baseline) {
    page.heading("Against the baseline of " + baseline.manifest().startedAt())
        .table(
            List.of("Figure", "Loss", "Paired seeds", "Baseline", "Difference", "Shift", "Verdict"),
            findings.comparisons().stream().map(SweepPage::row).toList());
    note(
        "Both sweeps met the same fades, so the differences are taken point by point. The intervals"
            + " are widened for their number, to hold together at 99%. A negative shift"
            + " means that the radio now needs that much more signal. The margin is "
            + findings.criteria.margin()
            + ". Anything else that has changed on the bench since then counts as a change of the"
            + " radio.");
    Map<String, String> own = words(findings.results);
    Map<String, String> other = words(baseline);
    page.table(
        List.of("", "This sweep", "The baseline"),
        Stream.concat(own.keySet().stream(), other.keySet().stream())
            .distinct()
            .map(name -> plain(name, own.getOrDefault(name, ""), other.getOrDefault(name, "")))
            .toList());
  }

  /** What tells two sweeps of one bench apart. */
  private static Map<String, String> words(SweepResults results) {
    Map<String, String> all = new LinkedHashMap<>();
    all.put("begun", results.manifest().startedAt());
    results.manifest().findProvenance().ifPresent(made -> all.put("fadectl", releases(made)));
    results.manifest().labels().forEach((name, value) -> all.put("label " + name, value));
    results
        .texts()
        .forEach((name, counts) -> all.put("reported " + name, Words.either(counts.keySet())));
    return all;
  }

  private static String releases(Provenance made) {
    return made.releases().stream().map(Release::toString).collect(joining(", then "))
        + (made.hasOlderPoints() ? ", after an earlier release" : "");
  }

  private void provenance(Provenance made) {
    Map<String, String> facts = words(findings.results);
    facts.put("ended", Objects.toString(made.endedAt(), ""));
    made.identity()
        .devices()
        .forEach(
            device ->
                facts.put("device " + device.name(), device.identity() + " at " + device.uri()));
    facts.putAll(made.identity().bench());
    facts.put("digest of channel, bench and levels", made.identity().digest(manifest.backOffDb()));
    page.heading("What made it")
        .table(
            List.of("", ""),
            facts.entrySet().stream().map(fact -> plain(fact.getKey(), fact.getValue())).toList())
        .table(
            List.of("Input", "Copy", "SHA-256"),
            made.inputs().stream()
                .map(
                    input ->
                        plain(
                            input.source(),
                            Objects.toString(input.copy(), "none: too large"),
                            input.sha256()))
                .toList());
    note(
        "From this folder alone, wherever it is, this plays the first point again. Any other takes"
            + " its own seed and loss:");
    page.paragraph(
        new Text(ReplayCommand.fromCopies(manifest, findings.grid().point(0)), Style.CODE));
  }

  private static List<Text> plain(String... cells) {
    return Stream.of(cells).map(Text::plain).toList();
  }

  private static List<Text> row(Comparison comparison) {
    boolean compared = comparison.seeds() >= 2;
    return List.of(
        Text.plain(FindingsText.subject(comparison.figure(), comparison.fading())),
        Text.plain(comparison.lossDb().map(FindingsText::decibels).orElse("whole curve")),
        Text.plain("" + comparison.seeds()),
        Text.plain(compared ? FindingsText.number(comparison.baselineMean()) : ""),
        Text.plain(compared ? FindingsText.difference(comparison) : ""),
        Text.plain(comparison.shiftDb().map(FindingsText::shift).orElse("")),
        switch (comparison.verdict()) {
          case REGRESSION -> new Text("regression", Style.BAD);
          case UNDECIDED -> new Text("undecided", Style.BAD);
          case UNCONFIRMED -> Text.plain("worse, but too few seeds to be sure");
          case NO_REGRESSION ->
              new Text(compared ? "no regression shown" : "too few pairs", Style.MUTED);
        });
  }

  private void worstPoints() {
    List<List<Text>> rows = new ArrayList<>();
    for (WorstPoints.Entry entry : WorstPoints.of(findings)) {
      rows.add(
          List.of(
              Text.plain(entry.point().toString()),
              Text.plain(entry.reason()),
              new Text(ReplayCommand.of(manifest, entry.point()), Style.CODE)));
    }
    if (!rows.isEmpty()) {
      page.heading("The worst points").table(List.of("Point", "Why", "To play it again"), rows);
      note("What each point printed is in the folder 'points', beside this page.");
    }
  }

  private void means() {
    List<List<Text>> rows = new ArrayList<>();
    for (String figure : SweepCharts.figures(findings)) {
      for (String fading : findings.grid().fadings()) {
        for (Curve.Mean mean : findings.curve(figure, fading).means()) {
          rows.add(
              List.of(
                  Text.plain(FindingsText.subject(figure, fading)),
                  Text.plain(FindingsText.decibels(mean.lossDb())),
                  Text.plain("" + mean.seeds()),
                  Text.plain(FindingsText.mean(mean)),
                  standing(figure, mean)));
        }
      }
    }
    page.heading("Means")
        .table(List.of("Figure", "Loss", "Seeds", "Mean (95% interval)", "Requirement"), rows);
  }

  private Text standing(String figure, Curve.Mean mean) {
    return findings.criteria.requirements().stream()
        .filter(each -> each.figure().equals(figure) && each.appliesAt(mean.lossDb()))
        .filter(each -> mean.seeds() + mean.failed() > 0)
        .map(mean::standing)
        .max(Comparator.naturalOrder())
        .map(
            worst ->
                switch (worst) {
                  case SURELY_MET -> new Text("met", Style.GOOD);
                  case MET -> new Text("met by the mean, but not surely", Style.GOOD);
                  case MISSED -> new Text("missed by the mean, but not surely", Style.BAD);
                  case SURELY_MISSED -> new Text("missed", Style.BAD);
                })
        .orElse(Text.plain(""));
  }

  private void note(String text) {
    page.paragraph(new Text(text, Style.MUTED));
  }
}
