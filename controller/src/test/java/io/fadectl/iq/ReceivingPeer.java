package io.fadectl.iq;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.fadectl.transport.zmtp.RequestSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;

/** A radio's REQ socket on loopback, for tests that need no libzmq. One thread. */
final class ReceivingPeer implements AutoCloseable {
  private final RequestSocket socket;

  ReceivingPeer(int port) throws IOException {
    socket =
        new RequestSocket(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 1 << 20);
  }

  /** Asks for up to this many samples, unless it is waiting for some. Null if none come in time. */
  float[] poll(int mostSamples, long timeoutNs) throws IOException {
    if (!socket.hasOpenRequest()) {
      socket.send(ByteBuffer.allocate(4).order(LITTLE_ENDIAN).putInt(mostSamples).array());
    }
    ByteBuffer reply = socket.receive(timeoutNs);
    if (reply == null) {
      return null;
    }
    byte[] bytes = new byte[reply.remaining()];
    reply.get(bytes);
    return Iq.floats(bytes);
  }

  /** The samples of one reply. */
  float[] next(int mostSamples) throws IOException {
    return poll(mostSamples, Long.MAX_VALUE);
  }

  /** Exactly this many samples. */
  float[] take(int samples) throws IOException {
    var all = FloatBuffer.allocate(2 * samples);
    while (all.hasRemaining()) {
      all.put(next(all.remaining() / 2));
    }
    return all.array();
  }

  @Override
  public void close() {
    socket.close();
  }
}
