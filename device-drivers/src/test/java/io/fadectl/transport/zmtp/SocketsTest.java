package io.fadectl.transport.zmtp;

import static io.fadectl.transport.zmtp.Wire.command;
import static io.fadectl.transport.zmtp.Wire.handshake;
import static io.fadectl.transport.zmtp.Wire.join;
import static io.fadectl.transport.zmtp.Wire.message;
import static io.fadectl.transport.zmtp.Wire.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.time.Times;
import java.io.EOFException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** Against each other, and against plain sockets. The controller's LibzmqTest has the library. */
class SocketsTest {
  private static final long FOR_EVER = Long.MAX_VALUE;
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  /** Our greeting and our READY. */
  private static final int HANDSHAKE_BYTES = 64 + 27;

  @Test
  void aReplyFarLargerThanTheSystemsBuffersArrivesWholeThoughItsSocketIsClosed() throws Exception {
    byte[] large = new byte[24 << 20];
    new Random(1).nextBytes(large);
    var server = new ReplySocket(ANY_PORT, 16);
    try (var client = new RequestSocket(server.address(), large.length)) {
      client.send(text("?"));
      var reply = new FutureTask<>(() -> client.receive(FOR_EVER));
      Times.startDaemon("test-client", reply);
      try (server) {
        firstAsker(server).reply(large.length, body -> body.put(large));
      }

      assertThat(reply.get().mismatch(ByteBuffer.wrap(large))).isEqualTo(-1);
      assertThatThrownBy(() -> client.receive(FOR_EVER)).isInstanceOf(EOFException.class);
      assertThat(client.hasEnded()).isTrue();
    }
  }

  @Test
  void heartbeatsAreAnsweredWhileNobodyUsesTheSocket() throws IOException {
    try (var server = new ReplySocket(ANY_PORT, 16);
        Socket peer = connect(server, handshake("REQ"))) {
      peer.getInputStream().skipNBytes(HANDSHAKE_BYTES);
      peer.getOutputStream().write(command("PING", new byte[2], text("abc")));

      assertReads(peer, command("PONG", text("abc")));
    }
  }

  @Test
  void eachReplyHasItsRequestsEnvelope() throws IOException {
    byte[] requests = join(handshake("DEALER"), message("1", "", "a"), message("2", "x", "", "b"));
    try (var server = new ReplySocket(ANY_PORT, 16);
        Socket peer = connect(server, requests)) {
      for (int i = 0; i < 2; i++) {
        ReplySocket.Client client = firstAsker(server);
        byte[] request = client.request();
        client.reply(1, body -> body.put(request));
      }

      peer.getInputStream().skipNBytes(HANDSHAKE_BYTES);
      assertReads(peer, join(message("1", "", "a"), message("2", "x", "", "b")));
    }
  }

  @Test
  void aPeerThatSendsRubbishIsToldOfOnceAndTheOthersAreServedOn() throws IOException {
    try (var server = new ReplySocket(ANY_PORT, 16);
        var client = new RequestSocket(server.address(), 16);
        Socket stranger = connect(server, text("GET / HTTP/1.0\r\n\r\n"))) {
      assertThatThrownBy(() -> server.await(() -> false, FOR_EVER))
          .isInstanceOf(ProtocolException.class)
          .hasMessageContaining("began with the bytes 47 45 54");
      client.send(text("?"));
      firstAsker(server).reply(1, body -> body.put((byte) 7));

      assertThat(client.receive(FOR_EVER).get()).isEqualTo((byte) 7);
      assertThat(stranger.getInputStream().readAllBytes()).hasSize(32);
    }
  }

  @Test
  void silentConnectionsDoNotKeepAPeerOut() throws IOException {
    List<Socket> silent = new ArrayList<>();
    try (var server = new ReplySocket(ANY_PORT, 16)) {
      while (silent.size() < 70) {
        silent.add(connect(server, new byte[0]));
        server.catchUp();
      }
      try (Socket peer = connect(server, join(handshake("REQ"), message("", "a")))) {
        assertThat(firstAsker(server).request()).isEqualTo(text("a"));
        assertReads(peer, new byte[] {-1});
      }
      assertThat(silent.get(0).getInputStream().readAllBytes()).hasSize(32);
    } finally {
      for (Socket socket : silent) {
        socket.close();
      }
    }
  }

  @Test
  void aReplyThatWasNotAskedForIsRefusedAndLeavesTheLastOneAlone() throws IOException {
    try (var listener = new ServerSocket(0, 1, ANY_PORT.getAddress());
        var client = new RequestSocket((InetSocketAddress) listener.getLocalSocketAddress(), 16);
        Socket peer = listener.accept()) {
      client.send(text("?"));
      peer.getOutputStream().write(handshake("REP"));
      peer.getInputStream().skipNBytes(HANDSHAKE_BYTES);
      assertReads(peer, message("", "?"));
      peer.getOutputStream().write(message("", "a"));
      ByteBuffer reply = client.receive(FOR_EVER);
      peer.getOutputStream().write(message("", "b"));

      assertThat(peer.getInputStream().read()).isEqualTo(-1);
      assertThat(client.hasEnded()).as("with a fault still to be told").isFalse();
      assertThatThrownBy(client::check).hasMessageContaining("a reply that was not asked for");
      assertThat(reply.get()).isEqualTo((byte) 'a');
    }
  }

  @Test
  void anInterruptEndsAWaitAndLeavesTheConnectionOpen() throws IOException {
    try (var server = new ReplySocket(ANY_PORT, 16);
        var client = new RequestSocket(server.address(), 16)) {
      client.send(text("?"));
      ReplySocket.Client asker = firstAsker(server);
      Thread.currentThread().interrupt();

      assertThatThrownBy(() -> client.receive(FOR_EVER)).isInstanceOf(InterruptedIOException.class);
      assertThat(Thread.interrupted()).isTrue();
      asker.reply(0, body -> {});
      assertThat(client.receive(FOR_EVER).remaining()).isZero();
    }
  }

  @Test
  void anInterruptedThreadClosesASocketAndFreesItsPort() throws IOException {
    var server = new ReplySocket(ANY_PORT, 16);
    try (Socket peer = connect(server, join(handshake("REQ"), message("", "a")))) {
      firstAsker(server).reply(0, body -> {});
      Thread.currentThread().interrupt();
      server.close();

      assertThat(Thread.interrupted()).isTrue();
      assertThat(peer.getInputStream().readAllBytes()).hasSize(HANDSHAKE_BYTES + 4);
      new ReplySocket(server.address(), 16).close();
    }
  }

  private static ReplySocket.Client firstAsker(ReplySocket server) throws IOException {
    server.await(
        () -> server.clients().stream().anyMatch(each -> each.request() != null), FOR_EVER);
    return server.clients().get(0);
  }

  private static Socket connect(ReplySocket server, byte[] first) throws IOException {
    var socket = new Socket(server.address().getAddress(), server.address().getPort());
    socket.getOutputStream().write(first);
    return socket;
  }

  private static void assertReads(Socket peer, byte[] expected) throws IOException {
    assertThat(peer.getInputStream().readNBytes(expected.length)).isEqualTo(expected);
  }
}
