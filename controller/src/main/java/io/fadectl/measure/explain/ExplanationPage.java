package io.fadectl.measure.explain;

import io.fadectl.measure.LinkRows;
import io.fadectl.measure.plot.GainPlot;
import io.fadectl.notation.Numbers;
import io.fadectl.text.page.Axis;
import io.fadectl.text.page.Colour;
import io.fadectl.text.page.HtmlPage;
import io.fadectl.text.page.HtmlPage.Text;
import io.fadectl.text.page.Stroke;
import io.fadectl.text.page.SvgChart;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.interval.ConfidenceInterval;
import org.apache.commons.math3.stat.interval.IntervalUtils;

/** An explanation as one HTML page: loss against gain, the losses over time, and their list. */
public final class ExplanationPage {
  private static final int MOST_DOTS = 2000;
  private static final List<String> COLUMNS =
      List.of(
          "Time in the log",
          "In the recording, s",
          "Link",
          "Packets",
          "Length, s",
          "Lowest gain, dB",
          "To play that second again");
  private static final int BARS = 40;

  private ExplanationPage() {}

  public static String html(LossAnalysis analysis, Explanation explanation) {
    var page = new HtmlPage("Lost packets in " + analysis.run.frames().name());
    explanation.summary().forEach(page::paragraph);
    List<LinkLosses> links =
        analysis.links.stream()
            .filter(link -> link.counts.sent() > 0)
            .limit(GainPlot.MOST_LINKS)
            .toList();
    if (!links.isEmpty()) {
      page.charts(
          links.stream().map(link -> lossAgainstGain(analysis.name(link.link), link)).toList());
      page.charts(overTime(analysis, links));
    }
    page.listing(
        "The longest gaps in the traffic",
        List.of(
            "Time in the log", "In the recording, s", "Length, s", "Lost", "Gains at its start"),
        explanation.gaps(),
        gap ->
            Stream.of(
                    Numbers.fixed(gap.time(), 3),
                    gap.timeS() == null ? "" : Numbers.fixed(gap.timeS(), 3),
                    Numbers.fixed(gap.durationS(), 3),
                    "" + gap.lost(),
                    gap.levels())
                .map(Text::plain)
                .toList());
    page.listing(
        explanation.listHeading(),
        COLUMNS,
        LossBurst.of(explanation.unexplained()),
        ExplanationPage::row);
    return page.html();
  }

  private static List<Text> row(LossBurst burst) {
    Explanation.LostPacket packet = burst.first();
    return List.of(
        Text.plain(Numbers.fixed(packet.time(), 3)),
        Text.plain(Numbers.fixed(packet.timeS(), 3)),
        Text.plain(packet.link()),
        Text.plain("" + burst.packets()),
        Text.plain(Numbers.fixed(burst.durationS(), 3)),
        Text.plain(Numbers.fixed(burst.lowestGainDb(), 1)),
        new Text(packet.command(), HtmlPage.Style.CODE));
  }

  private static SvgChart lossAgainstGain(String name, LinkLosses link) {
    List<LossCounts.Bin> bins =
        link.counts.bins().stream().filter(bin -> bin.gainDb() > GainSeries.LOWEST_DB + 1).toList();
    Axis x = Axis.covering("gain, dB", bins.stream().mapToDouble(LossCounts.Bin::gainDb));
    List<LossCounts.Bin> bars = merged(bins, (x.to() - x.from()) / BARS);
    double[] gainsDb = bars.stream().mapToDouble(LossCounts.Bin::gainDb).toArray();
    List<ConfidenceInterval> intervals =
        bars.stream()
            .map(bar -> IntervalUtils.getWilsonScoreInterval(bar.sent(), bar.lost(), 0.95))
            .toList();
    SvgChart chart =
        new SvgChart(name, x, new Axis("share of packets lost", 0, 1))
            .dots(
                "the log",
                Colour.BLUE,
                gainsDb,
                bars.stream().mapToDouble(bar -> (double) bar.lost() / bar.sent()).toArray())
            .band(
                "95% interval",
                Colour.BLUE,
                gainsDb,
                intervals.stream().mapToDouble(ConfidenceInterval::getLowerBound).toArray(),
                intervals.stream().mapToDouble(ConfidenceInterval::getUpperBound).toArray());
    if (link.curve.isPresent()) {
      double[] xs =
          IntStream.rangeClosed(0, 400)
              .mapToDouble(i -> x.from() + (x.to() - x.from()) * i / 400)
              .toArray();
      double[] losses = DoubleStream.of(xs).map(link.curve.get()::lossAt).toArray();
      chart.line("estimate", Stroke.solid(Colour.BLACK), xs, losses);
      chart.mark("good from here", Stroke.dashed(Colour.GREEN), link.goodAboveDb, "");
    }
    return chart;
  }

  /** Wider bins, each at the mean gain of its packets. */
  private static List<LossCounts.Bin> merged(List<LossCounts.Bin> bins, double widthDb) {
    Map<Double, LossCounts.Bin> wide = new TreeMap<>();
    for (LossCounts.Bin bin : bins) {
      wide.merge(
          Math.floor(bin.gainDb() / widthDb),
          bin,
          (a, b) ->
              new LossCounts.Bin(
                  (a.sent() * a.gainDb() + b.sent() * b.gainDb()) / (a.sent() + b.sent()),
                  a.sent() + b.sent(),
                  a.lost() + b.lost()));
    }
    return List.copyOf(wide.values());
  }

  private static List<SvgChart> overTime(LossAnalysis analysis, List<LinkLosses> links) {
    List<LinkRows> rows = links.stream().map(link -> link.link.gain.rows).toList();
    List<SvgChart> charts = new GainPlot(analysis.run, analysis.alignment.gain(), rows).charts();
    LogClock clock = analysis.alignment.clock().orElseThrow();
    for (int i = 0; i < links.size(); i++) {
      SvgChart chart = charts.get(i);
      LinkLosses losses = links.get(i);
      LoggedLink link = losses.link;
      losses.curve.ifPresent(
          curve -> chart.level("threshold", Stroke.dashed(Colour.BLACK), curve.thresholdDb()));
      int[] lost = link.played(clock).filter(packet -> link.lost[packet]).toArray();
      for (boolean good : losses.curve.isPresent() ? List.of(false, true) : List.of(false)) {
        int[] packets = thinned(good ? losses.unexplained().toArray() : lost);
        chart.dots(
            good ? "lost in a good channel" : "lost",
            good ? Colour.RED : Colour.GREY,
            IntStream.of(packets).mapToDouble(packet -> analysis.timeS(link, packet)).toArray(),
            IntStream.of(packets).mapToDouble(packet -> link.gainDb(packet, clock)).toArray());
      }
    }
    return charts;
  }

  private static int[] thinned(int[] packets) {
    int stride = 1 + packets.length / MOST_DOTS;
    return IntStream.range(0, packets.length)
        .filter(i -> i % stride == 0)
        .map(i -> packets[i])
        .toArray();
  }
}
