package io.fadectl.iq.ports;

import java.io.IOException;

/** Where a receiver's samples go. One thread at a time. */
public interface SampleOutput extends OpenPort {
  /**
   * Says how many of the offered samples the output takes now; the next {@link #write} must have
   * exactly that many. It may return 0 after a short wait. With an offer of 0, it only checks who
   * is connected.
   */
  int accept(int offered) throws IOException;

  void write(float[] samples, int count) throws IOException;

  /** Whether the receiver has asked for samples that have yet to come. Any thread may ask. */
  default boolean isAsking() {
    return false;
  }

  /** Whether nobody sees the samples before {@link #commit}, as with a regular file. */
  default boolean isDraft() {
    return false;
  }

  /** Keeps what was written; without it, closing throws a file away. */
  default void commit() {}
}
