package io.fadectl.time;

import java.util.concurrent.atomic.AtomicLong;

/** A clock that jumps to whatever is waited for, so that hours take moments. It starts at 0. */
public final class VirtualClock implements NanoClock {
  private final AtomicLong nowNs = new AtomicLong();

  @Override
  public long nowNs() {
    return nowNs.get();
  }

  @Override
  public void parkUntil(long deadlineNs) {
    nowNs.accumulateAndGet(deadlineNs, Math::max);
  }
}
