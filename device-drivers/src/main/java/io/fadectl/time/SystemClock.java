package io.fadectl.time;

import java.util.concurrent.locks.LockSupport;

enum SystemClock implements NanoClock {
  INSTANCE;

  /** A sleeping thread wakes some tens of microseconds late, so the last stretch is spun. */
  private static final long SPIN_NS = 200_000;

  /** Keeps readings positive and far from overflow, so that they can be compared directly. */
  private final long originNs = System.nanoTime();

  @Override
  public long nowNs() {
    return System.nanoTime() - originNs;
  }

  @Override
  public void parkUntil(long deadlineNs) {
    LockSupport.parkNanos(deadlineNs - nowNs());
  }

  @Override
  public void awaitPrecisely(long deadlineNs) {
    sleepUntil(deadlineNs - SPIN_NS);
    while (nowNs() < deadlineNs && !Thread.currentThread().isInterrupted()) {
      Thread.onSpinWait();
    }
  }
}
