package io.fadectl.run.sweep.report;

import static java.util.stream.Collectors.joining;

import io.fadectl.notation.Numbers;
import io.fadectl.run.sweep.results.Difference;
import io.fadectl.run.sweep.results.Manifest;
import io.fadectl.run.sweep.statistics.ConfidenceInterval;
import io.fadectl.run.sweep.statistics.Threshold;
import io.fadectl.text.CsvCells;
import io.fadectl.text.page.Axis;
import io.fadectl.text.page.Colour;
import io.fadectl.text.page.HtmlPage;
import io.fadectl.text.page.HtmlPage.Text;
import io.fadectl.text.page.Stroke;
import io.fadectl.text.page.SvgChart;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A {@link Trend} as charts, a page or a table. */
public final class TrendPage {
  private static final String TITLE = "The trend over sweeps";

  /** Steps of a series beyond this many are marked without a name in the legend. */
  private static final int MOST_NAMED_STEPS = 4;

  private TrendPage() {}

  public static String svg(Trend trend) {
    return SvgChart.stacked(TITLE, charts(trend));
  }

  public static String html(Trend trend) {
    var page = new HtmlPage(TITLE);
    page.charts(charts(trend));
    List<String> summary = trend.summary();
    summary.forEach(page::paragraph);
    if (summary.isEmpty()) {
      page.paragraph(
          "No step from one sweep to the next is shown, and no change in how they were played.");
    }
    trend.caveat().ifPresent(page::paragraph);
    page.paragraph(
        new Text(
            "A threshold's interval is wide, since the seeds differ. A shift is taken point by"
                + " point on the same fades, so it shows much smaller changes. It counts from the"
                + " first sweep with the same channels, seeds and losses, and each such sweep"
                + " begins a line of its own.",
            HtmlPage.Style.MUTED));
    List<List<Text>> rows = new ArrayList<>();
    for (int i = 0; i < trend.entries.size(); i++) {
      Trend.Entry entry = trend.entries.get(i);
      Manifest manifest = entry.results().manifest();
      String labels =
          manifest.labels().entrySet().stream().map(Object::toString).collect(joining(", "));
      for (Trend.Series each : trend.series) {
        String reference = trend.entries.get(each.references().get(i)).name();
        rows.add(
            Stream.of(
                    entry.folder().toString(),
                    manifest.startedAt(),
                    labels,
                    each.subject(),
                    each.thresholds()
                        .get(i)
                        .map(found -> FindingsText.threshold(found, manifest.grid()))
                        .orElse("no threshold"),
                    each.shiftsDb()
                        .get(i)
                        .map(FindingsText::shift)
                        .map(shift -> shift + " from " + reference)
                        .orElse(""),
                    changes(entry))
                .map(Text::plain)
                .toList());
      }
    }
    return page.table(
            List.of("Folder", "Begun", "Labels", "Requirement", "Holds", "Shift", "Changed"), rows)
        .html();
  }

  /** An infinite threshold is "inf" or "-inf", and a value that is not known is empty. */
  public static String csv(Trend trend) {
    var csv =
        new StringBuilder(
            "folder,name,started_at,requirement,fading,threshold_db,low_db,high_db,shift_db,shift_low_db,shift_high_db,changed\n");
    for (int i = 0; i < trend.entries.size(); i++) {
      Trend.Entry entry = trend.entries.get(i);
      for (Trend.Series each : trend.series) {
        Stream<String> texts =
            Stream.of(
                entry.folder().toString(),
                entry.name(),
                entry.results().manifest().startedAt(),
                each.requirement().condition(),
                each.fading());
        csv.append(texts.map(CsvCells::text).collect(joining(",")))
            .append(cells(each.thresholds().get(i).map(Threshold::lossDb)))
            .append(cells(each.shiftsDb().get(i)))
            .append(entry.changes().isEmpty() ? ",\n" : "," + CsvCells.text(changes(entry)) + "\n");
      }
    }
    return csv.toString();
  }

  private static String cells(Optional<ConfidenceInterval> interval) {
    return interval
        .map(
            known ->
                DoubleStream.of(known.estimate(), known.low(), known.high())
                    .mapToObj(
                        db -> Double.isFinite(db) ? Numbers.fixed(db, 3) : db > 0 ? "inf" : "-inf")
                    .collect(joining(",", ",", "")))
        .orElse(",,,");
  }

  private static String changes(Trend.Entry entry) {
    return entry.changes().stream().map(Difference::subject).collect(joining("; "));
  }

