package io.fadectl.iq.ports;

import io.fadectl.time.Times;
import java.io.IOException;
import java.util.Arrays;

/** A sender's samples by ZeroMQ, with silence where {@link SampleCounts} has it skip. */
final class ZeroMqInput extends CountedPort implements SampleInput {
  private static final long POLL_NS = 50 * Times.MS;

  /** While a radio is absent, its input checks this often whether it has come back. */
  private static final long ABSENT_POLL_NS = 10 * Times.MS;

  private final RecentSamples recent;
  private final HighestSentCount highestSent;
  private final ZeroMqRequester requester;

  /** It can repeat this many samples. With 0, it is not kept for another emulation. */
  ZeroMqInput(
      ZeroMqPort port, SampleCounts.Side side, HighestSentCount highestSent, int recentSamples) {
    super(port, side, recentSamples > 0);
    this.highestSent = highestSent;
    recent = new RecentSamples(recentSamples);
    requester = new ZeroMqRequester(port);
  }

  /** The earliest position from which it repeats samples, and not silence. */
  long oldestPosition() {
    return recent.start();
  }

  /** Drops the part of a last reply that has not been read, if its sender has gone. */
  void forgetLostPeer() {
    requester.forgetLostPeer();
  }

  /** For when its position goes back to 0. */
  void forgetSamples() {
    recent.clear();
  }

  @Override
  public int read(float[] into) throws IOException {
    long position = repeatPosition();
    int count = repeat(SampleQueue.CHUNK_SAMPLES);
    if (count > 0) {
      recent.copy(position, into, count);
    } else {
      count = readNew(into);
      recent.add(into, count);
    }
    return count;
  }

  @Override
  public void check() throws IOException {
    requester.check();
  }

  @Override
  boolean hasItsPeer() {
    return side.hasBegunWith(requester.peer()) && !requester.hasLostPeer();
  }

  @Override
  void closeSocket() {
    requester.close();
  }

  private int readNew(float[] into) throws IOException {
    int available = requester.available(side.isSkipping() ? 0 : POLL_NS);
    side.see(requester.peer());
    long sent = side.position() - firstPosition();
    long most =
        side.isAbsent() ? highestSent.awaitBeyond(sent, ABSENT_POLL_NS) - sent : Long.MAX_VALUE;
    int silent = side.skip((int) Math.max(0, Math.min(most, SampleQueue.CHUNK_SAMPLES)));
    if (silent > 0) {
      Arrays.fill(into, 0, 2 * silent, 0);
      return silent;
    }
    int count = side.exchange(Math.min(available, SampleQueue.CHUNK_SAMPLES));
    requester.take(into, count);
    return count;
  }
}
