package io.fadectl.run.schedule;

import io.fadectl.InputException;
import io.fadectl.Wording;
import io.fadectl.notation.Words;
import io.fadectl.run.report.RunReport;
import io.fadectl.time.Times;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Catches what any of a job's threads throws, and ends the job when one does. That works even when
 * the heap is full. Thread-safe.
 */
public final class ThreadFailures {

  private final Runnable stop;
  private volatile @Nullable Throwable first;
  private volatile boolean heapWasFull;

  /** A failure calls stop, on the thread that has failed. */
  public ThreadFailures(Runnable stop) {
    this.stop = stop;
  }

  /** Does the work on a thread of its own. */
  public Thread start(String name, Runnable work) {
    return Times.startDaemon(name, () -> guard(work));
  }

  /** Does the work on this thread. Returns false if the work threw. */
  public boolean guard(Runnable work) {
    try {
      work.run();
      return true;
    } catch (RuntimeException | Error thrown) {
      fail(thrown);
      return false;
    }
  }

  public void fail(Throwable thrown) {
    if (thrown instanceof OutOfMemoryError) {
      heapWasFull = true;
      MemoryReserve.releaseSome();
    }
    synchronized (this) {
      first = first == null ? thrown : first;
    }
    stop.run();
  }

  public boolean hasFailed() {
    return first != null;
  }

  boolean heapWasFull() {
    return heapWasFull;
  }

  /** A check with the first failure, if there has been one. */
  public Stream<RunReport.Check> check(Wording wording) {
    return Stream.ofNullable(first)
        .map(
            thrown ->
                thrown instanceof InputException input
                    ? input.unworded().text(wording)
                    : "an internal error ended the run: " + Words.printable(thrown.toString()))
        .map(problem -> new RunReport.Check("run", List.of(problem)));
  }

  /** Throws the first failure, if there has been one. */
  public void rethrow() {
    Throwable thrown = first;
    if (thrown instanceof Error error) {
      throw error;
    }
    if (thrown != null) {
      throw thrown instanceof RuntimeException unchecked
          ? unchecked
          : new IllegalStateException(thrown);
    }
  }
}
