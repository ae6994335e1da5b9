package io.fadectl.transport;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The bytes that have arrived on a connection: filled by its I/O thread, read by its user. */
final class ReceiveBuffer {
  /** Above this the I/O thread stops reading, which passes the pressure on to the peer. */
  private static final int FULL_BYTES = 4 << 20;

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();
  private final ArrayDeque<ByteBuf> buffers = new ArrayDeque<>();
  private volatile int bytes;
  private volatile @Nullable String failure;

  /** Takes over the buffer's reference. */
  void put(ByteBuf buffer) {
    lock.lock();
    try {
      if (failure == null) {
        buffers.add(buffer);
        resize(buffer.readableBytes());
      } else {
        buffer.release();
      }
    } finally {
      lock.unlock();
    }
  }

  boolean full() {
    return bytes >= FULL_BYTES;
  }

  /** Ends the stream after the bytes that it holds. The first cause counts. */
  void fail(String cause) {
    lock.lock();
    try {
      if (failure == null) {
        failure = cause;
      }
      changed.signal();
    } finally {
      lock.unlock();
    }
  }

  /** Ends the stream at once, and frees the buffers. */
  void close() {
    lock.lock();
    try {
      fail("the connection is closed");
      while (!buffers.isEmpty()) {
        buffers.removeFirst().release();
      }
      bytes = 0;
    } finally {
      lock.unlock();
    }
  }

  boolean failed() {
    return failure != null;
  }

  void throwIfFailed() throws IOException {
    if (failure != null) {
      throw new IOException(failure);
    }
  }

  /** See {@link Connection#read}. */
  int take(byte[] into, long timeoutNs) throws IOException {
    lock.lock();
    try {
      for (long leftNs = timeoutNs; buffers.isEmpty(); leftNs = changed.awaitNanos(leftNs)) {
        throwIfFailed();
        if (leftNs <= 0) {
          return 0;
        }
      }
      int taken = 0;
      while (taken < into.length && !buffers.isEmpty()) {
        ByteBuf head = buffers.getFirst();
        int length = Math.min(into.length - taken, head.readableBytes());
        head.readBytes(into, taken, length);
        taken += length;
        if (!head.isReadable()) {
          buffers.removeFirst().release();
        }
      }
      resize(-taken);
      return taken;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    } finally {
      lock.unlock();
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // written only under the lock
  private void resize(int change) {
    bytes += change;
    changed.signal();
  }
}
