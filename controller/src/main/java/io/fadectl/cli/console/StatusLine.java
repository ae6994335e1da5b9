package io.fadectl.cli.console;

import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.run.Job;
import io.fadectl.run.report.RunReport;
import io.fadectl.time.Times;
import java.io.PrintWriter;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Shows a run's progress: one line that is redrawn on a terminal, or else a plain line now and
 * then. Its own thread does all the printing, so a blocked terminal cannot hold up a device.
 */
public final class StatusLine {
  private static final long REDRAW_NS = 200 * Times.MS;
  private static final long LONGEST_PLAIN_INTERVAL_NS = 60 * Times.SECOND;
  private static final String CLEAR = "\r\u001b[K";

  private final PrintWriter err;

  private final boolean terminal;
  private final BlockingQueue<String> messages = new ArrayBlockingQueue<>(1000);
  private final boolean showsProgress;
  private volatile @Nullable Thread printer;
  private volatile boolean over;

  /** Without progress, it prints only the messages. */
  public StatusLine(PrintWriter err, boolean showsProgress) {
    this.err = err;
    this.showsProgress = showsProgress;
    terminal = showsProgress && onTerminal();
  }

  /** Any thread may call it. While the job plays or the work goes on, it never blocks. */
  public void message(String text) {
    if (printer == null) {
      err.println(text);
    } else if (messages.offer(text)) {
      LockSupport.unpark(printer);
    }
  }

  public RunReport play(Job job) {
    return during(job::play, () -> print(job));
  }

  /** Prints only messages while the work goes on. */
  public <T> T during(Supplier<T> work) {
    return during(work, this::printMessages);
  }

  private <T> T during(Supplier<T> work, Runnable loop) {
    Thread printing = Times.startDaemon("fadectl-status", loop);
    printer = printing;
    try {
      return work.get();
    } finally {
      over = true;
      LockSupport.unpark(printing);
      Times.join(printing, Times.SECOND);
    }
  }

  /** Java cannot ask about standard error itself, so the launcher tells it. */
  private static boolean onTerminal() {
    return Boolean.getBoolean("fadectl.terminal") && !"dumb".equals(System.getenv("TERM"));
  }

  private void printMessages() {
    for (boolean last = false; !last; LockSupport.parkNanos(over ? 0 : REDRAW_NS)) {
      last = over;
      printWaitingMessages();
    }
  }

  private void printWaitingMessages() {
    for (String message = messages.poll(); message != null; message = messages.poll()) {
      err.println(message);
    }
  }

  private void print(Job job) {
    FrameTimes times = job.channel().times();
    long durationNs = times.durationNs();
    long intervalNs =
        Math.min(
            LONGEST_PLAIN_INTERVAL_NS, Math.max(1, durationNs / 20 / Times.SECOND) * Times.SECOND);
    long nextPlainNs = intervalNs;
    // The first call loads classes, which is better done before time zero.
    var unused = text(job);
    for (boolean last = false; !last; LockSupport.parkNanos(over ? 0 : REDRAW_NS)) {
      last = over;
      err.print(terminal ? CLEAR : "");
      printWaitingMessages();
      long runTimeNs = job.runTimeNs();
      if (terminal && !last) {
        err.print(
            runTimeNs >= 0
                ? text(job)
                : job.phase() == Job.Phase.WAITING ? "waiting for start" : "getting ready");
      } else if (showsProgress
          && !last
          && runTimeNs >= nextPlainNs
          && job.phase() != Job.Phase.ENDED) {
        err.println(text(job));
        // A loop or a pause can outlast the channel by any time.
        long gapNs =
            runTimeNs > durationNs
                ? Math.min(LONGEST_PLAIN_INTERVAL_NS, Math.max(intervalNs, runTimeNs / 4))
                : intervalNs;
        nextPlainNs = runTimeNs / intervalNs * intervalNs + gapNs;
      }
      err.flush();
    }
  }

  private static String text(Job job) {
    RunReport report = job.report();
    FrameTimes times = job.channel().times();
    OptionalDouble marginMs =
        report.devices().stream()
            .map(d -> d.timing().queueMarginMs())
            .filter(Objects::nonNull)
            .mapToDouble(ms -> ms)
            .min();
    return Numbers.fixed(job.actionLog().channelTimeNs(job.commitCurrentFrame()) / 1e9, 1)
        + " of "
        + Numbers.format(times.endNs() / 1e9, 9)
        + " s   "
        + (job.phase() == Job.Phase.PAUSED ? "(paused)  " : "")
        + Words.count(report.frames().planned(), "frame")
        + (marginMs.isPresent()
            ? "   queue margin " + Numbers.fixed(marginMs.getAsDouble(), 0) + " ms"
            : "")
        + (report.frames().late() == null ? "" : "   " + report.frames().late() + " late")
        + (report.frames().lost() == null ? "" : "   " + report.frames().lost() + " lost");
  }
}
