package io.fadectl.time;

import java.util.concurrent.locks.LockSupport;

enum SystemClock implements NanoClock {
  INSTANCE;

  @Override
  public long nowNs() {
    return System.nanoTime();
  }

  @Override
  public void parkUntil(long deadlineNs) {
    LockSupport.parkNanos(deadlineNs - System.nanoTime());
  }
}
