package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.transport.zmtp.ReplySocket;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;

/** A radio's REP socket on loopback, for tests that need no libzmq. One thread. */
final class SendingPeer implements AutoCloseable {
  private final ReplySocket socket;

  /** Port 0 picks a free one. */
  SendingPeer(int port) throws IOException {
    socket = new ReplySocket(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 16);
  }

  int port() {
    return socket.address().getPort();
  }

  String address() {
    return "tcp://127.0.0.1:" + port();
  }

  boolean isAskedWithin(long timeoutNs) {
    try {
      socket.await(() -> asker().isPresent(), timeoutNs);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return asker().isPresent();
  }

  /** Waits for a request, and answers it. */
  void reply(byte[] bytes) {
    assertThat(isAskedWithin(Long.MAX_VALUE)).isTrue();
    asker().ifPresent(client -> client.reply(bytes.length, body -> body.put(bytes)));
  }

  void reply(float[] samples) {
    reply(Iq.bytes(samples));
  }

  @Override
  public void close() {
    socket.close();
  }

  private Optional<ReplySocket.Client> asker() {
    return socket.clients().stream().filter(client -> client.request() != null).findFirst();
  }
}
