package io.fadectl.iq.ports;

import java.util.Arrays;

/** The last samples of a stream, by their positions in it. One thread at a time. */
final class RecentSamples {
  private final float[] ring;
  private final int capacity;
  private long end;

  /** With a capacity of 0 it only counts. Any other must hold the most that is added at a time. */
  RecentSamples(int capacity) {
    this.capacity = capacity;
    ring = new float[Math.multiplyExact(2, capacity)];
  }

  /** The position of the oldest sample that it has. */
  long start() {
    return Math.max(0, end - capacity);
  }

  void add(float[] samples, int count) {
    if (capacity > 0) {
      int at = (int) (end % capacity);
      int first = Math.min(count, capacity - at);
      System.arraycopy(samples, 0, ring, 2 * at, 2 * first);
      System.arraycopy(samples, 2 * first, ring, 0, 2 * (count - first));
    }
    end += count;
  }

  /** Copies samples that have been added. Those before {@link #start} come as silence. */
  void copy(long position, float[] into, int count) {
    int silent = (int) Math.max(0, Math.min(count, start() - position));
    Arrays.fill(into, 0, 2 * silent, 0);
    int at = (int) ((position + silent) % capacity);
    int first = Math.min(count - silent, capacity - at);
    System.arraycopy(ring, 2 * at, into, 2 * silent, 2 * first);
    System.arraycopy(ring, 0, into, 2 * (silent + first), 2 * (count - silent - first));
  }

  /** Begins a new stream at position 0. */
  void clear() {
    end = 0;
  }
}
