package io.fadectl.iq.ports;

import io.fadectl.time.Times;
import java.io.IOException;

/** A receiver's samples by ZeroMQ, less those that {@link SampleCounts} has it skip. */
final class ZeroMqOutput extends CountedPort implements SampleOutput {
  private static final long POLL_NS = 50 * Times.MS;

  private final ZeroMqReplier replier;
  private boolean discarding;
  private volatile boolean asking;

  ZeroMqOutput(ZeroMqPort port, SampleCounts.Side side, boolean kept, IqLog log) {
    super(port, side, kept);
    replier = new ZeroMqReplier(port, log);
  }

  /** For the next emulation, which is also told of a problem that lasts. */
  void reportTo(IqLog log) {
    replier.reportTo(log);
  }

  @Override
  public int accept(int offered) throws IOException {
    int dropped = repeat(offered);
    int wanted = 0;
    if (dropped == 0) {
      wanted = replier.wanted(offered == 0 || side.isSkipping() ? 0 : POLL_NS);
      side.see(replier.peer());
      dropped = side.skip(offered);
    }
    asking = wanted > 0 && offered == 0;
    discarding = dropped > 0;
    return discarding ? dropped : side.exchange(Math.min(wanted, offered));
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
  boolean hasItsPeer() {
    return side.hasBegunWith(replier.peer()) && !replier.hasLostPeer();
  }

  @Override
  void closeSocket() {
    replier.close();
  }
}
