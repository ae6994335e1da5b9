package io.fadectl.sim;

import io.fadectl.time.Times;
import io.fadectl.transport.Connection;
import io.fadectl.transport.Endpoint;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Gives each connection to a simulated device a thread of its own. */
public final class Server implements Simulator.Simulation {
  /** The device's side of one connection. */
  public interface Conversation {
    /** Waits no longer than the timeout for input, and deals with it. */
    void serve(long timeoutNs) throws IOException;

    /** The connection is over. */
    default void end() {}
  }

  private static final int MAX_CONNECTIONS = 32;
  private static final long POLL_NS = 10 * Times.MS;

  private final String scheme;
  private final Function<Connection, Conversation> greeter;
  private final Runnable onClose;
  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final Endpoint.Listener listener;
  private volatile boolean closed;

  /**
   * Starts to listen.
   *
   * @param tick what the device does every few milliseconds, with or without a controller
   */
  public Server(
      String scheme,
      Endpoint endpoint,
      Function<Connection, Conversation> greeter,
      Runnable tick,
      Runnable onClose)
      throws IOException {
    this.scheme = scheme;
    this.greeter = greeter;
    this.onClose = onClose;
    listener = endpoint.listen(this::accept);
    start(
        () -> {
          for (; !closed; Times.sleep(POLL_NS)) {
            tick.run();
          }
        });
  }

  @Override
  public String uri() {
    return scheme + "://" + listener.address();
  }

  @Override
  public void close() {
    listener.close();
    closed = true;
    threads.forEach(thread -> Times.join(thread, 2 * Times.SECOND));
    onClose.run();
  }

  private void accept(Connection connection) {
    if (threads.size() > MAX_CONNECTIONS) {
      connection.close();
    } else {
      start(() -> converse(connection));
    }
  }

  private void converse(Connection connection) {
    Conversation conversation = greeter.apply(connection);
    try (connection) {
      while (!closed) {
        conversation.serve(POLL_NS);
      }
    } catch (IOException lineIsGone) {
      // That is how every conversation ends.
    } finally {
      conversation.end();
    }
  }

  private void start(Runnable work) {
    var thread =
        new Thread(
            () -> {
              try {
                work.run();
              } finally {
                threads.remove(Thread.currentThread());
              }
            },
            "fadectl-sim");
    thread.setDaemon(true);
    threads.add(thread);
    thread.start();
  }
}
