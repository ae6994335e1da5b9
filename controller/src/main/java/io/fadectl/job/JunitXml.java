package io.fadectl.job;

import io.fadectl.schedule.RunReport;
import io.fadectl.text.Numbers;
import org.apache.commons.text.StringEscapeUtils;
import org.jspecify.annotations.Nullable;

/** A run's report in the XML that CI servers read: a test case for each device and each check. */
public final class JunitXml {
  private JunitXml() {}

  public static String of(RunReport report) {
    var cases = new StringBuilder();
    int errors = 0;
    int failures = 0;
    for (RunReport.Verdict check : report.checks()) {
      boolean fault =
          report.devices().stream()
              .anyMatch(d -> d.name().equals(check.name()) && d.failure() != null);
      cases.append(
          "    <testcase classname=\""
              + escape(report.profile())
              + "\" name=\""
              + escape(check.name())
              + "\">");
      if (!check.problems().isEmpty()) {
        errors += fault ? 1 : 0;
        failures += fault ? 0 : 1;
        cases.append(
            (fault ? "<error" : "<failure")
                + " message=\""
                + escape(String.join("; ", check.problems()))
                + "\"/>");
      }
      cases.append("</testcase>\n");
    }
    if (report.interrupted()) {
      errors++;
      cases.append(
          "    <testcase classname=\""
              + escape(report.profile())
              + "\" name=\"completion\"><error message=\"the run was interrupted\"/></testcase>\n");
    }
    double seconds =
        report.devices().stream()
            .mapToDouble(d -> d.framesPlanned() / d.updateRateHz())
            .max()
            .orElse(0);
    return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"fadectl\""
        + (" tests=\"" + (report.checks().size() + (report.interrupted() ? 1 : 0)) + "\"")
        + (" failures=\"" + failures + "\" errors=\"" + errors + "\"")
        + (" time=\"" + Numbers.fixed(seconds, 3) + "\">\n    <properties>\n")
        + property("seed", report.seed())
        + property("model_version", report.modelVersion())
        + property("start_s", report.startS())
        + property("digest", report.digest())
        + "    </properties>\n"
        + cases
        + "  </testsuite>\n</testsuites>\n";
  }

  private static String property(String name, @Nullable Object value) {
    return value == null ? "" : "      <property name=\"" + name + "\" value=\"" + value + "\"/>\n";
  }

  private static String escape(String text) {
    return StringEscapeUtils.escapeXml10(text);
  }
}
