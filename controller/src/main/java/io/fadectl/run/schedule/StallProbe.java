package io.fadectl.run.schedule;

import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;

/**
 * A thread that only sleeps, and adds up how long it oversleeps: the time for which the host or the
 * JVM stood still. Thread-safe.
 */
public final class StallProbe implements AutoCloseable {
  private static final long SLEEP_NS = 2 * Times.MS;

  /** Any thread may wake this much too late. */
  private static final long USUAL_NS = Times.MS;

  /** The stalls that are over, and when the probe is to wake next. */
  private record Reading(long totalNs, long longestNs, long dueNs) {}

  private final NanoClock clock;
  private volatile Reading reading = new Reading(0, 0, Long.MAX_VALUE);
  private volatile boolean closed;

  /** It sees nothing until it is started. */
  public StallProbe(NanoClock clock) {
    this.clock = clock;
  }

  public void start() {
    var unused = Times.startDaemon("fadectl-stalls", this::watch);
  }

  /** The time that stalls have taken, with one that the probe has yet to wake from. */
  long stalledNs() {
    Reading latest = reading;
    long lateNs = Math.max(clock.nowNs(), latest.dueNs()) - latest.dueNs();
    return latest.totalNs() + (lateNs > USUAL_NS ? lateNs : 0);
  }

  public long longestNs() {
    return reading.longestNs();
  }

  @Override
  public void close() {
    closed = true;
  }

  private void watch() {
    long longestNs = 0;
    while (!closed) {
      long dueNs = clock.nowNs() + SLEEP_NS;
      reading = new Reading(stalledNs(), longestNs, dueNs);
      clock.sleepUntil(dueNs);
      longestNs = Math.max(longestNs, clock.nowNs() - dueNs);
    }
    reading = new Reading(stalledNs(), longestNs, Long.MAX_VALUE);
  }
}
