package io.fadectl.cli.console;

import io.fadectl.frames.PlayedSnr;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.run.report.DeviceKind;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.report.LateCause;
import io.fadectl.run.report.RunReport;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** A run's summary, for a person. */
public final class ReportText {
  private static final int MOST_SNRS = 8;

  private ReportText() {}

  public static void print(RunReport report, PrintWriter out) {
    out.println(
        report.settings().profile()
            + (report.settings().seed() == null ? "" : ", seed " + report.settings().seed())
            + ": "
            + (report.interrupted() ? "stopped early, " : "")
            + report.result().toString().replace('-', ' '));
    for (DeviceReport device : report.devices()) {
      out.println(
          device.name() + (device.identity() == null ? "" : " (" + device.identity() + ")"));
      lines(device, report).forEach(line -> out.println("  " + line));
    }
    snrDifferences(report.snrs()).forEach(out::println);
    if (report.digests().playedDigest() != null) {
      out.println("as played, with delays, levels and noise: " + report.digests().playedDigest());
    }
    if (report.digests().digest() != null) {
      out.println("digest " + report.digests().digest());
    }
  }

  private static List<String> lines(DeviceReport device, RunReport report) {
    List<String> lines = new ArrayList<>();
    lines.add(Words.count(device.frames().planned(), "frame") + " planned: " + counts(device));
    device
        .timing()
        .lateCauses()
        .forEach(
            (cause, frames) ->
                lines.add(
                    frames
                        + " late because "
                        + cause.words()
                        + ": "
                        + remedy(cause, device.kind())));
    if (device.timing().queueMarginMs() != null) {
      lines.add(
          "least queue margin %s ms of a lead of %s ms"
              .formatted(
                  Numbers.fixed(device.timing().queueMarginMs(), 1),
                  Numbers.format(report.settings().leadMs())));
    }
    DeviceReport.Lateness lateness = device.timing().sendLatenessUs();
    if (lateness != null) {
      lines.add(
          "sent late by %s us (median), %s us (p99)"
              .formatted(Numbers.fixed(lateness.median(), 1), Numbers.fixed(lateness.p99(), 1)));
    }
    if (device.health().reconnects() > 0 || device.frames().resent() > 0) {
      String resent = Words.count(device.frames().resent(), "frame") + " sent again";
      lines.add(Words.count(device.health().reconnects(), "reconnect") + ", " + resent);
    }
    Double skewMs = device.timing().skewMs();
    if (skewMs != null && device.kind() == DeviceKind.PLAYBACK) {
      lines.add("started up to " + Numbers.fixed(Math.abs(skewMs), 1) + " ms late");
    } else if (skewMs != null && !device.timing().masterClock()) {
      lines.add("largest skew from the master clock " + Numbers.fixed(skewMs, 3) + " ms");
    }
    lines.addAll(noise(device.noise()));
    if (device.mapping() != null) {
      lines.addAll(device.mapping().describe());
    }
    if (device.digests().deviceDigest() != null
        && device.digests().deviceDigest().equals(device.digests().sentDigest())) {
      lines.add("the device's digest matches");
    }
    device.remarks().unconfirmed().forEach(what -> lines.add("not confirmed: " + what));
    String safeState = "safe state (" + report.settings().safeState() + ")";
    if (Objects.equals(device.health().safeStateConfirmed(), true)) {
      lines.add(safeState + " confirmed");
    } else if (device.health().failure() == null && report.startedAt() != null) {
      lines.add(safeState + " asked for; this device cannot confirm it");
    }
    return lines;
  }

  public static List<String> noise(List<DeviceReport.Snr> snrs) {
    return firstOf(snrs.stream().map(DeviceReport.Snr::describe).toList());
  }

  public static List<String> snrDifferences(List<PlayedSnr> snrs) {
    return firstOf(snrs.stream().flatMap(snr -> snr.difference().stream()).toList());
  }

  private static List<String> firstOf(List<String> linesOfLinks) {
    int more = linesOfLinks.size() - MOST_SNRS;
    return Stream.concat(
            linesOfLinks.stream().limit(MOST_SNRS),
            more > 0
                ? Stream.of("and likewise on " + Words.count(more, "more link"))
                : Stream.empty())
        .toList();
  }

  private static String remedy(LateCause cause, DeviceKind kind) {
    return switch (cause) {
      case HOST ->
          kind == DeviceKind.TIMED
              ? "use a longer --lead, or a quieter host"
              : "use a lower --rate, or a quieter host";
      case COMPUTING ->
          "free more cores, or use fewer links or taps, or a lower --rate"
              + (kind == DeviceKind.TIMED
                  ? "; after seeks and loops, and at low rates, use a longer --lead"
                  : "");
      case START -> "give the set-up more time before --start-at";
      case LINE -> "check both, or use fewer links or taps, or a lower --rate";
    };
  }

  private static String counts(DeviceReport device) {
    var frames = device.frames();
    if (frames.applied() != null) {
      return frames.applied() + " applied, " + frames.late() + " late, " + frames.lost() + " lost";
    }
    return (frames.sent() == null ? "" : frames.sent() + " sent, " + frames.late() + " late; ")
        + "this device confirms none";
  }
}
