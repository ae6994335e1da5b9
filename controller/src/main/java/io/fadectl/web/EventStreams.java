package io.fadectl.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.notation.Words;
import io.fadectl.text.Json;
import io.fadectl.time.Times;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * The clients of the event stream. Each event is computed once for all of them. A client that does
 * not keep up misses events, and in the end is dropped, so it costs neither memory nor time.
 */
@SuppressWarnings("FutureReturnValueIgnored") // a write that fails closes its connection
final class EventStreams {
  static final int MAX_CLIENTS = 32;
  static final long TICK_NS = 100 * Times.MS;

  private static final int TICKS_TO_DROP = 300;

  /** The matrix is sent less often as it grows: at every tick for up to this many links. */
  private static final int LINKS_PER_TICK = 400;

  private static final class Client {
    final Channel channel;
    final Optional<String> link;

    /** That of the last events that it got. */
    Optional<JobMonitor> shown = Optional.empty();

    int missedTicks;

    Client(Channel channel, Optional<String> link) {
      this.channel = channel;
      this.link = link;
    }
  }

  private final CurrentJob current;
  private final Set<Client> clients = ConcurrentHashMap.newKeySet();
  private long ticks;
  private boolean failureLogged;

  EventStreams(CurrentJob current) {
    this.current = current;
  }

  /**
   * On the monitor's thread. The link is the one whose details the client wants. A run must have
   * it, while a server's next case may.
   */
  void add(Channel channel, Optional<String> link) {
    if (current.server().isEmpty()) {
      link.ifPresent(current.requireMonitor()::position);
    }
    if (clients.size() >= MAX_CLIENTS) {
      throw new HttpError(429, "there are " + MAX_CLIENTS + " event streams already; close one");
    }
    channel.writeAndFlush(
        new DefaultHttpResponse(
            HttpVersion.HTTP_1_1, HttpResponseStatus.OK, HttpReply.headers("text/event-stream")));
    var client = new Client(channel, link);
    clients.add(client);
    channel.closeFuture().addListener(closed -> clients.remove(client));
  }

  /** On the monitor's thread. It throws nothing, because that would cancel all later ticks. */
  void tick() {
    send(false);
  }

  /**
   * On the monitor's thread. Sends the last events to every client, also to one that lags. Each
   * future ends once they have left for one client.
   */
  List<ChannelFuture> end() {
    send(true);
    return clients.stream()
        .map(client -> client.channel.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT))
        .toList();
  }

  private void send(boolean last) {
    try {
      sendEvents(last);
    } catch (RuntimeException | Error e) {
      clients.forEach(client -> client.channel.close());
      logOnce(e);
    }
  }

  private void sendEvents(boolean last) {
    if (clients.isEmpty()) {
      return;
    }
    Optional<JobMonitor> monitor = current.monitor();
    int links = monitor.map(JobMonitor::shownLinks).orElse(0);
    boolean matrixIsDue = last || ticks++ % (1 + links / LINKS_PER_TICK) == 0;
    Map<String, byte[]> events = new HashMap<>();
    for (Client client : clients) {
      if (!last && !client.channel.isWritable()) {
        if (++client.missedTicks > TICKS_TO_DROP) {
          client.channel.close();
        }
        continue;
      }
      List<byte[]> parts = new ArrayList<>();
      boolean withMatrix = matrixIsDue || !client.shown.equals(monitor);
      monitor.ifPresent(job -> parts.addAll(eventsOf(job, client.link, withMatrix, events)));
      parts.add(events.computeIfAbsent("status", name -> event(name, () -> status(last))));
      if (!monitor.equals(current.monitor())) {
        // A case was loaded meanwhile, and these events may be of both.
        return;
      }
      client.channel.writeAndFlush(
          new DefaultHttpContent(Unpooled.wrappedBuffer(parts.toArray(byte[][]::new))));
      client.shown = monitor;
      client.missedTicks = 0;
    }
  }

  /** The map has the events that were computed for other clients at this tick. */
  private List<byte[]> eventsOf(
      JobMonitor monitor, Optional<String> name, boolean withMatrix, Map<String, byte[]> events) {
    OptionalInt link = name.map(monitor::find).orElse(OptionalInt.empty());
    List<byte[]> parts = new ArrayList<>();
    if (withMatrix) {
      parts.add(events.computeIfAbsent("links", key -> event(key, monitor::links)));
    }
    if (withMatrix && monitor.hasFloorPlan()) {
      parts.add(
          events.computeIfAbsent(
              "floor_plan " + link, key -> event("floor_plan", () -> monitor.floorPlan(link))));
    }
    link.ifPresent(
        at ->
            parts.add(
                events.computeIfAbsent(
                    "link " + at, key -> event("link", () -> monitor.history(at)))));
    return parts;
  }

  private ObjectNode status(boolean last) {
    return last ? current.status().put("last", true) : current.status();
  }

  /** If the data cannot be computed, the client gets an "error" event in its place. */
  private byte[] event(String name, Supplier<Object> data) {
    try {
      return encode(name, data.get());
    } catch (RuntimeException | Error e) {
      if (!current.hasReplacedMonitoredJob()) {
        logOnce(e);
      }
      return encode(
          "error",
          Map.of(
              "error",
              "a bug in fadectl keeps '" + name + "' from being shown: " + Words.reason(e)));
    }
  }

  /** Prints the stack trace to standard error, as if the thread had died. */
  private void logOnce(Throwable failure) {
    if (!failureLogged) {
      failureLogged = true;
      Thread thread = Thread.currentThread();
      thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
    }
  }

  private static byte[] encode(String name, Object data) {
    return ("event: " + name + "\ndata: " + Json.line(data) + "\n\n").getBytes(UTF_8);
  }
}
