package io.fadectl.transport;

import java.io.IOException;

/** A stream of bytes in both directions, for one thread; only {@link #close} is for any thread. */
public interface Connection extends AutoCloseable {
  /**
   * Queues a copy of the bytes, and never blocks.
   *
   * @throws IOException if the line has failed, or the peer has left too much unread
   */
  void write(byte[] bytes, int length) throws IOException;

  /** Whether earlier writes are piling up, so that whatever can wait should. */
  boolean congested();

  /**
   * Takes what has arrived, waiting for the first byte no longer than the timeout.
   *
   * @return how many bytes were read; 0 if the time ran out
   * @throws IOException once the line has failed or closed, and all before that has been read
   */
  int read(byte[] into, long timeoutNs) throws IOException;

  /**
   * Gives queued writes a moment to leave, and closes. It returns promptly whatever the peer does.
   */
  @Override
  void close();
}
