package io.fadectl.web;

import java.util.DoubleSummaryStatistics;
import java.util.List;

/** The gains at the ends of the page's colour scale. They follow from the plan, and never move. */
record GainScale(double lowDb, double highDb) {
  private static final double PEAKS_DB = 5;
  private static final double FADES_DB = 20;

  static GainScale of(List<LinkPlan> links) {
    DoubleSummaryStatistics meansDb =
        links.stream().flatMapToDouble(LinkPlan::extremeGainsDb).summaryStatistics();
    return new GainScale(
        10 * Math.floor((meansDb.getMin() - FADES_DB) / 10),
        10 * Math.ceil((meansDb.getMax() + PEAKS_DB) / 10));
  }
}
