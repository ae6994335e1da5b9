package io.fadectl.text.page;

import static java.util.stream.Collectors.joining;

import io.fadectl.notation.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A chart as SVG. Charting libraries need AWT and system fonts, which a headless JRE often lacks.
 *
 * <p>What is added later is drawn on top. A NaN leaves a gap in a line or a band, and both are cut
 * off at the axes' ends. A series is listed in the legend by its name, unless that is empty or
 * already there. One that is given no colour takes the next.
 */
public final class SvgChart {
  private static final int LEFT = 70;
  private static final int RIGHT = 22;
  private static final int TITLE_HEIGHT = 36;
  private static final int BOTTOM = 46;
  private static final int INSET_LEFT = 36;
  private static final int INSET_BOTTOM = 20;
  private static final int INSET_MARGIN = 6;
  private static final int STRIP_HEIGHT = 9;
  private static final double LINE_WIDTH = 1.7;
  private static final double DENSE_LINE_WIDTH = 0.9;
  private static final int DENSE_POINTS = 500;
  private static final String ROOT =
      "<svg xmlns='http://www.w3.org/2000/svg' role='img' viewBox='0 0 %s %s'"
          + " font-family='sans-serif' font-size='12' fill='#222'><title>%s</title>"
          + "<rect width='100%%' height='100%%' fill='#fff'/>\n%s</svg>\n";

  /** The room between the axes, in pixels. */
  public enum Size {
    /** Two fit side by side on a page. */
    HALF(468, 250),
    /** As wide as a page, and as high as a laptop's screen allows. */
    PLAN(1060, 500),
    /** For a corner of the live page. It has no room for a title, a legend or the axes' labels. */
    INSET(378, 250),
    /** As wide as a page, for a long series. */
    WIDE(1060, 220);

    private final int width;
    private final int height;

    Size(int width, int height) {
      this.width = width;
      this.height = height;
    }

    /** The width over the height. */
    public double aspect() {
      return (double) width / height;
    }
  }

  private final String title;
  private final Axis x;
  private final Axis y;
  private final Size size;
  private final Legend legend = new Legend();

  /** Lines and areas, which are cut off at the axes. */
  private final StringBuilder clipped = new StringBuilder();

  /** Dots, which stay whole on an axis, and the strip above the chart. */
  private final StringBuilder unclipped = new StringBuilder();

  private int lines;

  public SvgChart(String title, Axis x, Axis y) {
    this(title, x, y, Size.HALF);
  }

  public SvgChart(String title, Axis x, Axis y, Size size) {
    this.title = title;
    this.x = x;
    this.y = y;
    this.size = size;
  }

  /** One SVG file with the charts below one another. */
  public static String stacked(String title, List<SvgChart> charts) {
    var body = new StringBuilder();
    int top = 0;
    for (SvgChart chart : charts) {
      body.append("<g transform='translate(0 " + top + ")'>" + chart.body() + "</g>\n");
      top += chart.height();
    }
    int width = charts.stream().mapToInt(SvgChart::width).max().orElse(0);
    return ROOT.formatted(width, top, Markup.escape(title), body);
  }

  public String svg() {
    return stacked(title, List.of(this));
  }

  public SvgChart line(String name, double[] xs, DoubleUnaryOperator f) {
    return line(name, xs, DoubleStream.of(xs).map(f).toArray());
  }

  public SvgChart line(String name, double[] xs, double[] ys) {
    return line(name, new Stroke(nextColour(), Stroke.Dashes.ofLine(lines++)), xs, ys);
  }

  public SvgChart line(String name, Stroke stroke, double[] xs, double[] ys) {
    String style = stroke.attributes(xs.length > DENSE_POINTS ? DENSE_LINE_WIDTH : LINE_WIDTH);
    for (int[] piece : pieces(xs.length, i -> !Double.isNaN(xs[i] + ys[i]))) {
      String points = points(IntStream.of(piece), xs, ys);
      clipped.append("<polyline points='" + points + "' stroke-linejoin='round'" + style + "/>");
    }
    legend.add(name, "<path d='M0 0h22'" + stroke.attributes(LINE_WIDTH) + "/>");
    return this;
  }

