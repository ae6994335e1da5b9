package io.fadectl.run.schedule;

import io.fadectl.time.NanoClock;
import io.fadectl.time.VirtualClock;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;

/** A virtual clock on which the host loses time, or something else happens, at set instants. */
final class StallingClock implements NanoClock {
  private final VirtualClock time = new VirtualClock();
  private final NavigableMap<Long, Runnable> events = new ConcurrentSkipListMap<>();

  private final Map<Thread, Long> deadlinesNs = new HashMap<>();

  /** For a bench of several devices: the group in which its job plays. */
  volatile Optional<ThreadGroup> inStep = Optional.empty();

  void at(long timeNs, Runnable action) {
    events.merge(
        timeNs,
        action,
        (first, second) ->
            () -> {
              first.run();
              second.run();
            });
  }

  /** Lets time pass without waiting, so that no event falls in it. */
  void workFor(long lengthNs) {
    time.parkUntil(time.nowNs() + lengthNs);
  }

  void stallAt(long timeNs, long lengthNs) {
    at(timeNs, () -> time.parkUntil(time.nowNs() + lengthNs));
  }

  @Override
  public long nowNs() {
    return time.nowNs();
  }

  /** Time moves on only when every device's thread waits, and only to the earliest deadline. */
  @Override
  public synchronized void parkUntil(long deadlineNs) {
    Thread self = Thread.currentThread();
    deadlinesNs.put(self, deadlineNs);
    notifyAll();
    try {
      while (inStep.isPresent() && time.nowNs() < deadlineNs && !isNext(deadlineNs)) {
        wait(1);
      }
      time.parkUntil(deadlineNs);
      while (!events.isEmpty() && time.nowNs() >= events.firstKey()) {
        events.pollFirstEntry().getValue().run();
      }
    } catch (InterruptedException e) {
      self.interrupt();
    } finally {
      deadlinesNs.remove(self);
    }
  }

  /** The engine's thread waits only once it has started a thread for every device. */
  private boolean isNext(long deadlineNs) {
    Thread[] threads = new Thread[64];
    return Arrays.stream(threads, 0, inStep.get().enumerate(threads))
        .filter(thread -> thread != Thread.currentThread())
        .allMatch(
            thread ->
                switch (thread.getName()) {
                  case "fadectl-device" ->
                      deadlinesNs.getOrDefault(thread, Long.MIN_VALUE) >= deadlineNs;
                  case "fadectl-engine" -> thread.getState() == Thread.State.TIMED_WAITING;
                  default -> true;
                });
  }
}
