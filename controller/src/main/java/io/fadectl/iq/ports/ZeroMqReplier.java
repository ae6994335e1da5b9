package io.fadectl.iq.ports;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import io.fadectl.transport.zmtp.ReplySocket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Answers a receiver's requests. Only the earliest receiver that is still there is served. One
 * thread at a time.
 */
final class ZeroMqReplier implements AutoCloseable {
  private static final int MAX_REQUEST_BYTES = 1024;

  /** A restarted receiver's first request may be read before the end of its last connection. */
  private static final long OVERLAP_NS = Times.SECOND;

  private final ReplySocket socket;
  private IqLog log;

  /** As {@link #wanted} has last found them. */
  private ReplySocket.@Nullable Client served;

  private ReplySocket.@Nullable Client second;
  private long secondSinceNs;
  private boolean secondReported;

  ZeroMqReplier(ZeroMqPort port, IqLog log) {
    this.log = log;
    try {
      socket = new ReplySocket(port.socketAddress(), MAX_REQUEST_BYTES);
    } catch (IOException e) {
      throw new InputException(
          "cannot bind " + port + ": it is in use, or is not this machine's", e);
    }
    log.note("serving samples on " + ZeroMqPort.of(socket.address()));
  }

  void reportTo(IqLog next) {
    log = next;
    secondReported = false;
  }

  /** Whether the receiver that is served has gone since {@link #wanted}. */
  boolean hasLostPeer() {
    socket.catchUp();
    return served != null && !socket.clients().contains(served);
  }

  /** The number of the receiver that is served. */
  long peer() {
    return served == null ? SampleCounts.NO_PEER : served.number();
  }

  /** The most samples for the next reply, after waiting at most this long for a request. */
  int wanted(long waitNs) throws IOException {
    socket.await(this::hasNews, waitNs);
    List<ReplySocket.Client> receivers = socket.clients();
    served = receivers.isEmpty() ? null : receivers.get(0);
    watchSecond(receivers.size() > 1 ? receivers.get(1) : null);
    byte[] request = served == null ? null : served.request();
    return request == null ? 0 : mostSamples(request);
  }

  /** Answers the request that {@link #wanted} has found. */
  void reply(float[] samples, int count) {
    requireNonNull(served)
        .reply(
            ZeroMqPort.SAMPLE_BYTES * count,
            body -> body.order(LITTLE_ENDIAN).asFloatBuffer().put(samples, 0, 2 * count));
  }

  /** Throws if any peer has broken the protocol by now. It does not wait. */
  void check() throws IOException {
    socket.catchUp();
    socket.await(() -> true, 0);
  }

  @Override
  public void close() {
    socket.close();
  }

  /** Whether there is a request to answer, or the receiver has gone. */
  private boolean hasNews() {
    List<ReplySocket.Client> receivers = socket.clients();
    return receivers.isEmpty() ? served != null : receivers.get(0).request() != null;
  }

  private static int mostSamples(byte[] request) {
    int asked = request.length == 4 ? ByteBuffer.wrap(request).order(LITTLE_ENDIAN).getInt() : 0;
    return asked > 0 ? Math.min(asked, SampleQueue.CHUNK_SAMPLES) : SampleQueue.CHUNK_SAMPLES;
  }

  private void watchSecond(ReplySocket.@Nullable Client waiting) {
    if (!Objects.equals(waiting, second)) {
      second = waiting;
      secondSinceNs = NanoClock.system().nowNs();
      secondReported = false;
    }
    if (second != null
        && !secondReported
        && NanoClock.system().nowNs() - secondSinceNs > OVERLAP_NS) {
      secondReported = true;
      log.problem(
          "two radios receive from "
              + ZeroMqPort.of(socket.address())
              + ", and the second gets nothing while the first is there; give each its own port");
    }
  }
}
