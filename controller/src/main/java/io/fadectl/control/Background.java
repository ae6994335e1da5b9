package io.fadectl.control;

import static java.util.Objects.requireNonNull;

import io.fadectl.run.ShutdownHook;
import io.fadectl.run.schedule.MemoryReserve;
import io.fadectl.run.schedule.ThreadFailures;
import io.fadectl.time.Times;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Work on a thread of its own, which no interrupt of the caller's can cut short. A JVM that shuts
 * down stops the work and waits for it.
 */
final class Background<T> {
  final Thread thread;
  private final ThreadFailures failures = new ThreadFailures(() -> {});
  private volatile @Nullable T result;

  Background(Supplier<T> work, Runnable stop) {
    MemoryReserve.fill();
    var hook =
        new ShutdownHook(
            () -> {
              MemoryReserve.releaseAll();
              stop.run();
            },
            () -> {});
    thread =
        failures.start(
            "fadectl-run",
            () -> {
              try {
                result = work.get();
                // Other jobs may still be playing.
                MemoryReserve.fill();
              } finally {
                hook.close();
              }
            });
  }

  /** Call it before the work is told to stop, so that it has the memory to do so. */
  void releaseMemory() {
    if (thread.isAlive()) {
      MemoryReserve.releaseAll();
    }
  }

  /** Waits for the end, and throws what the work threw. */
  T join() {
    Times.join(thread);
    return Methods.worded(
        () -> {
          failures.rethrow();
          return requireNonNull(result);
        });
  }
}
