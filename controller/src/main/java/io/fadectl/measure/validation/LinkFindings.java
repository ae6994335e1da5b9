package io.fadectl.measure.validation;

import io.fadectl.measure.validation.StatisticalCheck.Point;
import io.fadectl.measure.validation.StatisticalCheck.Verdict;
import io.fadectl.notation.Words;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one check found on each link.
 *
 * @param findings at most one for each link, and one for all together
 * @param links how many the check looked at
 * @param noun what it calls one of them
 * @param whyNot the reason to give if nothing could be judged
 */
record LinkFindings(String name, List<Finding> findings, int links, String noun, String whyNot) {
  private static final int MOST_NAMED = 32;

  /**
   * The point at which a link is farthest out.
   *
   * @param link null for all links together
   * @param text begins with the link
   * @param telling whether agreement counts as a pass; a failure always counts
   */
  record Finding(@Nullable String link, String text, Point point, boolean telling) {
    boolean fails() {
      return !(point.relativeDeviation() <= 1);
    }

    boolean isJudged() {
      return telling || fails();
    }
  }

  static Optional<Finding> worst(Stream<Finding> findings) {
    return findings.max(Comparator.comparingDouble(finding -> finding.point.relativeDeviation()));
  }

  /** Such as "a:b, a:c and 3 more". */
  static String listed(List<String> links) {
    String named = String.join(", ", links.subList(0, Math.min(MOST_NAMED, links.size())));
    return named
        + (links.size() > MOST_NAMED ? " and " + (links.size() - MOST_NAMED) + " more" : "");
  }

  /** The links that passed or failed on their own. */
  List<String> judged() {
    return linksWhere(Finding::isJudged);
  }

  /** It fails if any link does. A failure names the links, and a pass says how many were judged. */
  StatisticalCheck check() {
    List<String> failed = linksWhere(Finding::fails);
    Stream<Finding> shown =
        findings.stream().filter(finding -> failed.isEmpty() || finding.link != null);
    return worst(shown.filter(Finding::isJudged))
        .map(
            worst ->
                new StatisticalCheck(
                    name, worst.fails() ? Verdict.FAIL : Verdict.PASS, worst.text + extent(failed)))
        .orElse(new StatisticalCheck(name, Verdict.NOT_JUDGED, whyNot));
  }

  private String extent(List<String> failed) {
    if (links <= 1) {
      return "";
    }
    String of = " of " + Words.count(links, noun);
    return failed.isEmpty()
        ? " (" + judged().size() + of + " judged alone)"
        : " (" + failed.size() + of + " failed: " + listed(failed) + ")";
  }

  private List<String> linksWhere(Predicate<Finding> holds) {
    return findings.stream().filter(holds).map(Finding::link).filter(Objects::nonNull).toList();
  }
}
