package io.fadectl.transport.zmtp;

import io.fadectl.time.Times;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A bound socket that its peers see as REP. Unlike one, it tells who asks and who has left, and
 * lets its user choose whom to answer. A peer that breaks a rule costs the others nothing. One
 * thread at a time.
 */
public final class ReplySocket implements AutoCloseable {
  /** A REQ socket has one at a time, and only a DEALER can have more. */
  private static final int MAX_UNANSWERED = 1000;

  private static final int MAX_CONNECTIONS = 64;

  /** How long a reply is waited for to leave, before that goes on in the background. */
  private static final long SEND_NS = 50 * Times.MS;

  /** How long the last replies may take to arrive. */
  private static final long LINGER_NS = Times.SECOND;

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Request(List<byte[]> envelope, byte[] body) {}

  private final int maxRequestBytes;
  private final Poller poller;
  private final ServerSocketChannel server;
  private final InetSocketAddress address;

  /** In the order of their arrival. */
  private final List<Client> connections = new ArrayList<>();

  private List<Client> clients = List.of();
  private long lastNumber;

  /** One connection of a peer. */
  public final class Client {
    private final Deque<Request> requests = new ArrayDeque<>();
    private final Session session;
    private long number;
    private boolean answered;

    private Client(SocketChannel channel) throws IOException {
      SelectionKey key = poller.register(channel, SelectionKey.OP_READ, this::serve);
      session = new Session(key, Role.REP, maxRequestBytes, this::add);
    }

    /** Counts from 1, in the order of the clients' first requests. */
    public long number() {
      return number;
    }

    /** The last part of its oldest open request. Null also while an earlier reply is unsent. */
    public byte @Nullable [] request() {
      synchronized (poller) {
        return requests.isEmpty() || session.hasUnsent() ? null : requests.element().body();
      }
    }

    /**
     * Answers that request. If the client has gone meanwhile, the reply is lost.
     *
     * @param writer fills a buffer of exactly that size, which it must not keep
     */
    public void reply(int bytes, Consumer<ByteBuffer> writer) {
      synchronized (poller) {
        answered = true;
        session.send(requests.remove().envelope(), bytes, writer);
        poller.linger(this::hasSentAll, SEND_NS);
      }
    }

    private boolean hasSentAll() {
      return !session.isOpen() || !session.hasUnsent();
    }

    private void serve() throws ProtocolException {
      try {
        session.transfer();
      } finally {
        if (!session.isOpen()) {
          drop();
        }
      }
    }

    private void drop() {
      session.close();
      connections.remove(this);
      clients = clients.stream().filter(other -> other != this).toList();
    }

    private void add(List<byte[]> envelope, ByteBuffer body) throws ProtocolException {
      if (requests.size() == MAX_UNANSWERED) {
        throw new ProtocolException(
            "the peer asks faster than it is answered, and has over %s requests open; let it wait for each reply"
                .formatted(MAX_UNANSWERED));
      }
      byte[] bytes = new byte[body.remaining()];
      body.get(bytes);
      requests.add(new Request(envelope, bytes));
      if (number == 0) {
        number = ++lastNumber;
        clients = Stream.concat(clients.stream(), Stream.of(this)).toList();
      }
    }
  }

  /** Binds a resolved address. Port 0 picks a free one. */
  public ReplySocket(InetSocketAddress local, int maxRequestBytes) throws IOException {
    this.maxRequestBytes = maxRequestBytes;
    server = open(local);
    try {
      address = (InetSocketAddress) server.bind(local).getLocalAddress();
      poller = new Poller(() -> {});
    } catch (IOException e) {
      Poller.close(server);
      throw e;
    }
    poller.register(server, SelectionKey.OP_ACCEPT, this::accept);
    poller.start();
  }

  public InetSocketAddress address() {
    return address;
  }

  /** Those that have sent a request and are not known to have gone, by their numbers. */
  public List<Client> clients() {
    synchronized (poller) {
      return clients;
    }
  }

  /** Takes in all that has come, without waiting. A broken rule is kept for {@link #await}. */
  public void catchUp() {
    synchronized (poller) {
      poller.catchUp();
    }
  }

  /**
   * Takes in what has come, and goes on until the condition holds or the time is up.
   *
   * @throws ProtocolException once for a peer that has broken a rule; the socket stays in use
   */
  public void await(BooleanSupplier condition, long timeoutNs) throws IOException {
    synchronized (poller) {
      poller.await(condition, timeoutNs);
    }
  }

  /**
   * Waits briefly for those that were answered to hang up in turn. Closing on bytes that have not
   * been read would reset a connection, and could lose its last reply.
   */
  @Override
  public void close() {
    synchronized (poller) {
      if (poller.isOpen()) {
        Poller.close(server);
        List<Client> served = clients.stream().filter(client -> client.answered).toList();
        poller.linger(() -> served.stream().allMatch(Client::hasSentAll), LINGER_NS);
        served.forEach(client -> client.session.endOutput());
        poller.linger(() -> served.stream().noneMatch(each -> each.session.isOpen()), LINGER_NS);
        poller.close();
      }
    }
  }

  /** Without a family, 0.0.0.0 would also be every IPv6 address. */
  private static ServerSocketChannel open(InetSocketAddress local) throws IOException {
    try {
      return ServerSocketChannel.open(
          local.getAddress() instanceof Inet6Address
              ? StandardProtocolFamily.INET6
              : StandardProtocolFamily.INET);
    } catch (UnsupportedOperationException e) {
      throw new IOException("this machine has no IPv6", e);
    }
  }

  /** When there are too many connections, the oldest that has never asked makes room. */
  private void accept() throws IOException {
    SocketChannel channel = server.accept();
    if (channel == null) {
      return;
    }
    if (connections.size() == MAX_CONNECTIONS) {
      connections.stream().filter(each -> each.number == 0).findFirst().ifPresent(Client::drop);
    }
    if (connections.size() == MAX_CONNECTIONS) {
      Poller.close(channel);
      throw new ProtocolException("more than " + MAX_CONNECTIONS + " peers are connected");
    }
    try {
      connections.add(new Client(channel));
    } catch (IOException goneAlready) {
      Poller.close(channel);
    }
  }
}
