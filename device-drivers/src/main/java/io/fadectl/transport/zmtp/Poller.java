package io.fadectl.transport.zmtp;

import io.fadectl.time.Times;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Serves one socket's channels. The socket's user does that on its own thread whenever it waits, so
 * no message changes threads. A thread in the background does it every 20 ms too, so that peers
 * have their handshakes and heartbeats answered while the user is busy.
 *
 * <p>Its monitor guards all of the socket's state, and must be held for every call.
 */
final class Poller {
  /** The longest time between two calls of the socket's timers. */
  static final long TICK_NS = 20 * Times.MS;

  /** Enough to find a connection's end behind its last message. */
  private static final int MOST_ROUNDS_AT_ONCE = 16;

  /** A step of a socket's work. What it throws is kept for the socket's user. */
  interface Step {
    void run() throws IOException;
  }

  private final Selector selector = Selector.open();
  private final Step timers;
  private @Nullable Throwable failure;

  Poller(Step timers) throws IOException {
    this.timers = timers;
  }

  /** Starts the background thread, which ends after {@link #close()}. */
  void start() {
    Times.startDaemon(
        "fadectl-zeromq",
        () -> {
          while (selector.isOpen()) {
            LockSupport.parkNanos(TICK_NS);
            synchronized (this) {
              catchUp();
            }
          }
        });
  }

  /** The step is run whenever the channel is ready. */
  SelectionKey register(SelectableChannel channel, int operations, Step step) throws IOException {
    return channel.configureBlocking(false).register(selector, operations, step);
  }

  /** Does all that can be done without waiting. A failure is kept for {@link #await}. */
  void catchUp() {
    int rounds = 0;
    while (selector.isOpen() && rounds < MOST_ROUNDS_AT_ONCE && poll(0)) {
      rounds++;
    }
  }

  boolean hasFailed() {
    return failure != null;
  }

  /**
   * Serves the channels at least once, and until the condition holds or the time is up. It throws
   * the first failure since the last one that it threw, and keeps the thread's interrupt.
   */
  void await(BooleanSupplier condition, long timeoutNs) throws IOException {
    long beganNs = System.nanoTime();
    long leftNs = timeoutNs;
    do {
      poll(failure != null || condition.getAsBoolean() ? 0 : Math.min(leftNs, TICK_NS));
      throwFailure();
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException("interrupted");
      }
      leftNs = timeoutNs - (System.nanoTime() - beganNs);
    } while (leftNs > 0 && !condition.getAsBoolean());
  }

  /** Like {@link #await}, but it keeps a failure for later, and just returns if interrupted. */
  void linger(BooleanSupplier condition, long timeoutNs) {
    long beganNs = System.nanoTime();
    while (!condition.getAsBoolean()
        && System.nanoTime() - beganNs < timeoutNs
        && !Thread.currentThread().isInterrupted()) {
      poll(TICK_NS);
    }
  }

  boolean isOpen() {
    return selector.isOpen();
  }

  /** Closes all of its channels too. */
  void close() {
    if (selector.isOpen()) {
      List.copyOf(selector.keys()).forEach(key -> close(key.channel()));
      close(selector);
    }
  }

  static void close(Closeable resource) {
    try {
      resource.close();
    } catch (IOException e) {
      // It is released all the same, and nothing that was sent depends on it.
    }
  }

  /** Says whether any channel was ready. */
  private boolean poll(long waitNs) {
    try {
      long waitMs = (waitNs + Times.MS - 1) / Times.MS;
      int ready =
          waitMs > 0 ? selector.select(this::serve, waitMs) : selector.selectNow(this::serve);
      guard(timers);
      return ready > 0;
    } catch (IOException e) {
      keep(e);
      return false;
    }
  }

  private void serve(SelectionKey key) {
    guard((Step) key.attachment());
  }

  private void guard(Step step) {
    try {
      step.run();
    } catch (IOException | RuntimeException | Error thrown) {
      keep(thrown);
    }
  }

  private void keep(Throwable thrown) {
    failure = failure == null ? thrown : failure;
  }

  private void throwFailure() throws IOException {
    Throwable thrown = failure;
    failure = null;
    if (thrown instanceof IOException checked) {
      throw checked;
    } else if (thrown instanceof RuntimeException unchecked) {
      throw unchecked;
    } else if (thrown instanceof Error error) {
      throw error;
    }
  }
}
