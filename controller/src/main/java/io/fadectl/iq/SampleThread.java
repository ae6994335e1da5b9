package io.fadectl.iq;

import io.fadectl.InputException;
import io.fadectl.iq.ports.SampleQueue;
import io.fadectl.notation.Words;
import io.fadectl.run.schedule.ThreadFailures;
import java.io.IOException;
import java.util.List;

/**
 * One of an emulation's threads. However its work ends, its queues are closed, so that no other
 * waits for it.
 */
final class SampleThread {
  interface Work {
    void run() throws IOException;
  }

  /** What it works on, such as "the input x.cf32". */
  final String name;

  final Thread thread;
  private volatile boolean finished;

  /** It starts at once. */
  SampleThread(String name, List<SampleQueue> queues, ThreadFailures failures, Work work) {
    this.name = name;
    thread =
        failures.start(
            "fadectl-iq",
            () -> {
              try {
                finished = failures.guard(() -> run(work));
              } finally {
                queues.forEach(SampleQueue::close);
              }
            });
  }

  /** Whether its work has returned. That, or its failure, is known before its queues are closed. */
  boolean hasFinished() {
    return finished;
  }

  private void run(Work work) {
    try {
      work.run();
    } catch (IOException e) {
      throw new InputException(Words.reason(e), e).at(name);
    } catch (InputException e) {
      throw e.at(name);
    }
  }
}
