package io.fadectl.sim;

import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;

/** A clock with an origin of its own, which gains on another by some parts per million. */
record DriftingClock(NanoClock host, double ppm) implements NanoClock {
  /** Any number will do: a controller must not count on sharing an origin with a device. */
  private static final long ORIGIN_NS = 5000 * Times.SECOND;

  @Override
  public long nowNs() {
    long hostNs = host.nowNs();
    return ORIGIN_NS + hostNs + (long) (hostNs * ppm / 1e6);
  }

  @Override
  public void parkUntil(long deadlineNs) {
    host.parkUntil(host.nowNs() + deadlineNs - nowNs());
  }
}
