package io.fadectl.time;

/** A monotonic clock that can be waited on. Tests pass one that they move by hand. */
public interface NanoClock {
  /** Nanoseconds since an arbitrary origin. Any thread may call it. */
  long nowNs();

  /** Waits for the deadline. It may return early, so callers wait in a loop. */
  void parkUntil(long deadlineNs);

  /** Waits until the deadline has passed, and returns as soon after it as it can. */
  default void awaitPrecisely(long deadlineNs) {
    sleepUntil(deadlineNs);
  }

  /** Waits until the deadline has passed, or the thread is interrupted. */
  default void sleepUntil(long deadlineNs) {
    while (nowNs() < deadlineNs && !Thread.currentThread().isInterrupted()) {
      parkUntil(deadlineNs);
    }
  }

  /** The host's monotonic clock. */
  static NanoClock system() {
    return SystemClock.INSTANCE;
  }
}