  /** A horizontal line across the chart, such as a limit. */
  public SvgChart level(String name, Stroke stroke, double atY) {
    return line(name, stroke, new double[] {x.from(), x.to()}, new double[] {atY, atY});
  }

  /** A vertical line across the chart, with a note that shows under the pointer. */
  public SvgChart mark(String name, Stroke stroke, double atX, String note) {
    if (x.holds(atX)) {
      String style = stroke.attributes(1.3) + "/>";
      String path = "<path d='M" + px(atX) + " 0V" + size.height + "'";
      String target = path + " stroke='transparent' stroke-width='7'/>";
      unclipped.append(Markup.noted(path + style + target, note));
      legend.add(name, "<path d='M11 -7v14'" + style);
    }
    return this;
  }

  public SvgChart dots(String name, double[] xs, DoubleUnaryOperator f) {
    return dots(name, xs, DoubleStream.of(xs).map(f).toArray());
  }

  public SvgChart dots(String name, double[] xs, double[] ys) {
    return dots(name, nextColour(), xs, ys);
  }

  public SvgChart dots(String name, Colour colour, double[] xs, double[] ys) {
    String style =
        "' r='3' fill='" + colour.hex + "' fill-opacity='" + (xs.length > 100 ? 0.5 : 1) + "'/>";
    for (int i = 0; i < xs.length; i++) {
      if (x.holds(xs[i]) && y.holds(ys[i])) {
        unclipped.append("<circle cx='" + px(xs[i]) + "' cy='" + py(ys[i]) + style);
      }
    }
    legend.add(name, "<circle cx='11' cy='0" + style);
    return this;
  }

  /** Names beside their points, laid out together. */
  public SvgChart labels(Labels layout, List<Labels.Label> labels) {
    List<Labels.Label> inPixels =
        labels.stream()
            .map(
                label ->
                    new Labels.Label(
                        label.text(),
                        size.width * x.share(label.x()),
                        size.height * (1 - y.share(label.y()))))
            .toList();
    unclipped.append(layout.layOut(inPixels, size.width, size.height));
    return this;
  }

  /** A line in a group of the class "highlight", by which a script can find it. */
  public SvgChart highlight(Stroke stroke, double[] xs, double[] ys) {
    clipped.append("<g class='highlight'>");
    line("", stroke, xs, ys);
    clipped.append("</g>");
    return this;
  }

  /** The pale area between two curves, such as a confidence interval. One point gives a bar. */
  public SvgChart band(String name, Colour colour, double[] xs, double[] lows, double[] highs) {
    for (int[] piece : pieces(xs.length, i -> !Double.isNaN(xs[i] + lows[i] + highs[i]))) {
      IntStream back = IntStream.range(0, piece.length).map(i -> piece[piece.length - 1 - i]);
      clipped
          .append("<polygon points='" + points(IntStream.of(piece), xs, highs))
          .append(" " + points(back, xs, lows) + "' fill='" + colour.hex + "' opacity='0.25'")
          .append(piece.length == 1 ? " stroke-width='6' stroke='" + colour.hex + "'/>" : "/>");
    }
    legend.add(name, swatch(colour, 0.25));
    return this;
  }

  /** Shades an interval of x over the chart's whole height. The shortest still shows. */
  public SvgChart shade(String name, Colour colour, double fromX, double toX, String note) {
    clipped.append(Markup.noted(box(fromX, toX, 1.5, 0, size.height, colour, 0.35), note));
    legend.add(name, swatch(colour, 0.35));
    return this;
  }

  /** Colours an interval of x in a narrow strip above the chart. */
  public SvgChart strip(String name, Colour colour, double fromX, double toX) {
    unclipped.append(box(fromX, toX, 0, -STRIP_HEIGHT - 2, STRIP_HEIGHT, colour, 1));
    legend.add(name, swatch(colour, 1));
    return this;
  }

  boolean isWide() {
    return size.width == Size.WIDE.width;
  }

