package io.fadectl.measure.validation;

import io.fadectl.text.page.HtmlPage;
import io.fadectl.text.page.HtmlPage.Style;
import io.fadectl.text.page.HtmlPage.Text;
import java.util.List;

/** A validation as one HTML page that loads no other file. */
final class ValidationPage {
  private static final String METHOD =
      "Each link is judged on its own, and the plots show all links together. Tolerances come from"
          + " the scatter of the profile's own links under other seeds, so they shrink as the data"
          + " gets longer, and the data cannot widen them.";

  private ValidationPage() {}

  static String html(Validation validation) {
    String summary =
        "%s. Seed %s, model version %s."
            .formatted(
                validation.subject(), validation.profile.seed(), validation.profile.modelVersion());
    StatisticalCheck.Verdict verdict =
        validation.passed() ? StatisticalCheck.Verdict.PASS : StatisticalCheck.Verdict.FAIL;
    return new HtmlPage(validation.profile.name(), text(verdict))
        .paragraph(summary)
        .table(
            List.of("Check", "Verdict", "Largest deviation"),
            validation.checks().stream().map(ValidationPage::row).toList())
        .paragraph(METHOD)
        .charts(ValidationPlots.of(validation))
        .html();
  }

  private static List<Text> row(StatisticalCheck check) {
    return List.of(Text.plain(check.name()), text(check.verdict()), Text.plain(check.detail()));
  }

  private static Text text(StatisticalCheck.Verdict verdict) {
    return switch (verdict) {
      case PASS -> new Text("pass", Style.GOOD);
      case FAIL -> new Text("fail", Style.BAD);
      case NOT_JUDGED -> new Text("not judged", Style.MUTED);
    };
  }
}
