package io.fadectl.device;

import static java.util.Objects.requireNonNullElse;

import io.fadectl.Internal;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.function.BooleanSupplier;

/** Connects to a device, again and again with growing pauses, until it works or time is up. */
@Internal
public final class Reconnector {
  /** Long enough for a board that resets when its port is opened. */
  public static final long FIRST_CONTACT_NS = 5 * Times.SECOND;

  public static final long FIRST_PAUSE_NS = Times.MS;
  private static final long LONGEST_PAUSE_NS = 100 * Times.MS;
  private static final long SHORTEST_ATTEMPT_NS = 500 * Times.MS;

  /** What must succeed on a new connection for it to count. */
  public interface Restoration {
    void run() throws DeviceException;
  }

  private final Device device;
  private final NanoClock clock;
  private final BooleanSupplier cancelled;

  public Reconnector(Device device, NanoClock clock, BooleanSupplier cancelled) {
    this.device = device;
    this.clock = clock;
    this.cancelled = cancelled;
  }

  /**
   * Connects for the first time, and returns the device's identity. A refusal by the device is not
   * retried.
   */
  public String connect() throws DeviceException {
    return connectWithRetries(clock.nowNs() + FIRST_CONTACT_NS, true, () -> {});
  }

  /**
   * Connects after a fault. Refusals are retried too, because a device that is restarting may
   * refuse commands for a while.
   */
  public void reconnect(long deadlineNs, Restoration restoration) throws DeviceException {
    connectWithRetries(deadlineNs, false, restoration);
  }

  public static long longerPauseNs(long pauseNs) {
    return Math.max(FIRST_PAUSE_NS, Math.min(LONGEST_PAUSE_NS, pauseNs * 3 / 2));
  }

  /**
   * If it is cancelled, it throws the previous attempt's error, which says more than the
   * interruption does.
   */
  private String connectWithRetries(
      long deadlineNs, boolean refusalIsFinal, Restoration restoration) throws DeviceException {
    DeviceException earlier = null;
    for (long pauseNs = FIRST_PAUSE_NS; ; pauseNs = longerPauseNs(pauseNs)) {
      try {
        device.disconnect();
        long leftNs = deadlineNs - clock.nowNs();
        String identity =
            device.connect(Math.max(SHORTEST_ATTEMPT_NS, Math.min(FIRST_CONTACT_NS, leftNs)));
        restoration.run();
        return identity;
      } catch (DeviceException e) {
        device.disconnect();
        if (cancelled.getAsBoolean()) {
          throw requireNonNullElse(earlier, e);
        }
        if ((refusalIsFinal && e.isRefusal()) || clock.nowNs() + pauseNs >= deadlineNs) {
          throw e;
        }
        earlier = e;
      }
      clock.sleepUntil(clock.nowNs() + pauseNs);
    }
  }
}
