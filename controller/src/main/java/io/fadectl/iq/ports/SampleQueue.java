package io.fadectl.iq.ports;

import io.fadectl.Monitors;

/** A bounded queue of samples from one thread to another. Either may close it. */
public final class SampleQueue {
  /** The most that the threads on either side handle at a time. */
  public static final int CHUNK_SAMPLES = 1 << 15;

  /** With two chunks or fewer, two senders that feed the same receivers could deadlock. */
  static final int CAPACITY = 4 * CHUNK_SAMPLES;

  private final float[] ring = new float[2 * CAPACITY];
  private long written;
  private long read;
  private boolean closed;

  /** Waits for room for count samples, at most a chunk. Once the queue is closed, says false. */
  public synchronized boolean put(float[] samples, int fromSample, int count) {
    Monitors.await(this, () -> closed || written - read + count <= CAPACITY);
    if (closed) {
      return false;
    }
    int at = (int) (written % CAPACITY);
    int first = Math.min(count, CAPACITY - at);
    System.arraycopy(samples, 2 * fromSample, ring, 2 * at, 2 * first);
    System.arraycopy(samples, 2 * (fromSample + first), ring, 0, 2 * (count - first));
    written += count;
    notifyAll();
    return true;
  }

  /** Waits for samples, and says how many there are; 0 once the queue is closed and empty. */
  public synchronized int awaitSamples() {
    Monitors.await(this, () -> closed || written > read);
    return (int) (written - read);
  }

  /** Waits a short time, and says whether {@link #awaitSamples} would return at once. */
  public synchronized boolean isReadyWithin(long timeoutNs) {
    return Monitors.await(this, () -> closed || written > read, timeoutNs);
  }

  /** Takes count samples, which must be there. */
  public synchronized void take(float[] into, int count) {
    int at = (int) (read % CAPACITY);
    int first = Math.min(count, CAPACITY - at);
    System.arraycopy(ring, 2 * at, into, 0, 2 * first);
    System.arraycopy(ring, 0, into, 2 * first, 2 * (count - first));
    read += count;
    notifyAll();
  }

  /** What it holds can still be taken. */
  public synchronized void close() {
    closed = true;
    notifyAll();
  }
}
