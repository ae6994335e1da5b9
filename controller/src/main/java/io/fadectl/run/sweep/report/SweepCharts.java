package io.fadectl.run.sweep.report;

import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.statistics.ConfidenceInterval;
import io.fadectl.run.sweep.statistics.Curve;
import io.fadectl.run.sweep.statistics.Requirement;
import io.fadectl.text.page.Axis;
import io.fadectl.text.page.Colour;
import io.fadectl.text.page.Stroke;
import io.fadectl.text.page.SvgChart;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Each figure against loss: a curve with its band for each fading, and the baseline's dashed. */
public final class SweepCharts {
  private static final int MOST_FIGURES = 12;

  /** Values that span this ratio, as error rates do, get a logarithmic axis. */
  private static final double LOGARITHMIC_SPAN = 200;

  private SweepCharts() {}

  public static String svg(Findings findings) {
    return SvgChart.stacked("A sweep's figures against loss", of(findings));
  }

  /** The figures that are shown, the required ones first. */
  static List<String> figures(Findings findings) {
    return Stream.concat(
            findings.criteria.requiredFigures().stream(), findings.results.figureNames().stream())
        .distinct()
        .limit(MOST_FIGURES)
        .toList();
  }

  static List<SvgChart> of(Findings findings) {
    return figures(findings).stream().map(figure -> chart(findings, figure)).toList();
  }

  private static SvgChart chart(Findings findings, String figure) {
    Grid grid = findings.grid();
    List<Curve> curves = grid.fadings().stream().map(f -> findings.curve(figure, f)).toList();
    List<Curve> baselines =
        findings.baseline.stream()
            .flatMap(
                old ->
                    grid.fadings().stream()
                        .map(f -> Curve.of(old.points(), grid, figure, f, findings.criteria)))
            .toList();
    List<Requirement> requirements =
        findings.criteria.requirements().stream().filter(r -> r.figure().equals(figure)).toList();

    var chart =
        new SvgChart(
            figure,
            Axis.covering(
                "added loss (dB)", grid.lossesDb().stream().mapToDouble(lossDb -> lossDb)),
            axis(
                figure, Stream.concat(curves.stream(), baselines.stream()).toList(), requirements));
    for (int i = 0; i < curves.size(); i++) {
      Curve curve = curves.get(i);
      Colour colour = Colour.ofSeries(i);
      chart
          .band(
              "",
              colour,
              losses(curve),
              values(curve, ConfidenceInterval::low),
              values(curve, ConfidenceInterval::high))
          .line(curve.fading(), Stroke.solid(colour), losses(curve), means(curve))
          .dots("", colour, losses(curve), means(curve));
    }
    for (int i = 0; i < baselines.size(); i++) {
      Curve old = baselines.get(i);
      chart.line(
          old.fading() + ", baseline", Stroke.dashed(Colour.ofSeries(i)), losses(old), means(old));
    }
    var dotted = new Stroke(Colour.GREY, Stroke.Dashes.DOTTED);
    for (Requirement each : requirements) {
      if (each.isListed()) {
        double[] atDb =
            grid.lossesDb().stream().filter(each::appliesAt).mapToDouble(db -> db).toArray();
        chart.dots(
            "limit", Colour.RED, atDb, DoubleStream.of(atDb).map(db -> each.limit()).toArray());
      } else {
        chart.level(each.condition(), dotted, each.limit());
      }
    }
    return chart;
  }

  /** It holds the means and limits, and the bands as far as the figure's sign allows. */
  private static Axis axis(String figure, List<Curve> curves, List<Requirement> requirements) {
    double[] means =
        DoubleStream.concat(
                curves.stream().flatMapToDouble(curve -> DoubleStream.of(means(curve))),
                requirements.stream().mapToDouble(Requirement::limit))
            .filter(Double::isFinite)
            .toArray();
    double least = DoubleStream.of(means).min().orElse(0);
    if (least > 0 && DoubleStream.of(means).max().orElseThrow() / least >= LOGARITHMIC_SPAN) {
      return Axis.coveringDecades(figure, DoubleStream.of(means));
    }
    DoubleStream ends =
        curves.stream()
            .flatMap(
                curve ->
                    Stream.of(
                        values(curve, ConfidenceInterval::low),
                        values(curve, ConfidenceInterval::high)))
            .flatMapToDouble(DoubleStream::of)
            .map(end -> least >= 0 ? Math.max(0, end) : end);
    return Axis.covering(figure, DoubleStream.concat(DoubleStream.of(means), ends));
  }

  private static double[] losses(Curve curve) {
    return curve.means().stream().mapToDouble(Curve.Mean::lossDb).toArray();
  }

  private static double[] means(Curve curve) {
    return values(curve, ConfidenceInterval::estimate);
  }

  private static double[] values(Curve curve, ToDoubleFunction<ConfidenceInterval> part) {
    return curve.means().stream()
        .map(Curve.Mean::value)
        .mapToDouble(part)
        .map(value -> Double.isFinite(value) ? value : Double.NaN)
        .toArray();
  }
}
