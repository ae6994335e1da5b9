package io.fadectl.transport.zmtp;

import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.EOFException;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A REQ socket. It tries until its peer appears, and then lasts for that one connection, so all of
 * its replies come from the same process. One thread at a time.
 */
public final class RequestSocket implements AutoCloseable {
  private static final long RETRY_NS = 50 * Times.MS;

  /** For connecting and the handshake together, after which it tries anew. */
  private static final long ATTEMPT_NS = 10 * Times.SECOND;

  /** libzmq says READY at once, but a peer may also wait for ours. See {@link Session}. */
  private static final long READY_DELAY_NS = Poller.TICK_NS;

  private static final List<byte[]> ENVELOPE = List.of(new byte[0]);

  private final InetSocketAddress address;
  private final int maxReplyBytes;
  private final NanoClock clock = NanoClock.system();
  private final Poller poller = new Poller(this::tick);
  private @Nullable SocketChannel channel;
  private @Nullable Session session;
  private long attemptNs = clock.nowNs() - RETRY_NS;

  /** When the peer was last seen not to have greeted. */
  private long greetedNs;

  private byte @Nullable [] unsent;
  private boolean awaitsReply;
  private @Nullable ByteBuffer reply;

  /** The address must be resolved. That of every interface stands for loopback. */
  public RequestSocket(InetSocketAddress address, int maxReplyBytes) throws IOException {
    InetAddress host = address.getAddress();
    this.address =
        host.isAnyLocalAddress()
            ? new InetSocketAddress(
                host instanceof Inet6Address ? "::1" : "127.0.0.1", address.getPort())
            : address;
    this.maxReplyBytes = maxReplyBytes;
    poller.start();
  }

  /** Whether it has had its peer, even if that has gone since. */
  public boolean hasConnected() {
    synchronized (poller) {
      return session != null && session.isReady();
    }
  }

  /** Whether its peer has gone, and has broken no rule that {@link #receive} has yet to tell of. */
  public boolean hasEnded() {
    synchronized (poller) {
      poller.catchUp();
      return isOver() && !poller.hasFailed();
    }
  }

  /** Whether the last request's reply has yet to be returned by {@link #receive}. */
  public boolean hasOpenRequest() {
    synchronized (poller) {
      return unsent != null || awaitsReply || reply != null;
    }
  }

  /** Sends a request, now or once there is a peer. No other may be open. */
  public void send(byte[] request) {
    synchronized (poller) {
      if (hasOpenRequest()) {
        throw new IllegalStateException("an earlier request is still open");
      }
      unsent = request;
      sendIfReady();
    }
  }

  /**
   * Waits for the reply, which stays valid until the next request. Returns null if the time is up.
   *
   * @throws EOFException if the peer has gone without a whole reply
   */
  public @Nullable ByteBuffer receive(long timeoutNs) throws IOException {
    synchronized (poller) {
      poller.await(() -> reply != null || isOver(), timeoutNs);
      ByteBuffer received = reply;
      reply = null;
      if (received == null && isOver()) {
        throw new EOFException("the connection was closed");
      }
      return received;
    }
  }

  /** Throws if the peer has broken a rule by now. It does not wait. */
  public void check() throws IOException {
    synchronized (poller) {
      poller.catchUp();
      poller.await(() -> true, 0);
    }
  }

  @Override
  public void close() {
    synchronized (poller) {
      poller.close();
    }
  }

  private boolean isOver() {
    return session != null && session.isReady() && !session.isOpen();
  }

  private void tick() throws IOException {
    if (hasConnected()) {
      sendIfReady();
      return;
    }
    long nowNs = clock.nowNs();
    if (channel == null || !channel.isOpen()) {
      if (nowNs - attemptNs >= RETRY_NS) {
        attemptNs = nowNs;
        connect();
      }
    } else if (nowNs - attemptNs > ATTEMPT_NS) {
      Poller.close(channel);
    } else if (session == null || !session.isGreeted()) {
      greetedNs = nowNs;
    } else if (nowNs - greetedNs >= READY_DELAY_NS) {
      session.sayReady();
    }
  }

  private void connect() throws IOException {
    session = null;
    SocketChannel opened = SocketChannel.open();
    channel = opened;
    SelectionKey key = poller.register(opened, SelectionKey.OP_CONNECT, () -> {});
    key.attach((Poller.Step) () -> serve(key));
    try {
      if (opened.connect(address)) {
        begin(key);
      }
    } catch (IOException notThereYet) {
      Poller.close(opened);
    } catch (UnsupportedAddressTypeException e) {
      Poller.close(opened);
      throw new IOException("this machine has no IPv6", e);
    }
  }

  private void serve(SelectionKey key) throws ProtocolException {
    if (session != null) {
      session.transfer();
      return;
    }
    try {
      begin(key);
    } catch (IOException notThereYet) {
      Poller.close(key.channel());
    }
  }

  private void begin(SelectionKey key) throws IOException {
    var opened = (SocketChannel) key.channel();
    if (!opened.finishConnect()) {
      return;
    }
    if (opened.getLocalAddress().equals(opened.getRemoteAddress())) {
      // TCP joins a socket to itself if it is given the very port that nobody listens on yet.
      opened.setOption(StandardSocketOptions.SO_LINGER, 0);
      Poller.close(opened);
      return;
    }
    greetedNs = clock.nowNs();
    session = new Session(key, Role.REQ, maxReplyBytes, new Replies());
  }

  private void sendIfReady() {
    byte[] request = unsent;
    if (request != null && session != null && session.isReady() && session.isOpen()) {
      unsent = null;
      awaitsReply = true;
      session.send(ENVELOPE, request.length, body -> body.put(request));
    }
  }

  private final class Replies implements Session.Receiver {
    @Override
    public void messageBegins() throws ProtocolException {
      if (!awaitsReply) {
        throw new ProtocolException("the peer sent a reply that was not asked for");
      }
    }

    @Override
    public void message(List<byte[]> envelope, ByteBuffer body) {
      awaitsReply = false;
      reply = body;
    }
  }
}
