package io.fadectl.iq.ports;

import io.fadectl.formats.samples.SampleDescription;
import io.fadectl.time.Times;
import java.io.IOException;
import java.util.Arrays;

/** Opens one radio's ports, and knows whether it is there. Any thread may ask that. */
public final class RadioPorts {
  private static final long POLL_NS = 50 * Times.MS;

  /** While a radio is absent, its input checks this often whether it has come back. */
  private static final long ABSENT_POLL_NS = 10 * Times.MS;

  private final SampleCounts counts;
  private final HighestSentCount highestSent;
  private final IqLog log;

  /** An optional radio counts as silence while it is not there. */
  public RadioPorts(String node, boolean optional, HighestSentCount highestSent, IqLog log) {
    counts = new SampleCounts(node, optional, log);
    this.highestSent = highestSent;
    this.log = log;
  }

  /** A ZeroMQ input connects to the sender, now or whenever it appears. */
  public SampleInput input(SamplePort port) {
    return port instanceof FilePort file ? file.input() : new Input((ZeroMqPort) port);
  }

  /** A ZeroMQ output binds for the receiver. */
  public SampleOutput output(SamplePort port, SampleDescription description) {
    return port instanceof FilePort file
        ? file.output(description, log)
        : new Output((ZeroMqPort) port);
  }

  /** Whether it has a peer by ZeroMQ. */
  public boolean isConnected() {
    return counts.isPresent();
  }

  /** Whether any sample has passed by ZeroMQ. */
  public boolean wasEverSeen() {
    return counts.wasEverSeen();
  }

  public int restarts() {
    return counts.returns();
  }

  /** What both kinds of ZeroMQ port say of their peer. */
  private abstract static class Counted implements OpenPort {
    final SampleCounts.Side side;

    Counted(SampleCounts.Side side) {
      this.side = side;
    }

    @Override
    public Peer peer() {
      return side.isAbsent() ? Peer.ABSENT : side.hasBegun() ? Peer.THERE : Peer.AWAITED;
    }

    @Override
    public long skipped() {
      return side.skipped();
    }
  }

  private final class Input extends Counted implements SampleInput {
    private final ZeroMqRequester requester;

    Input(ZeroMqPort port) {
      super(counts.addSide());
      requester = new ZeroMqRequester(port);
    }

    @Override
    public int read(float[] into) throws IOException {
      int available = requester.available(side.isSkipping() ? 0 : POLL_NS);
      side.see(requester.peer());
      long position = side.position();
      long most =
          side.isAbsent()
              ? highestSent.awaitBeyond(position, ABSENT_POLL_NS) - position
              : Long.MAX_VALUE;
      int silent = side.skip((int) Math.max(0, Math.min(most, SampleQueue.CHUNK_SAMPLES)));
      if (silent > 0) {
        Arrays.fill(into, 0, 2 * silent, 0);
        return silent;
      }
      int count = side.exchange(Math.min(available, SampleQueue.CHUNK_SAMPLES));
      requester.take(into, count);
      return count;
    }

    @Override
    public void check() throws IOException {
      requester.check();
    }

    @Override
    public void close() {
      requester.close();
    }
  }

  private final class Output extends Counted implements SampleOutput {
    private final ZeroMqReplier replier;
    private boolean discarding;
    private volatile boolean asking;

    Output(ZeroMqPort port) {
      super(counts.addSide());
      replier = new ZeroMqReplier(port, log);
    }

    @Override
    public int accept(int offered) throws IOException {
      int wanted = replier.wanted(offered == 0 || side.isSkipping() ? 0 : POLL_NS);
      asking = wanted > 0 && offered == 0;
      side.see(replier.peer());
      int skipped = side.skip(offered);
      discarding = skipped > 0;
      return discarding ? skipped : side.exchange(Math.min(wanted, offered));
    }

    @Override
    public void write(float[] samples, int count) {
      if (!discarding) {
        replier.reply(samples, count);
      }
    }

    @Override
    public boolean isAsking() {
      return asking;
    }

    @Override
    public void check() throws IOException {
      replier.check();
    }

    @Override
    public void close() {
      replier.close();
    }
  }
}
