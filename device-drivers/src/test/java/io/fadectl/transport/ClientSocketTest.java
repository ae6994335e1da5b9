package io.fadectl.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.time.Times;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ClientSocketTest {
  @Test
  void theFarEndSeesAConnectionCloseThoughItsEventLoopDoesNotRun() throws Exception {
    var released = new CompletableFuture<Void>();
    try (var server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      var address = (InetSocketAddress) server.getLocalSocketAddress();
      var connection = (NettyConnection) NettyEndpoint.tcp(address).connect(5 * Times.SECOND);
      try (Socket farEnd = server.accept()) {
        connection.channel.eventLoop().execute(released::join);
        connection.close();
        farEnd.setSoTimeout(10_000);
        assertThat(farEnd.getInputStream().read()).isEqualTo(-1);
      } finally {
        released.complete(null);
      }
    }
  }
}
