package io.fadectl.iq.ports;

import io.fadectl.InputException;
import io.fadectl.Monitors;
import io.fadectl.time.Times;

/**
 * What both kinds of ZeroMQ port have: a position in the radio's stream, and a socket that may be
 * kept for the next emulation. That one begins at or before the position, so the port first
 * <em>repeats</em> samples without its peer: an input gives them again, and an output drops them.
 */
abstract class CountedPort implements OpenPort {
  /** How long the thread of an emulation that has failed may take to let go of the port. */
  private static final long RELEASE_NS = 10 * Times.SECOND;

  final SampleCounts.Side side;
  private final ZeroMqPort port;
  private final boolean kept;
  private boolean inUse;

  /** The position of the present emulation's sample 0. */
  private volatile long first;

  private volatile long toRepeat;
  private volatile long repeated;
  private volatile long uncountedRepeats;
  private volatile long skippedEarlier;

  CountedPort(ZeroMqPort port, SampleCounts.Side side, boolean kept) {
    this.port = port;
    this.side = side;
    this.kept = kept;
  }

  /** Whether the peer that it has passed samples with is still connected. Between emulations. */
  abstract boolean hasItsPeer();

  abstract void closeSocket();

  /**
   * Readies it for an emulation.
   *
   * @param firstPosition where the emulation begins
   * @param countsFrom from this position on, repeated samples count as the peer's
   */
  final void resume(long firstPosition, long countsFrom) {
    first = firstPosition;
    toRepeat = side.position() - firstPosition;
    repeated = 0;
    uncountedRepeats = countsFrom - firstPosition;
    skippedEarlier = side.skipped();
  }

  final long firstPosition() {
    return first;
  }

  /** The position of the next sample to repeat. */
  final long repeatPosition() {
    return first + repeated;
  }

  /** Counts up to this many samples as repeated, and returns how many. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // only the port's own thread writes
  final int repeat(int most) {
    int count = (int) Math.min(most, toRepeat - repeated);
    repeated += count;
    return count;
  }

  /** It is in use until {@link #close}. */
  final synchronized void use() {
    inUse = true;
  }

  final synchronized void awaitRelease() {
    if (!Monitors.await(this, () -> !inUse, RELEASE_NS)) {
      throw new InputException(port + " is still held by an emulation that would not end");
    }
  }

  @Override
  public final Peer peer() {
    return side.isAbsent() ? Peer.ABSENT : side.hasBegun() ? Peer.THERE : Peer.AWAITED;
  }

  @Override
  public final long skipped() {
    return side.skipped() - skippedEarlier + Math.min(repeated, uncountedRepeats);
  }

  @Override
  public final long repeats() {
    return toRepeat;
  }

  @Override
  public final synchronized void close() {
    inUse = false;
    notifyAll();
    if (!kept) {
      closeSocket();
    }
  }
}
