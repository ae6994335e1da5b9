package io.fadectl.transport;

import java.io.IOException;
import java.util.OptionalInt;
import java.util.function.Consumer;

/** A place where one end listens and the other connects. */
public interface Endpoint {
  /** A listening end. */
  interface Listener extends AutoCloseable {
    /** What follows "scheme://" in a URI that reaches it. */
    String address();

    @Override
    void close();
  }

  Connection connect(long timeoutNs) throws IOException;

  /** Hands each new connection to the acceptor, which must not block. */
  Listener listen(Consumer<Connection> acceptor) throws IOException;

  /** The speed of a serial line, which takes ten bits for each byte. */
  default OptionalInt baud() {
    return OptionalInt.empty();
  }
}
