package io.fadectl.schedule;

import io.fadectl.time.NanoClock;
import io.fadectl.time.VirtualClock;

/** A virtual clock on which the host loses some time once, or something else happens then. */
final class StallingClock implements NanoClock {
  private final VirtualClock time = new VirtualClock();
  private long eventNs = Long.MAX_VALUE;
  private Runnable event = () -> {};

  void at(long timeNs, Runnable action) {
    eventNs = timeNs;
    event = action;
  }

  void stallAt(long timeNs, long lengthNs) {
    at(timeNs, () -> time.parkUntil(time.nowNs() + lengthNs));
  }

  @Override
  public long nowNs() {
    return time.nowNs();
  }

  @Override
  public void parkUntil(long deadlineNs) {
    time.parkUntil(deadlineNs);
    if (time.nowNs() >= eventNs) {
      eventNs = Long.MAX_VALUE;
      event.run();
    }
  }
}
