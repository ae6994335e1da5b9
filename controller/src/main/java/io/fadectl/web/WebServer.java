package io.fadectl.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import io.fadectl.run.Job;
import io.fadectl.run.serve.CaseServer;
import io.fadectl.time.Times;
import io.fadectl.transport.NettyEndpoint;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * The HTTP server of a job, or of a server's cases. Its two threads are its own, so no client can
 * hold up a device.
 */
@SuppressWarnings("FutureReturnValueIgnored") // a write that fails closes its connection
public final class WebServer implements AutoCloseable {
  /** Further connections get status 429. Beyond twice as many, they are closed without a reply. */
  private static final int MAX_CONNECTIONS = 64;

  /** How long clients that lag get to take the last events. */
  private static final long LAST_EVENTS_NS = Times.SECOND;

  private static final int WARM_UP_ROUNDS = 10;
  private static final HttpReply TOO_MANY =
      HttpReply.error(429, "there are " + MAX_CONNECTIONS + " clients already; try again");

  private final EventLoopGroup loop =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("fadectl-http", true), NioIoHandler.newFactory());
  private final ScheduledExecutorService monitorThread =
      Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("fadectl-monitor", true));
  private final EventStreams streams;
  private final Routes routes;
  private final String url;
  private final Future<?> ticks;

  /** Counted on the event loop. */
  private int connections;

  /**
   * Listens on HOST:PORT, or on a port of loopback.
   *
   * @param token what every request has to show; any address but loopback needs one
   */
  public WebServer(Job job, String address, Optional<String> token) {
    this(new CurrentJob(job), address, token);
  }

  /** Likewise. */
  public WebServer(CaseServer server, String address, Optional<String> token) {
    this(new CurrentJob(server), address, token);
  }

  private WebServer(CurrentJob current, String address, Optional<String> token) {
    InetSocketAddress local = resolve(address, token);
    streams = new EventStreams(current);
    routes = new Routes(current, new AccessControl(token), streams, monitorThread);
    current.monitor().ifPresent(JobMonitor::warmUp);
    current.server().ifPresent(server -> new JobMonitor(server.sampleJob()).warmUp());
    warmUp(token);
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loop)
            .channel(NioServerSocketChannel.class)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childHandler(new ConnectionInitializer())
            .bind(local)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      shutDown();
      throw new InputException(
          "cannot listen on "
              + NettyEndpoint.describe(local)
              + ": "
              + Words.lower(Words.reason(bound.cause())));
    }
    int port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
    url = "http://" + NettyEndpoint.describe(new InetSocketAddress(local.getAddress(), port)) + "/";
    ticks =
        monitorThread.scheduleWithFixedDelay(
            streams::tick, 0, EventStreams.TICK_NS, TimeUnit.NANOSECONDS);
  }

  public String url() {
    return url;
  }

  /** Tells the streams how the run ended, and hangs up. */
  @Override
  public void close() {
    ticks.cancel(false);
    List<ChannelFuture> writes = CompletableFuture.supplyAsync(streams::end, monitorThread).join();
    // An event loop that shuts down closes its connections before it makes the writes that wait.
    long deadlineNs = System.nanoTime() + LAST_EVENTS_NS;
    for (ChannelFuture write : writes) {
      write.awaitUninterruptibly(Math.max(0, deadlineNs - System.nanoTime()), TimeUnit.NANOSECONDS);
    }
    shutDown();
  }

  private void shutDown() {
    monitorThread.shutdown();
    loop.shutdownGracefully(50, 500, TimeUnit.MILLISECONDS).awaitUninterruptibly();
  }

  /** Throws what the constructor would for an address that it may not use. */
  public static InetSocketAddress resolve(String address, Optional<String> token) {
    InetSocketAddress local = ListenAddress.resolve(address);
    if (!local.getAddress().isLoopbackAddress() && token.isEmpty()) {
      throw new InputException(
          address
              + " is open to other machines; give a token with --http-token-file or"
              + " FADECTL_HTTP_TOKEN, or use 127.0.0.1");
    }
    return local;
  }

  /**
   * Runs the request code before time zero, so that the first client causes no class loading during
   * the run.
   */
  private void warmUp(Optional<String> token) {
    String refused =
        "POST /api/change HTTP/1.1\r\nHost: localhost\r\nAuthorization: "
            + token.orElse("")
            + "\r\nContent-Length: 12\r\n\r\n{\"link\":\"*\"}";
    for (int i = 0; i < WARM_UP_ROUNDS; i++) {

      var channel = new EmbeddedChannel();
      RequestHandler.install(channel, routes, Optional.empty());
      channel.writeInbound(Unpooled.copiedBuffer(refused, UTF_8));
      channel.finishAndReleaseAll();
    }
  }

  private final class ConnectionInitializer extends ChannelInitializer<Channel> {
    @Override
    protected void initChannel(Channel channel) {
      connections++;
      channel.closeFuture().addListener(closed -> connections--);
      if (connections > 2 * MAX_CONNECTIONS) {
        channel.close();
      } else {
        RequestHandler.install(
            channel,
            routes,
            connections > MAX_CONNECTIONS ? Optional.of(TOO_MANY) : Optional.empty());
      }
    }
  }
}