  private boolean isInset() {
    return size == Size.INSET;
  }

  private int width() {
    return left() + size.width + (isInset() ? INSET_MARGIN : RIGHT);
  }

  private int height() {
    return top() + size.height + (isInset() ? INSET_BOTTOM : BOTTOM);
  }

  private int left() {
    return isInset() ? INSET_LEFT : LEFT;
  }

  private int top() {
    return isInset()
        ? INSET_MARGIN
        : TITLE_HEIGHT + legend.layOut(size.width).height() + STRIP_HEIGHT;
  }

  private String body() {
    return """
    %1$s<g transform='translate(%2$s %3$s)'>%4$s
    <svg x='-1' y='-1' width='%5$s' height='%6$s' viewBox='-1 -1 %5$s %6$s'>%7$s</svg>
    %8$s</g>\
    """
        .formatted(
            isInset() ? "" : heading(),
            left(),
            top(),
            axes(),
            size.width + 2,
            size.height + 2,
            clipped,
            unclipped);
  }

  private String heading() {
    return """
    <text x='%1$s' y='20' font-size='15' font-weight='bold'>%2$s</text>
    <g transform='translate(%1$s 38)'>%3$s</g>
    """
        .formatted(LEFT, Markup.escape(title), legend.layOut(size.width).svg());
  }

  private String axes() {
    var svg = new StringBuilder();
    for (double tick : x.ticks()) {
      svg.append("<path d='M" + px(tick) + " 0V" + size.height + "' stroke='#e3e3e3'/>")
          .append(Markup.svgText(px(tick), size.height + 16, "middle", x.text(tick)));
    }
    for (double tick : y.ticks()) {
      svg.append("<path d='M0 " + py(tick) + "H" + size.width + "' stroke='#e3e3e3'/>")
          .append(Markup.svgText(-6, py(tick) + "' dy='4", "end", y.text(tick)));
    }
    if (isInset()) {
      return svg + Markup.svgText(-6, size.height + 16, "end", x.unit());
    }
    return svg
        + Markup.svgText(size.width / 2, size.height + 36, "middle", x.label())
        + "<g transform='rotate(-90)'>"
        + Markup.svgText(-size.height / 2, 13 - LEFT, "middle", y.label())
        + "</g>";
  }

  /** The indices that are present, split wherever one is not. */
  private static List<int[]> pieces(int count, IntPredicate present) {
    List<int[]> pieces = new ArrayList<>();
    for (int i = 0, first = 0; i <= count; i++) {
      if (i == count || !present.test(i)) {
        if (i > first) {
          pieces.add(IntStream.range(first, i).toArray());
        }
        first = i + 1;
      }
    }
    return pieces;
  }

  private String points(IntStream indices, double[] xs, double[] ys) {
    return indices.mapToObj(i -> px(xs[i]) + "," + py(ys[i])).collect(joining(" "));
  }

  private String box(
      double fromX, double toX, double leastWidth, int top, int height, Colour fill, double alpha) {
    double from = Math.max(fromX, x.from());
    double width = size.width * (x.share(Math.min(toX, x.to())) - x.share(from));
    return width < 0
        ? ""
        : "<rect x='%s' y='%s' width='%s' height='%s' fill='%s' opacity='%s'/>"
            .formatted(
                px(from),
                top,
                Numbers.fixed(Math.max(leastWidth, width), 1),
                height,
                fill.hex,
                alpha);
  }

  private static String swatch(Colour colour, double opacity) {
    return "<rect y='-5' width='22' height='10' fill='%s' opacity='%s'/>"
        .formatted(colour.hex, opacity);
  }

  private Colour nextColour() {
    return Colour.ofSeries(legend.size());
  }

  private String px(double value) {
    return pixels(x.share(value), size.width);
  }

  private String py(double value) {
    return pixels(1 - y.share(value), size.height);
  }

  /** An infinite value, such as zero on a logarithmic axis, is put far outside the chart. */
  private static String pixels(double share, int length) {
    return Numbers.fixed(length * Math.max(-100, Math.min(100, share)), 1);
  }
}
