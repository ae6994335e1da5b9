package io.fadectl.iq.ports;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZEvent;
import org.zeromq.ZMQ;
import org.zeromq.ZMonitor;

/**
 * Asks a sender for its samples, whenever it appears. Each connection has a socket of its own, so
 * it is always known which of a restarted sender's processes a reply came from. One thread.
 */
final class ZeroMqRequester implements AutoCloseable {
  /** srsRAN 4G sends up to 3,072,000 samples at a time. */
  private static final int MAX_MESSAGE_BYTES = 64 << 20;

  /** Keeps a socket from connecting a second time by itself. */
  private static final int NEVER_MS = 1 << 29;

  private static final long RETRY_NS = 50 * Times.MS;

  private final ZeroMqPort port;
  private final ZContext context = new ZContext();
  private Attempt attempt;
  private FloatBuffer reply = FloatBuffer.allocate(0);

  /** One try to connect. The socket's I/O thread sets the volatile fields. */
  private final class Attempt {
    final long number;
    final long beganNs = NanoClock.system().nowNs();
    final ZMQ.Socket socket = port.socket(context, SocketType.REQ, MAX_MESSAGE_BYTES);
    volatile boolean connected;
    volatile boolean over;
    boolean asked;

    Attempt(long number) {
      this.number = number;
      socket.setReceiveBufferSize(ZeroMqPort.BUFFER_BYTES);
      socket.setReconnectIVL(NEVER_MS);
      socket.setEventHook(this::notice, ZMQ.EVENT_HANDSHAKE_PROTOCOL | ZMQ.EVENT_CONNECT_RETRIED);
      socket.connect(port.address());
    }

    private void notice(ZEvent event) {
      if (event.getEvent() == ZMonitor.Event.CONNECT_RETRIED) {
        over = true;
      } else {
        connected = true;
      }
    }
  }

  ZeroMqRequester(ZeroMqPort port) {
    this.port = port;
    attempt = new Attempt(1);
  }

  /** The number of the connection that {@link #available} samples came by. */
  long peer() {
    return attempt.connected ? attempt.number : SampleCounts.NO_PEER;
  }

  /** How many samples can be taken, after waiting at most this long for a reply. */
  int available(int waitMs) throws IOException {
    if (!reply.hasRemaining()) {
      fetch(waitMs);
    }
    return reply.remaining() / 2;
  }

  void take(float[] into, int count) {
    reply.get(into, 0, 2 * count);
  }

  @Override
  public void close() {
    context.close();
  }

  private void fetch(int waitMs) throws IOException {
    ZMQ.Socket socket = attempt.socket;
    // Note the connection's end before receiving, so that a reply just before it is not missed.
    boolean over = attempt.over;
    attempt.asked = attempt.asked || socket.send(new byte[1], ZMQ.DONTWAIT);
    socket.setReceiveTimeOut(over && attempt.connected ? 0 : waitMs);
    byte[] bytes = attempt.asked ? socket.recv() : null;
    if (bytes == null) {
      if (over && (attempt.connected || NanoClock.system().nowNs() - attempt.beganNs > RETRY_NS)) {
        socket.close();
        attempt = new Attempt(attempt.number + 1);
      }
      return;
    }
    if (bytes.length % 8 != 0 || socket.hasReceiveMore()) {
      throw new IOException(
          "a reply of "
              + bytes.length
              + " bytes is not just whole samples; send complex float32, with tags off");
    }
    attempt.asked = false;
    attempt.connected = true;
    reply = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN).asFloatBuffer();
  }
}
