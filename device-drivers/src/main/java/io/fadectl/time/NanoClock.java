package io.fadectl.time;

/** A monotonic clock that can be waited on. Tests pass one that they move by hand. */
public interface NanoClock {
  /** Nanoseconds since an arbitrary origin. Any thread may call it. */
  long nowNs();

  /** Waits for the deadline. It may return early, so callers wait in a loop. */
  void parkUntil(long deadlineNs);

  /** The host's monotonic clock. */
  static NanoClock system() {
    return SystemClock.INSTANCE;
  }
}
