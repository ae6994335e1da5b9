package io.fadectl.iq.ports;

import java.io.IOException;

/** What an input and an output have in common. Any thread may ask about the peer. */
public interface OpenPort extends AutoCloseable {
  /** The state of the program at the other end. */
  enum Peer {
    THERE,

    /** It has yet to start, or to start again, and holds the others up. */
    AWAITED,

    /** It is optional, and the others go on without it. */
    ABSENT
  }

  default Peer peer() {
    return Peer.THERE;
  }

  /**
   * How many samples were filled in or thrown away because the peer was not there, or were only
   * {@link #repeats}.
   */
  default long skipped() {
    return 0;
  }

  /** How many of this emulation's first samples have passed the port in an earlier one. */
  default long repeats() {
    return 0;
  }

  /** Throws if the peer has sent something wrong that has yet to be read. It does not wait. */
  default void check() throws IOException {}

  @Override
  void close();
}
