package io.fadectl.run.schedule;

import io.fadectl.run.report.LateCause;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/**
 * Finds why frames were late. A player tells it how it spends its time, and late frames are put
 * down to what took the most since the player last had nothing to do. If the player was not behind,
 * they left in time, and the cause is the line. Any thread may read the counts.
 */
final class LateCauses {

  /** A device reports its late frames within this time, beyond twice the lead. */
  private static final long REPORTED_WITHIN_NS = 100 * Times.MS;

  private static final long CATCH_UP_NS = 500 * Times.MS;

  private final NanoClock clock;
  private final LongSupplier stalledNs;
  private final long leadNs;
  private final Map<LateCause, Long> frames = new ConcurrentHashMap<>();

  /** The time that each cause has taken since the player last had nothing to do. */
  private long hostNs;

  private long computingNs;
  private long lineNs;

  private long lastNs;
  private long lastStalledNs;
  private long counted;

  /** What last held the player up, and until when that explains late frames. */
  private LateCause recent = LateCause.LINE;

  private long recentUntilNs = Long.MIN_VALUE;
  private long lateStartUntilNs = Long.MIN_VALUE;

  /**
   * Begins with no late frames.
   *
   * @param stalledNs the time that the host's stalls have taken so far
   * @param leadNs how long the player may be held up before a frame is late
   */
  LateCauses(NanoClock clock, LongSupplier stalledNs, long leadNs) {
    this.clock = clock;
    this.stalledNs = stalledNs;
    this.leadNs = leadNs;
  }

  /** Forgets the time so far, in which the device was not playing. */
  void begin() {
    lastNs = clock.nowNs();
    lastStalledNs = stalledNs.getAsLong();
    hostNs = 0;
    computingNs = 0;
    lineNs = 0;
  }

  /** Time zero has passed, which explains the late frames until the player has caught up. */
  void beganLate() {
    lateStartUntilNs = clock.nowNs() + 2 * leadNs + CATCH_UP_NS;
  }

  /** The time since the last call went on computing, apart from any stall within it. */
  void computed() {
    computingNs += takeElapsedNs();
  }

  /** Likewise, for a wait for the line or the device. */
  void waitedForLine() {
    lineNs += takeElapsedNs();
  }

  /** Since the last call the player was well ahead, and meant to wait no longer than this. */
  void idled(long intendedNs) {
    long oversleptNs =
        Math.max(clock.nowNs() - lastNs - intendedNs, stalledNs.getAsLong() - lastStalledNs);
    if (isBehind()) {
      recent = dominant();
      recentUntilNs = lastNs + 2 * leadNs + REPORTED_WITHIN_NS;
    }
    begin();
    hostNs = Math.max(0, oversleptNs);
  }

  /** Takes the number of late frames so far. */
  void count(long late) {
    if (late > counted) {
      frames.merge(cause(), late - counted, Long::sum);
      counted = late;
    }
  }

  /** The late frames by their cause, without causes that have none. */
  Map<LateCause, Long> counts() {
    return new TreeMap<>(frames);
  }

  private long takeElapsedNs() {
    long elapsedNs = clock.nowNs() - lastNs;
    long stallNs = Math.max(0, Math.min(elapsedNs, stalledNs.getAsLong() - lastStalledNs));
    lastNs += elapsedNs;
    lastStalledNs += stallNs;
    hostNs += stallNs;
    return elapsedNs - stallNs;
  }

  private LateCause cause() {
    if (lastNs <= lateStartUntilNs) {
      return LateCause.START;
    }
    if (isBehind()) {
      return dominant();
    }
    return lastNs <= recentUntilNs ? recent : LateCause.LINE;
  }

  private boolean isBehind() {
    return hostNs + computingNs + lineNs > leadNs / 3;
  }

  private LateCause dominant() {
    if (hostNs >= Math.max(computingNs, lineNs)) {
      return LateCause.HOST;
    }
    return computingNs >= lineNs ? LateCause.COMPUTING : LateCause.LINE;
  }
}
