package io.fadectl.run.schedule;

import io.fadectl.device.Reconnector;
import io.fadectl.time.Times;

/**
 * Limits the time spent on reconnecting to a device. If a device accepts the connection and soon
 * fails again, the time limit of the earlier fault keeps running. One thread at a time.
 */
final class ReconnectBudget {
  /** A device has come back once it has played, and gone this long without a fault. */
  private static final long STEADY_NS = 200 * Times.MS;

  private final long budgetNs;
  private long deadlineNs;
  private long lastFaultNs = Long.MIN_VALUE;
  private long reconnectedNs;
  private long pauseNs;

  ReconnectBudget(long budgetNs) {
    this.budgetNs = budgetNs;
  }

  /**
   * Notes a fault, and says whether the device is to be tried again.
   *
   * @param confirmedNs when the device last showed that it was playing
   */
  boolean allowsRetry(long nowNs, long confirmedNs) {
    boolean first = lastFaultNs == Long.MIN_VALUE;
    boolean hasPlayed = first || confirmedNs >= lastFaultNs;
    boolean cameBack = first || (hasPlayed && nowNs - reconnectedNs >= STEADY_NS);
    if (cameBack) {
      deadlineNs = nowNs + budgetNs;
    }
    pauseNs =
        cameBack ? 0 : hasPlayed ? Reconnector.FIRST_PAUSE_NS : Reconnector.longerPauseNs(pauseNs);
    lastFaultNs = nowNs + 1;
    return cameBack || nowNs + pauseNs < deadlineNs;
  }

  void reconnected(long nowNs) {
    reconnectedNs = nowNs;
  }

  /** How long to wait before the first attempt. */
  long pauseNs() {
    return pauseNs;
  }

  long deadlineNs() {
    return deadlineNs;
  }
}
