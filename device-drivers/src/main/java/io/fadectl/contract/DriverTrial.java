package io.fadectl.contract;

import static java.util.Objects.requireNonNull;

import io.fadectl.device.Device;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Driver;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.PlaybackDevice;
import io.fadectl.device.Reconnector;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.device.TimedDevice;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A driver and its simulated device for one rule. It calls the driver as the scheduler would. */
final class DriverTrial implements AutoCloseable {
  /** The most frames in one send to a timed device. */
  static final int BATCH_FRAMES = 4;

  /** Only a broken driver makes a wait last this long. */
  private static final long PATIENCE_NS = 10 * Times.SECOND;

  /** So many that the run is still under way when a trial ends it. */
  private static final long ENDLESS_FRAMES = 3000;

  final NanoClock clock;
  final String uri;
  private final Driver driver;
  private final DriverContract.FarEnd farEnd;
  private final DriverContract.Log log;
  private @Nullable Device device;
  private @Nullable TrialChannel channel;
  private boolean switchedOn = true;
  private boolean closed;
  private int runs;
  private long timeZeroNs;

  /** The first frame that has not been sent. */
  private long next;

  DriverTrial(Driver driver, DriverContract.FarEnd farEnd) throws IOException {
    this.driver = driver;
    this.farEnd = farEnd;
    clock = farEnd.clock();
    log = new DriverContract.Log(clock);
    uri = farEnd.switchOn(log);
  }

  static void require(boolean kept, String otherwise) {
    if (!kept) {
      throw new AssertionError(otherwise);
    }
  }

  Device newDevice(String address) {
    return driver.device(DeviceUri.parse(address), new DeviceContext(clock, line -> {}));
  }

  Device device() {
    if (device == null) {
      device = newDevice(uri);
    }
    return device;
  }

  TrialChannel channel() {
    return requireNonNull(channel);
  }

  long timeZeroNs() {
    return timeZeroNs;
  }

  long framesSent() {
    return next;
  }

  /** False if the protocol has no replies, so that only the log shows when a frame has arrived. */
  boolean hasReplies() {
    return !(device() instanceof ImmediateDevice immediate) || immediate.confirms();
  }

  /** Drops any connection and makes a new one, in the very way of a run. */
  void connect() throws DeviceException {
    new Reconnector(device(), NanoClock.system(), Thread.currentThread()::isInterrupted).connect();
  }

  /** Configures a new run, and starts it with time zero that far ahead. */
  void start(SafeState safeState, long frames, long aheadNs) throws DeviceException {
    channel = TrialChannel.acceptedBy(device(), safeState, frames, ++runs);
    device().configure(channel.setup());
    timeZeroNs = clock.nowNs() + aheadNs;
    join();
  }

  /** Starts a long run, and plays until the device has applied a frame of it. */
  void getUnderWay(SafeState safeState) throws DeviceException {
    start(safeState, ENDLESS_FRAMES, 0);
    playOn();
  }

  /** Configures the rest of the run on a new connection, and plays on. */
  void resume() throws DeviceException {
    channel =
        channel().from(device() instanceof TimedDevice timed ? timed.progress().position() : next);
    device().accept(channel.setup());
    device().configure(channel.setup());
    join();
    playOn();
  }

  private void join() throws DeviceException {
    next = channel().setup().frames().first();
    if (device() instanceof TimedDevice timed) {
      timed.start(timeZeroNs);
      next = Math.max(next, timed.progress().wanted().first());
    } else if (device() instanceof PlaybackDevice playback) {
      if (next > 0) {
        playback.seek(next);
      }
      playback.play();
    }
  }

  private void playOn() throws DeviceException {
    if (device() instanceof TimedDevice timed) {
      long before = timed.progress().applied();
      stream(timed, first -> false, progress -> progress.applied() > before);
    } else {
      step();
    }
  }

  /** One turn of the scheduler's loop. */
  void step() throws DeviceException {
    if (device() instanceof TimedDevice timed) {
      feed(timed, first -> false);
    } else if (device() instanceof ImmediateDevice immediate) {
      long index = next++;
      float[] frame = channel().frames(index, 1);
      immediate.apply(frame);
      Arrays.fill(frame, Float.NaN);
      if (!hasReplies()) {
        awaitLog(() -> latest().filter(event -> channel().isFrame(event, index)).isPresent());
        require(
            latest().filter(event -> channel().isFrame(event, index)).isPresent(),
            "frame " + index + " did not arrive as " + channel().taps(index));
      }
    } else if (device() instanceof PlaybackDevice playback) {
      playback.checkPlaying();
      next++;
    }
  }

  /** Feeds a timed device until its report meets a condition. */
  void stream(TimedDevice timed, LongPredicate withheld, Predicate<TimedDevice.Progress> done)
      throws DeviceException {
    long deadlineNs = clock.nowNs() + PATIENCE_NS;
    while (!done.test(timed.progress())) {
      require(
          clock.nowNs() < deadlineNs && !Thread.currentThread().isInterrupted(),
          "the run is stuck at " + timed.progress());
      feed(timed, withheld);
    }
  }

  /** Sends the frames that are due within the lead. No batch crosses a multiple of its length. */
  private void feed(TimedDevice timed, LongPredicate withheld) throws DeviceException {
    RunSetup setup = channel().setup();
    long horizon =
        setup.period().countBefore(Math.max(0, clock.nowNs() - timeZeroNs) + setup.leadNs());
    long end = Math.min(horizon, Math.min(setup.frames().end(), timed.queueEnd()));
    for (int room = timed.room(); next < end && room > 0; room = timed.room()) {
      int count = (int) Math.min(end - next, Math.min(room, BATCH_FRAMES - next % BATCH_FRAMES));
      if (!withheld.test(next)) {
        float[] frames = channel().frames(next, count);
        timed.send(next, count, frames);
        Arrays.fill(frames, Float.NaN);
      }
      next += count;
    }
    timed.listen();
  }

  /** Enters the safe state and completes the log. An unconfirmed mute is given time to arrive. */
  void finish() throws DeviceException, IOException {
    RunSetup setup = channel().setup();
    if (!device().enterSafeState() && setup.safeState() == SafeState.MUTE) {
      awaitLog(() -> isLatest(Event.Kind.MUTED));
    }
    if (device() instanceof TimedDevice) {
      // A device that was not stopped goes on with its queue.
      clock.sleepUntil(clock.nowNs() + setup.period().timeNs(5));
    }
    close();
  }

  void switchOff() throws IOException {
    if (switchedOn) {
      switchedOn = false;
      farEnd.switchOff();
    }
  }

  List<Event> events() {
    return List.copyOf(log.events);
  }

  List<Event> frames() {
    return events().stream().filter(event -> event.kind() == Event.Kind.FRAME).toList();
  }

  /** The event that says what the RF paths are doing now. */
  Optional<Event> latest() {
    return events().stream()
        .filter(event -> event.kind() != Event.Kind.SETTING)
        .reduce((earlier, later) -> later);
  }

  boolean isLatest(Event.Kind kind) {
    return latest().filter(event -> event.kind() == kind).isPresent();
  }

  private static void awaitLog(BooleanSupplier shown) {
    long startNs = System.nanoTime();
    while (!shown.getAsBoolean() && System.nanoTime() - startNs < PATIENCE_NS) {
      Times.sleep(Times.MS);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      if (device != null && !closed) {
        closed = true;
        device.close();
      }
    } finally {
      switchOff();
    }
  }
}
