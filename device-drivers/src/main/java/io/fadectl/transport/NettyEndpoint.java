package io.fadectl.transport;

import io.fadectl.notation.Words;
import io.fadectl.time.Times;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.local.LocalAddress;
import io.netty.channel.local.LocalChannel;
import io.netty.channel.local.LocalIoHandler;
import io.netty.channel.local.LocalServerChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** TCP, or a channel within this process that goes through the same pipeline. */
public final class NettyEndpoint implements Endpoint {
  private static final long POLL_MS = 100;
  private static final AtomicLong LOCAL_IDS = new AtomicLong();

  private static final EventLoop TCP = new EventLoop("fadectl-tcp", NioIoHandler.newFactory());
  private static final EventLoop LOCAL =
      new EventLoop("fadectl-local", LocalIoHandler.newFactory());

  /** One daemon thread for the whole process, started on first use. */
  private static final class EventLoop {
    private final String name;
    private final IoHandlerFactory handlers;
    private @Nullable EventLoopGroup group;

    EventLoop(String name, IoHandlerFactory handlers) {
      this.name = name;
      this.handlers = handlers;
    }

    /** A thread that has died, as of a full heap, is replaced, so devices can still be muted. */
    synchronized EventLoopGroup group() {
      if (group == null || group.isShuttingDown()) {
        group = new MultiThreadIoEventLoopGroup(1, new DefaultThreadFactory(name, true), handlers);
      }
      return group;
    }
  }

  private final SocketAddress address;

  private NettyEndpoint(SocketAddress address) {
    this.address = address;
  }

  /** The host is looked up at each attempt. */
  public static Endpoint tcp(InetSocketAddress address) {
    return new NettyEndpoint(address);
  }

  /** A new address within this process. */
  public static Endpoint local() {
    return new NettyEndpoint(new LocalAddress("fadectl-" + LOCAL_IDS.incrementAndGet()));
  }

  /** Looks the host up. */
  public static InetSocketAddress resolve(InetSocketAddress address) throws IOException {
    return new InetSocketAddress(InetAddress.getByName(address.getHostString()), address.getPort());
  }

  /** HOST:PORT as a URI has it. */
  public static String describe(InetSocketAddress address) {
    String host = address.getAddress().getHostAddress();
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
  }

  @Override
  public Connection connect(long timeoutNs) throws IOException {
    var made = new CompletableFuture<Connection>();
    var bootstrap = new Bootstrap().handler(pipeline(made::complete));
    if (!(address instanceof InetSocketAddress remote)) {
      await(bootstrap.group(LOCAL.group()).channel(LocalChannel.class).connect(address));
      return made.join();
    }
    bootstrap
        .group(TCP.group())
        .option(ChannelOption.TCP_NODELAY, true)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) Math.max(1, timeoutNs / Times.MS))
        .remoteAddress(resolve(remote));
    var socket = new ClientSocket();
    ChannelFactory<ClientSocket> factory = () -> socket;
    try {
      await(bootstrap.channelFactory(factory).connect());
      return made.join();
    } catch (IOException | OutOfMemoryError e) {
      socket.hangUp();
      throw e;
    }
  }

  @Override
  public Listener listen(Consumer<Connection> acceptor) throws IOException {
    var bootstrap = new ServerBootstrap().childHandler(pipeline(acceptor));
    if (address instanceof InetSocketAddress local) {
      bootstrap
          .group(TCP.group())
          .channel(NioServerSocketChannel.class)
          .childOption(ChannelOption.TCP_NODELAY, true)
          .localAddress(resolve(local));
    } else {
      bootstrap.group(LOCAL.group()).channel(LocalServerChannel.class).localAddress(address);
    }
    Channel server = await(bootstrap.bind());
    return new Listener() {
      @Override
      public String address() {
        return server.localAddress() instanceof InetSocketAddress bound ? describe(bound) : "";
      }

      @Override
      public void close() {
        server.close().awaitUninterruptibly();
      }
    };
  }

  private static ChannelHandler pipeline(Consumer<Connection> user) {
    return new ChannelInitializer<Channel>() {
      @Override
      protected void initChannel(Channel channel) {
        var connection = new NettyConnection(channel);
        channel.pipeline().addLast(connection);
        user.accept(connection);
      }
    };
  }

  private static Channel await(ChannelFuture future) throws IOException {
    try {
      while (!future.await(POLL_MS)) {
        if (future.channel().isRegistered() && future.channel().eventLoop().isShuttingDown()) {
          throw new IOException("the network thread has died");
        }
      }
    } catch (InterruptedException e) {
      var unused = future.channel().close();
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
    if (!future.isSuccess()) {
      // Netty appends the address, which the caller's message has already.
      String reason = Words.reason(future.cause()).replaceFirst(": .*/.*", "");
      throw new IOException(Words.lower(reason), future.cause());
    }
    return future.channel();
  }
}
