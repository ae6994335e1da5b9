package io.fadectl.time;

import io.fadectl.Internal;
import java.util.concurrent.TimeUnit;

/** Spans of time in nanoseconds, and helpers to start, join and pause threads. */
@Internal
public final class Times {
  public static final long MS = 1_000_000;
  public static final long SECOND = 1000 * MS;

  private Times() {}

  /** Starts a thread that does not keep the JVM alive. */
  public static Thread startDaemon(String name, Runnable work) {
    var thread = new Thread(work, name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  /** Waits for a thread to end, but no longer than the timeout. */
  public static void join(Thread thread, long timeoutNs) {
    try {
      TimeUnit.NANOSECONDS.timedJoin(thread, timeoutNs);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Waits for a thread to end, even if this one is interrupted. It needs no free memory. */
  public static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      interrupted |= Thread.interrupted();
      join(thread, SECOND);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Sleeps on the host's clock. */
  public static void sleep(long spanNs) {
    NanoClock.system().sleepUntil(NanoClock.system().nowNs() + spanNs);
  }
}
