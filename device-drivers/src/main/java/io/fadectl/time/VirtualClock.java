package io.fadectl.time;

import io.fadectl.Internal;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** A clock that jumps to whatever is waited for, so that hours take moments. It starts at 0. */
@Internal
public final class VirtualClock implements NanoClock {
  private final AtomicLong nowNs = new AtomicLong();
  private final AtomicReference<Runnable> listener = new AtomicReference<>(() -> {});

  /** Has the waiting thread do something whenever it has moved the time on. */
  public void onAdvance(Runnable action) {
    listener.set(action);
  }

  @Override
  public long nowNs() {
    return nowNs.get();
  }

  @Override
  public void parkUntil(long deadlineNs) {
    nowNs.accumulateAndGet(deadlineNs, Math::max);
    // Taken out meanwhile, since the action may wait too.
    Runnable action = listener.getAndSet(() -> {});
    try {
      action.run();
    } finally {
      listener.set(action);
    }
  }
}
