package io.fadectl.cli.console;

import io.fadectl.run.report.RunReport;
import io.fadectl.run.selftest.SelfTestReport;
import io.fadectl.wire.conformance.Finding;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What "probe" found, for a person. */
public final class ProbeText {
  private ProbeText() {}

  public static void print(String identity, Map<String, String> details, PrintWriter out) {
    out.println(identity);
    details.forEach(
        (label, value) ->
            out.println("  " + label + " ".repeat(Math.max(1, 16 - label.length())) + value));
  }

  public static void print(SelfTestReport report, PrintWriter out) {
    if (report.identity() != null) {
      print(report.identity(), report.details(), out);
    }
    printRules(report.rules(), out);
    if (!report.runs().isEmpty()) {
      RunReport run = report.runs().get(report.runs().size() - 1);
      ReportText.print(run, out);
      if (report.result() == SelfTestReport.Grade.PASSED
          && run.devices().get(0).frames().applied() == null) {
        out.println("the device confirms no frame, so only its output can show that it played");
      }
    }
    out.println("result: " + report.result().toString().replace('-', ' '));
  }

  private static void printRules(List<Finding> rules, PrintWriter out) {
    if (rules.isEmpty()) {
      return;
    }
    out.println(
        "rules: %s kept, %s broken, %s not checked"
            .formatted(
                count(rules, Finding.Compliance.KEPT),
                count(rules, Finding.Compliance.BROKEN),
                count(rules, Finding.Compliance.NOT_CHECKED)));
    Map<String, List<String>> uncheckedByCause = new LinkedHashMap<>();
    for (Finding rule : rules) {
      Finding.Breach breach = rule.breach();
      if (breach != null) {
        out.println("  " + rule.rule() + " " + rule.name() + ": broken");
        breach.sent().forEach(message -> out.println("    sent      " + message));
        out.println("    expected  " + breach.expected());
        out.println("    seen      " + breach.seen());
      } else if (rule.note() != null) {
        String cause =
            (rule.result() == Finding.Compliance.KEPT
                    ? "kept, but not checked for "
                    : "not checked: ")
                + rule.note();
        uncheckedByCause
            .computeIfAbsent(cause, key -> new ArrayList<>())
            .add(rule.rule().toString());
      }
    }
    uncheckedByCause.forEach(
        (cause, names) -> out.println("  " + String.join(", ", names) + " " + cause));
  }

  private static long count(List<Finding> rules, Finding.Compliance result) {
    return rules.stream().filter(rule -> rule.result() == result).count();
  }
}
