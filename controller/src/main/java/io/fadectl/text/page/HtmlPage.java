package io.fadectl.text.page;

import static io.fadectl.text.page.Markup.escape;

import io.fadectl.notation.Words;
import java.util.List;
import java.util.function.Function;

/** An HTML page that loads no other file and has no script, built from top to bottom. */
public final class HtmlPage {
  private static final int MOST_LISTED = 500;
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width">
      <style>
      body { font: 15px/1.45 system-ui, sans-serif; color: #222; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
      h1, p, td { overflow-wrap: anywhere }
      table { border-collapse: collapse; width: 100% }
      th, td { text-align: left; padding: .3rem .8rem .3rem 0; border-bottom: 1px solid #ddd; font-variant-numeric: tabular-nums }
      .good { color: #005a8c } .bad { color: #b33c00; font-weight: bold } .muted { color: #666 }
      .code { font: 13px ui-monospace, monospace; white-space: pre-wrap; user-select: all }
      .charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(28rem, 100%), 1fr)); gap: 1.5rem; margin: 1.5rem 0 }
      .wide { grid-column: 1 / -1 }
      </style>
      """;

  /** How a piece of text looks. */
  public enum Style {
    PLAIN,
    GOOD,
    BAD,
    MUTED,
    /** A command, which one click selects. */
    CODE
  }

  /** Plain text with its style. */
  public record Text(String text, Style style) {
    public static Text plain(String text) {
      return new Text(text, Style.PLAIN);
    }

    private String in(String tag) {
      String look = style == Style.PLAIN ? "" : " class=\"" + Words.label(style) + "\"";
      return "<" + tag + look + ">" + escape(text) + "</" + tag + ">";
    }
  }

  private final StringBuilder html = new StringBuilder(HEAD);

  public HtmlPage(String title) {
    html.append(Text.plain(title).in("title") + "\n" + Text.plain(title).in("h1") + "\n");
  }

  /** A page whose title ends in a verdict, such as "pass". */
  public HtmlPage(String title, Text verdict) {
    html.append(Text.plain(title + ": " + verdict.text()).in("title") + "\n")
        .append("<h1>" + escape(title) + ": " + verdict.in("span") + "</h1>\n");
  }

  public HtmlPage heading(String text) {
    html.append(Text.plain(text).in("h2") + "\n");
    return this;
  }

  public HtmlPage paragraph(String text) {
    return paragraph(Text.plain(text));
  }

  public HtmlPage paragraph(Text text) {
    html.append(text.in("p") + "\n");
    return this;
  }

  public HtmlPage table(List<String> columns, List<List<Text>> rows) {
    html.append("<table>\n<tr>");
    columns.forEach(column -> html.append(Text.plain(column).in("th")));
    for (List<Text> row : rows) {
      html.append("\n<tr>");
      row.forEach(cell -> html.append(cell.in("td")));
    }
    html.append("\n</table>\n");
    return this;
  }

  /** A heading and a table of the first few items, or nothing if there are none. */
  public <T> HtmlPage listing(
      String subject, List<String> columns, List<T> items, Function<T, List<Text>> row) {
    if (items.isEmpty()) {
      return this;
    }
    String cut =
        items.size() > MOST_LISTED ? ": the first " + MOST_LISTED + " of " + items.size() : "";
    return heading(subject + cut)
        .table(columns, items.stream().limit(MOST_LISTED).map(row).toList());
  }

  /** Lays the charts out in a grid, in which a wide one has a row to itself. */
  public HtmlPage charts(List<SvgChart> charts) {
    html.append("<div class=\"charts\">\n");
    for (SvgChart chart : charts) {
      html.append((chart.isWide() ? "<div class=\"wide\">" : "<div>") + chart.svg() + "</div>\n");
    }
    html.append("</div>\n");
    return this;
  }

  public String html() {
    return html + "</html>\n";
  }
}
