package io.fadectl.iq.ports;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.fadectl.InputException;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;

/**
 * Answers a receiver's requests. To its peer it is a REP socket. It is a ROUTER, as that tells who
 * asks and who has left. Only the earliest receiver that is still there is served. One thread.
 */
final class ZeroMqReplier implements AutoCloseable {
  private static final int MAX_REQUEST_BYTES = 1024;
  private static final int MAX_REQUEST_PARTS = 8;

  /** A REQ socket has one at a time, and only a DEALER can have more. */
  private static final int MAX_UNANSWERED = 1000;

  /** How long the last reply may take to leave. */
  private static final int LINGER_MS = 1000;

  /** A restarted receiver's first request may be read before the end of its last connection. */
  private static final long OVERLAP_NS = Times.SECOND;

  /**
   * The socket delivers this when a peer disconnects. It cannot be taken for a request, which
   * always has an empty part.
   */
  private static final byte[] DISCONNECTED = {1};

  /** The envelope is sent back before the reply. */
  private record Request(List<byte[]> envelope, int mostSamples) {}

  private static final class Receiver {
    final byte[] id;
    final long number;
    final long arrivedNs = NanoClock.system().nowNs();
    final Deque<Request> requests = new ArrayDeque<>();
    boolean reported;

    Receiver(byte[] id, long number) {
      this.id = id;
      this.number = number;
    }
  }

  private final ZContext context = new ZContext();
  private final ZMQ.Socket socket;
  private final IqLog log;

  /** In the order of their first requests. */
  private final List<Receiver> receivers = new ArrayList<>();

  private long arrivals;
  private int unanswered;

  ZeroMqReplier(ZeroMqPort port, IqLog log) {
    this.log = log;
    context.setLinger(LINGER_MS);
    socket = port.socket(context, SocketType.ROUTER, MAX_REQUEST_BYTES);
    socket.base().setSocketOpt(zmq.ZMQ.ZMQ_DISCONNECT_MSG, DISCONNECTED);
    socket.setSndHWM(2 * MAX_UNANSWERED);
    try {
      socket.bind(port.isAnyFreePort() ? port.address().replaceFirst("0$", "*") : port.address());
    } catch (ZMQException e) {
      context.close();
      throw new InputException(
          "cannot bind " + port + ": it is in use, or is not this machine's", e);
    }
    // Set any earlier, JeroMQ would try it on the listening socket, which throws.
    socket.setSendBufferSize(ZeroMqPort.BUFFER_BYTES);
    log.note("serving samples on " + socket.getLastEndpoint());
  }

  /** The number of the receiver that is served. */
  long peer() {
    return receivers.isEmpty() ? SampleCounts.NO_PEER : receivers.get(0).number;
  }

  /** The most samples for the next reply, after waiting at most this long for a request. */
  int wanted(int waitMs) throws IOException {
    socket.setReceiveTimeOut(next() == null ? waitMs : 0);
    for (byte[] id = socket.recv(); id != null; id = socket.recv(ZMQ.DONTWAIT)) {
      read(id);
    }
    if (receivers.size() > 1) {
      reportIfItStays(receivers.get(1));
    }
    Request next = next();
    return next == null ? 0 : next.mostSamples();
  }

  /** Answers the request that {@link #wanted} has found. */
  void reply(float[] samples, int count) {
    ByteBuffer reply = ByteBuffer.allocate(8 * count).order(LITTLE_ENDIAN);
    reply.asFloatBuffer().put(samples, 0, 2 * count);
    receivers.get(0).requests.remove().envelope().forEach(socket::sendMore);
    socket.send(reply.array());
    unanswered--;
  }

  @Override
  public void close() {
    context.close();
  }

  private @Nullable Request next() {
    return receivers.isEmpty() ? null : receivers.get(0).requests.peek();
  }

  private void read(byte[] id) throws IOException {
    List<byte[]> parts = new ArrayList<>(List.of(id));
    while (socket.hasReceiveMore()) {
      parts.add(socket.recv());
      if (parts.size() > MAX_REQUEST_PARTS) {
        throw new IOException("a request has more than " + MAX_REQUEST_PARTS + " parts");
      }
    }
    Receiver receiver =
        receivers.stream().filter(each -> Arrays.equals(each.id, id)).findAny().orElse(null);
    int envelope = 1;
    while (envelope < parts.size() && parts.get(envelope - 1).length > 0) {
      envelope++;
    }
    if (parts.get(envelope - 1).length > 0) {
      if (receiver != null) {
        receivers.remove(receiver);
        unanswered -= receiver.requests.size();
      }
      return;
    }
    if (receiver == null) {
      receiver = new Receiver(id, ++arrivals);
      receivers.add(receiver);
    }
    receiver.requests.add(
        new Request(parts.subList(0, envelope), mostSamples(parts.get(parts.size() - 1))));
    if (++unanswered > MAX_UNANSWERED) {
      throw new IOException(
          "its receiver asks faster than the samples come, and has over %s requests unanswered; let it wait for each reply"
              .formatted(MAX_UNANSWERED));
    }
  }

  private static int mostSamples(byte[] request) {
    int asked = request.length == 4 ? ByteBuffer.wrap(request).order(LITTLE_ENDIAN).getInt() : 0;
    return asked > 0 ? Math.min(asked, SampleQueue.CHUNK_SAMPLES) : SampleQueue.CHUNK_SAMPLES;
  }

  private void reportIfItStays(Receiver second) {
    if (!second.reported && NanoClock.system().nowNs() - second.arrivedNs > OVERLAP_NS) {
      second.reported = true;
      log.problem(
          "two radios receive from "
              + socket.getLastEndpoint()
              + ", and the second gets nothing while the first is there; give each its own port");
    }
  }
}
