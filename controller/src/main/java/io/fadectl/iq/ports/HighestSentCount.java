package io.fadectl.iq.ports;

import io.fadectl.Monitors;

/**
 * The most samples that any sender has sent. An absent radio's input gives silence only up to this
 * count. Otherwise it would run ahead without end, and the channel's time with it. Thread-safe.
 */
public final class HighestSentCount {
  private long samples;

  public synchronized void reach(long sent) {
    if (sent > samples) {
      samples = sent;
      notifyAll();
    }
  }

  /** For the next emulation, which counts from 0 again. */
  synchronized void clear() {
    samples = 0;
  }

  /** Waits up to the timeout for a sender to pass this count, and returns the highest count. */
  synchronized long awaitBeyond(long count, long timeoutNs) {
    Monitors.await(this, () -> samples > count, timeoutNs);
    return samples;
  }
}
