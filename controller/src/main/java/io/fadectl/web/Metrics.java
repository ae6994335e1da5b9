package io.fadectl.web;

import static java.util.Objects.requireNonNullElse;

import io.fadectl.run.Job;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.serve.CaseServer;
import io.fadectl.run.serve.HeldBench;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A job, and its server, in Prometheus's text format, version 0.0.4. A figure that a device does
 * not report is left out.
 */
final class Metrics {
  static final String TYPE = "text/plain; version=0.0.4";

  private final StringBuilder text = new StringBuilder();

  private Metrics() {}

  static String of(CurrentJob current) {
    var metrics = new Metrics();
    current.monitor().ifPresent(monitor -> metrics.job(monitor.job(), monitor.links()));
    current.server().ifPresent(metrics::server);
    return metrics.text.toString();
  }

  private void server(CaseServer server) {
    gauge(
        "bench_held",
        "1 while a client holds the bench.",
        server.leases().holder().isPresent() ? 1 : 0);
    gauge("queued_clients", "Clients that wait for the bench.", server.leases().queue().size());
    family(
        "device_unsafe",
        "1 if the device may not be muted between cases.",
        "device",
        server.devices(),
        HeldBench.State::name,
        device -> device.output() == HeldBench.Output.UNKNOWN ? 1 : 0);
  }

  private void gauge(String name, String help, Number value) {
    head(name, help);
    text.append("fadectl_" + name + " " + value + "\n");
  }

  private void job(Job job, List<JobMonitor.LinkView> links) {
    gauge(
        "scenario_time_seconds",
        "The channel time of the frame being played.",
        job.actionLog().channelTimeNs(job.commitCurrentFrame()) / 1e9);
    Job.Phase now = job.phase();
    family(
        "phase",
        "1 for the run's phase.",
        "phase",
        List.of(Job.Phase.values()),
        Job.Phase::toString,
        phase -> phase == now ? 1 : 0);
    devices(job.report().devices());
    family(
        "link_gain_db",
        "The power of all taps now.",
        "link",
        links,
        JobMonitor.LinkView::name,
        link -> requireNonNullElse(link.gainDb(), Double.NEGATIVE_INFINITY));
  }

  private void devices(List<DeviceReport> all) {
    device(all, "frames_planned_total", "Frames that have fallen due.", d -> d.frames().planned());
    device(
        all,
        "frames_applied_total",
        "Frames that the device acknowledged.",
        d -> d.frames().applied());
    device(
        all, "frames_late_total", "Frames that came after they were due.", d -> d.frames().late());
    device(all, "frames_lost", "Missed frames that have not come, so far.", d -> d.frames().lost());
    device(
        all, "reconnects_total", "How often the device came back.", d -> d.health().reconnects());
    device(
        all,
        "device_up",
        "0 while the device is out of reach, or has failed.",
        d -> d.health().connected() ? 1 : 0);
    device(
        all,
        "queue_margin_seconds",
        "The time left in the device's queue.",
        d -> d.timing().queueMarginMs() == null ? null : d.timing().queueMarginMs() / 1e3);
  }

  private void device(
      List<DeviceReport> all,
      String name,
      String help,
      Function<DeviceReport, @Nullable Number> value) {
    family(name, help, "device", all, DeviceReport::name, value);
  }

  private <T> void family(
      String name,
      String help,
      String label,
      List<T> items,
      Function<T, String> key,
      Function<T, @Nullable Number> value) {
    head(name, help);
    for (T item : items) {
      Number number = value.apply(item);
      if (number != null) {
        String escaped =
            key.apply(item).replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
        String figure = number.toString().replace("Infinity", "Inf");
        text.append("fadectl_%s{%s=\"%s\"} %s\n".formatted(name, label, escaped, figure));
      }
    }
  }

  private void head(String name, String help) {
    text.append("# HELP fadectl_" + name + " " + help + "\n");
    text.append("# TYPE fadectl_" + name + (name.endsWith("_total") ? " counter\n" : " gauge\n"));
  }
}
