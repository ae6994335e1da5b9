package io.fadectl.iq.ports;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import io.fadectl.transport.zmtp.RequestSocket;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;

/**
 * Asks a sender for its samples, whenever it appears. Each connection has a socket of its own, so
 * it is always known which of a restarted sender's processes a reply came from. One thread at a
 * time.
 */
final class ZeroMqRequester implements AutoCloseable {
  /** srsRAN 4G sends up to 3,072,000 samples at a time. */
  private static final int MAX_MESSAGE_BYTES = 64 << 20;

  private static final byte[] REQUEST = new byte[1];
  private static final FloatBuffer NO_SAMPLES = FloatBuffer.allocate(0);

  private final ZeroMqPort port;
  private RequestSocket socket;
  private long socketNumber = 1;

  /** A view of the socket's buffer. The next request goes out once all of it is taken. */
  private FloatBuffer reply = NO_SAMPLES;

  ZeroMqRequester(ZeroMqPort port) {
    this.port = port;
    socket = connect();
  }

  /** The number of the connection that {@link #available} samples came by. */
  long peer() {
    return socket.hasConnected() ? socketNumber : SampleCounts.NO_PEER;
  }

  /** How many samples can be taken, after waiting at most this long for a reply. */
  int available(long waitNs) throws IOException {
    if (!reply.hasRemaining()) {
      try {
        fetch(waitNs);
      } catch (EOFException senderHasGone) {
        reconnect();
      }
    }
    return reply.remaining() / 2;
  }

  void take(float[] into, int count) {
    reply.get(into, 0, 2 * count);
    if (count > 0 && !reply.hasRemaining()) {
      socket.send(REQUEST);
    }
  }

  /** Whether the sender has gone, though some of its samples may be left. */
  boolean hasLostPeer() {
    return socket.hasEnded();
  }

  /** Drops those samples. */
  void forgetLostPeer() {
    if (hasLostPeer()) {
      reconnect();
    }
  }

  /** Throws if the sender has by now sent anything that is not samples. It does not wait. */
  void check() throws IOException {
    socket.check();
    try {
      if (!reply.hasRemaining()) {
        fetch(0);
      }
    } catch (EOFException senderHasGone) {
      // That breaks no rule, and the next wait for samples finds it again.
    }
  }

  @Override
  public void close() {
    socket.close();
  }

  private void fetch(long waitNs) throws IOException {
    if (!socket.hasOpenRequest()) {
      socket.send(REQUEST);
    }
    ByteBuffer bytes = socket.receive(waitNs);
    if (bytes == null) {
      return;
    }
    if (bytes.remaining() % ZeroMqPort.SAMPLE_BYTES != 0) {
      throw new IOException(
          "a reply of "
              + bytes.remaining()
              + " bytes is not just whole samples; send complex float32, with tags off");
    }
    reply = bytes.duplicate().order(LITTLE_ENDIAN).asFloatBuffer();
  }

  private void reconnect() {
    socket.close();
    reply = NO_SAMPLES;
    socket = connect();
    socketNumber++;
  }

  private RequestSocket connect() {
    try {
      return new RequestSocket(port.socketAddress(), MAX_MESSAGE_BYTES);
    } catch (IOException e) {
      throw new InputException("cannot connect to " + port + ": " + Words.reason(e), e);
    }
  }
}
