package io.fadectl.cli;

import io.fadectl.channel.FrameTimes;
import io.fadectl.schedule.DeviceReport;
import io.fadectl.schedule.Run;
import io.fadectl.schedule.RunReport;
import io.fadectl.text.Numbers;
import io.fadectl.text.Words;
import io.fadectl.time.Times;
import java.io.PrintWriter;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * Shows a run's progress: one line that is redrawn on a terminal, or else a plain line now and
 * then. Its own thread does all the printing, so a blocked terminal cannot hold up a device.
 */
final class StatusLine {
  private static final long REDRAW_NS = 200 * Times.MS;
  private static final long LONGEST_PLAIN_INTERVAL_NS = 60 * Times.SECOND;
  private static final String CLEAR = "\r\u001b[K";

  private final PrintWriter err;
  private final FrameTimes times;
  private final boolean terminal = onTerminal();
  private final BlockingQueue<String> messages = new ArrayBlockingQueue<>(1000);
  private volatile boolean over;

  StatusLine(PrintWriter err, FrameTimes times) {
    this.err = err;
    this.times = times;
  }

  /** Any thread may call it. It never blocks. */
  void message(String text) {
    var unused = messages.offer(text);
  }

  <T> T during(Run run, Supplier<T> work) {
    Thread printer = Times.startDaemon("fadectl-status", () -> print(run));
    try {
      return work.get();
    } finally {
      over = true;
      LockSupport.unpark(printer);
      Times.join(printer, Times.SECOND);
    }
  }

  /** Java cannot ask about standard error itself, so the launcher tells it. */
  private static boolean onTerminal() {
    return Boolean.getBoolean("fadectl.terminal") && !"dumb".equals(System.getenv("TERM"));
  }

  private void print(Run run) {
    long durationNs = times.period().timeNs(times.count());
    long intervalNs =
        Math.min(
            LONGEST_PLAIN_INTERVAL_NS, Math.max(1, durationNs / 20 / Times.SECOND) * Times.SECOND);
    long nextPlainNs = intervalNs;
    // The first call loads classes, which is better done before time zero.
    var unused = text(run.report(), 0, durationNs);
    for (boolean last = false; !last; LockSupport.parkNanos(over ? 0 : REDRAW_NS)) {
      last = over;
      err.print(terminal ? CLEAR : "");
      for (String message = messages.poll(); message != null; message = messages.poll()) {
        err.println(message);
      }
      long runTimeNs = run.runTimeNs();
      if (terminal && !last) {
        err.print(runTimeNs < 0 ? "getting ready" : text(run.report(), runTimeNs, durationNs));
      } else if (!last && runTimeNs >= nextPlainNs && runTimeNs < durationNs) {
        err.println(text(run.report(), runTimeNs, durationNs));
        nextPlainNs = (runTimeNs / intervalNs + 1) * intervalNs;
      }
      err.flush();
    }
  }

  private String text(RunReport report, long runTimeNs, long durationNs) {
    OptionalDouble marginMs =
        report.devices().stream()
            .map(DeviceReport::queueMarginMs)
            .filter(Objects::nonNull)
            .mapToDouble(ms -> ms)
            .min();
    return Numbers.fixed((times.startNs() + Math.min(runTimeNs, durationNs)) / 1e9, 1)
        + " of "
        + Numbers.format((times.startNs() + durationNs) / 1e9, 9)
        + " s   "
        + Words.count(report.framesPlanned(), "frame")
        + (marginMs.isPresent()
            ? "   queue margin " + Numbers.fixed(marginMs.getAsDouble(), 0) + " ms"
            : "")
        + (report.framesLate() == null ? "" : "   " + report.framesLate() + " late")
        + (report.framesLost() == null ? "" : "   " + report.framesLost() + " lost");
  }
}
