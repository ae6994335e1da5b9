package io.fadectl.contract;

import io.fadectl.device.Driver;
import io.fadectl.device.RunSetup;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * Holds a driver to the rules of {@link io.fadectl.device.Device}, by what a simulated device logs.
 * It needs no test framework. A later release may check more.
 *
 * <p>The runs have the links a:b and a:c on channels 1 and 3, each with three taps, as far as the
 * device's limits allow. A timed device is sent 50 frames a second, one second ahead. Any other is
 * configured for 10 a second, and is sent them as fast as it takes them.
 */
public final class DriverContract {
  private static final long LONGEST_TRIAL_NS = 30 * Times.SECOND;

  private DriverContract() {}

  /** A simulated device. It is switched on and off once for each rule. */
  public interface FarEnd {
    /** Starts a device in its initial state, and returns the URI that reaches it. */
    String switchOn(Log log) throws IOException;

    /** Stops answering. All that the device has done must be in the log when this returns. */
    void switchOff() throws IOException;

    /**
     * The clock that the driver is given. One that jumps to whatever is waited for makes the checks
     * quick and their timing exact, if the line to the device allows it.
     */
    default NanoClock clock() {
      return NanoClock.system();
    }
  }

  /**
   * What a simulated device does at the driver's command. What it does by itself, such as muting
   * when it is switched off, must be left out. Thread-safe.
   */
  public static final class Log {
    final List<Event> events = new CopyOnWriteArrayList<>();
    private final NanoClock clock;

    Log(NanoClock clock) {
      this.clock = clock;
    }

    /**
     * The device has applied a frame, which is copied. Taps that are zero and channels that the run
     * does not use are ignored, so the device may give its whole delay line.
     *
     * @param paths the channel and the delays of each row; the links' names are ignored
     * @param frame ordered [row][tap][real, imaginary]
     */
    public void applied(List<RunSetup.Path> paths, float[] frame) {
      events.add(new Event(Event.Kind.FRAME, clock.nowNs(), Tap.of(paths, frame)));
    }

    /** A playback device has started to play its file, or has stopped. */
    public void playing(boolean playing) {
      add(playing ? Event.Kind.PLAYING : Event.Kind.PAUSED);
    }

    /** The device passes as little signal as it can. */
    public void muted() {
      add(Event.Kind.MUTED);
    }

    /** Any other setting has changed. */
    public void changed() {
      add(Event.Kind.SETTING);
    }

    private void add(Event.Kind kind) {
      events.add(new Event(kind, clock.nowNs(), List.of()));
    }
  }

  /**
   * Tries each rule once, on a new device.
   *
   * @throws AssertionError with a line for each broken rule
   */
  public static void check(Driver driver, FarEnd farEnd) {
    List<AssertionError> breaches =
        Stream.of(DriverRule.values())
            .flatMap(rule -> rule.breach(driver, farEnd, LONGEST_TRIAL_NS).stream())
            .toList();
    if (!breaches.isEmpty()) {
      var text = new StringBuilder("the " + driver.scheme() + " driver breaks the contract:");
      breaches.forEach(breach -> text.append("\n  ").append(breach.getMessage()));
      var error = new AssertionError(text.toString());
      breaches.forEach(error::addSuppressed);
      throw error;
    }
  }
}