  private static List<SvgChart> charts(Trend trend) {
    List<SvgChart> charts = new ArrayList<>();
    for (Trend.Series each : trend.series) {
      List<Optional<ConfidenceInterval>> thresholds =
          each.thresholds().stream().map(found -> found.map(Threshold::lossDb)).toList();
      charts.add(
          chart(
              trend,
              each,
              each.subject() + " holds up to",
              "added loss, dB",
              "threshold",
              "95% interval",
              thresholds,
              Collections.nCopies(thresholds.size(), 0)));
      if (each.shiftsDb().stream().flatMap(Optional::stream).count() > 1) {
        charts.add(
            chart(
                trend,
                each,
                "Its shift on the same fades; lower is worse",
                "shift, dB",
                "shift",
                "99% interval",
                each.shiftsDb(),
                each.references()));
      }
    }
    return charts;
  }

  /**
   * An interval without an end runs out of the chart, and a value beyond the range is at its edge.
   * Only values with the same number among the lines are joined.
   */
  private static SvgChart chart(
      Trend trend,
      Trend.Series series,
      String title,
      String unit,
      String name,
      String band,
      List<Optional<ConfidenceInterval>> values,
      List<Integer> lines) {
    double[] xs = IntStream.range(0, values.size()).asDoubleStream().toArray();
    double[] estimates = part(values, ConfidenceInterval::estimate);
    double[] lows = part(values, ConfidenceInterval::low);
    double[] highs = part(values, ConfidenceInterval::high);
    Axis y =
        Axis.covering(unit, Stream.of(estimates, lows, highs).flatMapToDouble(DoubleStream::of));
    double[] finite =
        DoubleStream.of(estimates).map(db -> Double.isFinite(db) ? db : Double.NaN).toArray();
    var chart =
        new SvgChart(
            title,
            Axis.ofNames("sweep", trend.entries.stream().map(Trend.Entry::name).toList()),
            y,
            SvgChart.Size.WIDE);
    for (int line : new TreeSet<>(lines)) {
      double[] own =
          DoubleStream.of(xs).map(x -> lines.get((int) x) == line ? x : Double.NaN).toArray();
      chart
          .band(band, Colour.BLUE, own, within(y, lows), within(y, highs))
          .line(name, Stroke.solid(Colour.BLUE), own, finite);
    }
    chart.dots("", Colour.BLUE, xs, finite);
    if (DoubleStream.of(estimates).anyMatch(Double::isInfinite)) {
      double[] beyond =
          DoubleStream.of(estimates).map(db -> Double.isInfinite(db) ? db : Double.NaN).toArray();
      chart.dots("beyond the losses that were played", Colour.ORANGE, xs, within(y, beyond));
    }
    int steps = 0;
    for (int i = 0; i < values.size(); i++) {
      Trend.Entry entry = trend.entries.get(i);
      for (Difference change : trend.notableChanges(entry)) {
        Colour colour =
            change.kind() == Difference.Kind.OTHER
                ? Colour.GREY
                : change.kind() == Difference.Kind.BENCH ? Colour.PURPLE : Colour.GREEN;
        String what = change.kind() == Difference.Kind.CHANNEL ? "profile" : change.subject();
        chart.mark(
            what + " changed",
            Stroke.dashed(colour),
            i - 0.5,
            entry.name() + ": the sweep before " + change);
      }
      Optional<ConfidenceInterval> step = series.stepsDb().get(i);
      if (step.isPresent()) {
        double db = step.get().estimate();
        String words =
            Numbers.fixed(Math.abs(db), 1)
                + " dB "
                + (db < 0 ? "worse" : "better")
                + " at "
                + Axis.shortened(entry.name());
        chart.shade(
            ++steps > MOST_NAMED_STEPS ? "" : words,
            db < 0 ? Colour.RED : Colour.GREEN,
            i - 0.35,
            i + 0.35,
            words);
      }
    }
    return chart;
  }

  private static double[] part(
      List<Optional<ConfidenceInterval>> values, ToDoubleFunction<ConfidenceInterval> part) {
    return values.stream()
        .mapToDouble(value -> value.map(part::applyAsDouble).orElse(Double.NaN))
        .toArray();
  }

  private static double[] within(Axis axis, double[] values) {
    return DoubleStream.of(values)
        .map(value -> Math.max(axis.from(), Math.min(axis.to(), value)))
        .toArray();
  }
}
