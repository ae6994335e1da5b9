package io.fadectl.run.report;

import static java.util.stream.Collectors.joining;

import io.fadectl.notation.Numbers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.text.StringEscapeUtils;
import org.jspecify.annotations.Nullable;

/** Results in the XML that CI servers read. */
public final class JunitXml {
  /** A test case. An error is a failure of the bench, and not of the channel or the test. */
  public record Case(String name, double timeS, List<String> problems, boolean isError) {
    private String xml(String className, String uniqueName) {
      String element = isError ? "error" : "failure";
      // Some servers show the message, and others only the text.
      String reason =
          ("<" + element + " message=\"" + escape(String.join("; ", problems)) + "\">")
              + (escape(String.join("\n", problems)) + "</" + element + ">");
      return ("    <testcase classname=\""
              + escape(className)
              + "\" name=\""
              + escape(uniqueName)
              + "\"")
          + (" time=\"" + Numbers.fixed(timeS, 3) + "\">")
          + (problems.isEmpty() ? "" : reason)
          + "</testcase>\n";
    }
  }

  private JunitXml() {}

  /** A test case for each device and each check. */
  public static String of(RunReport report) {
    double seconds = report.devices().stream().mapToDouble(JunitXml::playedS).max().orElse(0);
    List<Case> cases = new ArrayList<>();
    for (RunReport.Check check : report.checks()) {
      Optional<DeviceReport> device =
          report.devices().stream().filter(d -> d.name().equals(check.name())).findFirst();
      cases.add(
          new Case(
              check.name(),
              device.map(JunitXml::playedS).orElse(seconds),
              check.problems(),
              device.map(d -> d.health().failure()).isPresent()));
    }
    if (report.interrupted()) {
      cases.add(new Case("completion", seconds, List.of("the run was interrupted"), true));
    }
    Map<String, @Nullable Object> properties = new LinkedHashMap<>();
    properties.put("seed", report.settings().seed());
    properties.put("model_version", report.settings().modelVersion());
    properties.put("start_s", report.settings().startS());
    properties.put("digest", report.digests().digest());
    properties.put("played_digest", report.digests().playedDigest());
    properties.put("fadectl_version", report.release());
    return of(report.settings().profile(), variant(report.settings()), seconds, properties, cases);
  }

  /**
   * One suite. Jenkins splits a case's class at its last dot, and GitLab merges cases of the same
   * class and name. So the class is "fadectl.PROFILE.VARIANT", and no name comes twice.
   *
   * @param variant what tells these results from others of the same profile
   * @param properties those that are null are left out
   */
  public static String of(
      String profile,
      String variant,
      double seconds,
      Map<String, ? extends @Nullable Object> properties,
      List<Case> cases) {
    String className =
        "fadectl."
            + identifier(profile.replaceFirst("(?i)\\.ya?ml$", ""))
            + "."
            + identifier(variant);
    long errors = cases.stream().filter(Case::isError).count();
    long failures = cases.stream().filter(c -> !c.problems().isEmpty()).count() - errors;
    return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"fadectl\""
        + (" tests=\"" + cases.size() + "\"")
        + (" failures=\"" + failures + "\" errors=\"" + errors + "\"")
        + (" time=\"" + Numbers.fixed(seconds, 3) + "\">\n    <properties>\n")
        + properties.entrySet().stream()
            .map(entry -> property(entry.getKey(), entry.getValue()))
            .collect(joining())
        + "    </properties>\n"
        + xml(className, cases)
        + "  </testsuite>\n</testsuites>\n";
  }

  private static String xml(String className, List<Case> cases) {
    Set<String> taken = new HashSet<>();
    var xml = new StringBuilder();
    for (Case each : cases) {
      String name = each.name();
      for (int number = 2; !taken.add(name); number++) {
        name = each.name() + " (" + number + ")";
      }
      xml.append(each.xml(className, name));
    }
    return xml.toString();
  }

  /** Such as "seed-7-from-70s". A file of taps has no seed. */
  private static String variant(RunReport.Settings settings) {
    return (settings.seed() == null ? "run" : "seed-" + settings.seed())
        + (settings.startS() == 0 ? "" : "-from-" + Numbers.format(settings.startS(), 15) + "s");
  }

  private static String identifier(String text) {
    return text.replaceFirst("^[./\\\\]+", "").replaceAll("[^\\p{L}\\p{N}-]", "_");
  }

  private static double playedS(DeviceReport device) {
    return device.frames().planned() / device.updateRateHz();
  }

  private static String property(String name, @Nullable Object value) {
    return value == null
        ? ""
        : "      <property name=\""
            + escape(name)
            + "\" value=\""
            + escape(value.toString())
            + "\"/>\n";
  }

  private static String escape(String text) {
    return StringEscapeUtils.escapeXml10(text);
  }
}
