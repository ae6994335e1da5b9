package io.fadectl.run.schedule;

import io.fadectl.time.NanoClock;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Whether a run has been told to end early, and when. Thread-safe. */
final class StopRequest {
  /** Why a run ends early. */
  enum Reason {
    /** A normal end, as when the user's test has finished. */
    FINISHED,
    /** A signal, or the shutdown of the JVM. */
    INTERRUPTED,
    /** A device or a thread has failed. */
    ABORTED
  }

  /** A step of set-up, which may wait for a long time. */
  interface Step<E extends Exception> {
    void run() throws E;
  }

  private final NanoClock clock;
  private final List<Thread> waiting = new ArrayList<>();
  private final Set<Reason> reasons = EnumSet.noneOf(Reason.class);
  private volatile long requestedNs = Long.MAX_VALUE;

  StopRequest(NanoClock clock) {
    this.clock = clock;
  }

  /**
   * Also interrupts every thread that is within {@link #interruptibly}. It allocates no memory,
   * since a full heap may be the reason.
   */
  synchronized void request(Reason reason) {
    reasons.add(reason);
    requestedNs = Math.min(requestedNs, clock.nowNs());
    for (int i = 0; i < waiting.size(); i++) {
      waiting.get(i).interrupt();
    }
  }

  boolean isRequested() {
    return requestedNs != Long.MAX_VALUE;
  }

  synchronized boolean isRequested(Reason reason) {
    return reasons.contains(reason);
  }

  /** The host's time of the first request or, if there has been none, the present. */
  long endNs() {
    return Math.min(requestedNs, clock.nowNs());
  }

  /**
   * Runs a step that a stop request may interrupt, or skips it if a stop has already been
   * requested. The thread's interrupt flag is cleared afterwards, so that it can still put a device
   * in its safe state.
   */
  <E extends Exception> void interruptibly(Step<E> step) throws E {
    synchronized (this) {
      if (isRequested()) {
        return;
      }
      waiting.add(Thread.currentThread());
    }
    try {
      step.run();
    } finally {
      synchronized (this) {
        waiting.remove(Thread.currentThread());
        var unused = Thread.interrupted();
      }
    }
  }
}
