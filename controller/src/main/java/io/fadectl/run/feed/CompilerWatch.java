package io.fadectl.run.feed;

import io.fadectl.time.Times;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.function.LongSupplier;

/** Tells whether the JIT is still at work. Not thread-safe. */
final class CompilerWatch {
  /** Less than this is the trickle of small methods that never quite ends. */
  private static final long LEAST_WORK_NS = 50 * Times.MS;

  private final LongSupplier compilingNs;
  private long knownNs;

  /** The supplier gives the time that the JIT has worked so far. */
  CompilerWatch(LongSupplier compilingNs) {
    this.compilingNs = compilingNs;
  }

  static CompilerWatch ofThisJvm() {
    return new CompilerWatch(
        () -> {
          CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
          return jit != null && jit.isCompilationTimeMonitoringSupported()
              ? jit.getTotalCompilationTime() * Times.MS
              : 0;
        });
  }

  /** Whether it has finished any work to speak of since this last returned true. */
  boolean hasWorked() {
    long totalNs = compilingNs.getAsLong();
    boolean worked = totalNs - knownNs > LEAST_WORK_NS;
    knownNs = worked ? totalNs : knownNs;
    return worked;
  }
}
