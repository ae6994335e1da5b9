package io.fadectl.iq.ports;

import io.fadectl.notation.Words;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps a radio's counts of sent and received samples equal while its process comes and goes.
 * Thread-safe, with one thread for each side.
 *
 * <p>ZeroMQ carries no times, so a radio takes its sent sample n and its received sample n to be
 * simultaneous. When a radio starts or restarts, its ports may stand at different samples of the
 * emulation. The later of these becomes its origin, the emulation's sample that it will count as 0
 * on all ports. A port that is behind skips forward to the origin: an input gives silence, and an
 * output's samples are thrown away.
 */
final class SampleCounts {
  static final long NO_PEER = 0;

  /**
   * After a restart, the other port may still get a last reply from the old process, but never this
   * many samples. If it does, a separate program is on that port, and has not restarted.
   */
  private static final long MOST_CORRECTION = 1 << 23;

  private final String radio;
  private final boolean optional;
  private IqLog log;
  private final List<Side> sides = new ArrayList<>();

  /** Whether a process has arrived on one of the ports, and has not left. */
  private boolean present;

  /**
   * Whether the user was last told that the radio is gone, or it is optional and has yet to join.
   */
  private boolean away;

  private long origin;
  private long leastOrigin;
  private int returns;
  private boolean everSeen;
  private boolean seenEarlier;

  /** Whether the process that is present has been since an earlier emulation. */
  private boolean stayedUp;

  /**
   * Whether the last process to leave was one of an earlier emulation. A sweep's test may replace
   * that with its own, which is no fault.
   */
  private boolean leaverWasEarlier;

  /** An optional radio is skipped while it is absent. Any other is waited for. */
  SampleCounts(String node, boolean optional, IqLog log) {
    radio = "radio " + Words.quote(node);
    this.optional = optional;
    this.log = log;
    away = optional;
  }

  /** Adds a port, before any is used. */
  synchronized Side addSide() {
    var side = new Side();
    sides.add(side);
    return side;
  }

  /** Goes on in a new emulation, with the same positions. No port may be in use. */
  synchronized void beginEmulation(IqLog next) {
    log = next;
    returns = 0;
    seenEarlier |= everSeen;
    everSeen = false;
    stayedUp = present;
    leaverWasEarlier = true;
  }

  /**
   * Takes note that the radio has gone between two emulations. The next process gets this origin,
   * or a later one.
   */
  synchronized void awaitNewProcess(long earliestOrigin) {
    present = false;
    away = true;
    leastOrigin = earliestOrigin;
    sides.forEach(Side::forgetPeer);
  }

  /** Likewise, and sets all positions back to 0. */
  synchronized void rewind() {
    awaitNewProcess(0);
    sides.forEach(side -> side.position = 0);
  }

  synchronized long furthestPosition() {
    return sides.stream().mapToLong(side -> side.position).reduce(leastOrigin, Math::max);
  }

  boolean isOptional() {
    return optional;
  }

  synchronized boolean hasStayedUp() {
    return stayedUp;
  }

  /** How often it has come back in this emulation. */
  synchronized int returns() {
    return returns;
  }

  synchronized boolean wasEverSeen() {
    return everSeen;
  }

  synchronized boolean wasSeenEarlier() {
    return seenEarlier;
  }

  synchronized boolean isPresent() {
    return present;
  }

  /**
   * One of the radio's ports. Positions count samples, through all emulations that it is kept for.
   */
  final class Side {
    private long peer = NO_PEER;
    private long position;
    private long exchangedWithPeer;
    private long skipped;

    /** Whether its peer is the process that {@link #origin} belongs to. */
    private boolean joined;

    private Side() {}

    /** Takes note of who is at the other end now. */
    void see(long newPeer) {
      synchronized (SampleCounts.this) {
        if (newPeer != peer && peer != NO_PEER) {
          leave();
        }
        if (newPeer != peer) {
          join(newPeer);
        }
      }
    }

    /**
     * Skips up to this many samples, while the peer is absent or the port is behind the origin.
     * Returns how many.
     */
    int skip(int most) {
      synchronized (SampleCounts.this) {
        int count = isAbsent() ? most : (int) Math.min(most, behind());
        position += count;
        skipped += count;
        return count;
      }
    }

    /**
     * Counts samples as passed to or from the peer, and returns their number; 0 if the port must
     * first skip.
     */
    int exchange(int count) {
      synchronized (SampleCounts.this) {
        if (count == 0 || behind() > 0) {
          return 0;
        }
        position += count;
        exchangedWithPeer += count;
        if (joined) {
          announce();
        } else if (present && position > origin + MOST_CORRECTION) {
          joined = true;
          reportRestart(
              radio + " has restarted on one port only, so its two counts of samples may differ");
        }
        return count;
      }
    }

    /** Whether the radio is optional and not there, so that the others go on without it. */
    boolean isAbsent() {
      synchronized (SampleCounts.this) {
        return optional && !present && peer == NO_PEER;
      }
    }

    /** Whether {@link #skip} would pass any sample. */
    boolean isSkipping() {
      synchronized (SampleCounts.this) {
        return isAbsent() || behind() > 0;
      }
    }

    /** Whether samples have passed between it and its present peer. */
    boolean hasBegun() {
      synchronized (SampleCounts.this) {
        return exchangedWithPeer > 0;
      }
    }

    boolean hasBegunWith(long somePeer) {
      synchronized (SampleCounts.this) {
        return exchangedWithPeer > 0 && peer == somePeer;
      }
    }

    long position() {
      synchronized (SampleCounts.this) {
        return position;
      }
    }

    long skipped() {
      synchronized (SampleCounts.this) {
        return skipped;
      }
    }

    /** How many samples the port must skip for its peer's sample 0 to fall on the origin. */
    private long behind() {
      if (joined) {
        return Math.max(0, origin - (position - exchangedWithPeer));
      }
      // What no process will get must not fill the queues, and hold up the next one's sender.
      return peer == NO_PEER ? Math.max(0, leastOrigin - position) : 0;
    }

    private void forgetPeer() {
      peer = NO_PEER;
      exchangedWithPeer = 0;
      joined = false;
    }

    private void reportRestart(String text) {
      if (leaverWasEarlier) {
        log.warn(text);
      } else {
        log.problem(text);
      }
    }

    private void leave() {
      if (joined) {
        leaverWasEarlier = stayedUp;
        stayedUp = false;
        present = false;
        sides.forEach(side -> side.joined = false);
        if (!away) {
          away = true;
          log.note(
              "%s has gone after %s; %s"
                  .formatted(
                      radio,
                      Words.count(position, "sample"),
                      optional ? "it counts as silence" : "waiting for it"));
        }
      }
      peer = NO_PEER;
      exchangedWithPeer = 0;
    }

    private void join(long newPeer) {
      origin = present ? Math.max(origin, position) : furthestPosition();
      present = true;
      joined = true;
      peer = newPeer;
    }

    private void announce() {
      if (away && optional) {
        log.note(radio + " has joined after " + Words.count(origin, "sample"));
      } else if (away && everSeen) {
        reportRestart(
            leaverWasEarlier
                ? radio + " had stayed up from the point before, and has been restarted"
                : "%s restarted after %s; any that were on their way then are lost"
                    .formatted(radio, Words.count(origin, "sample")));
      }
      returns += away && everSeen ? 1 : 0;
      away = false;
      everSeen = true;
    }
  }
}
