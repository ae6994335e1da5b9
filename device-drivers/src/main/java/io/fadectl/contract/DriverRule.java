package io.fadectl.contract;

import static io.fadectl.contract.DriverTrial.require;

import io.fadectl.InputException;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceException;
import io.fadectl.device.Driver;
import io.fadectl.device.FrameRange;
import io.fadectl.device.PlaybackDevice;
import io.fadectl.device.Reconnector;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.device.TimedDevice;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.LongStream;

/** The rules of the drivers' contract. Each throws if it is broken. */
enum DriverRule {
  OPTIONS("an unknown option is refused") {
    @Override
    void check(DriverTrial trial) {
      try {
        trial.newDevice(trial.uri + (trial.uri.contains("?") ? "&" : "?") + "novelty=1").close();
      } catch (InputException expected) {
        require(
            String.valueOf(expected.getMessage()).contains("novelty"),
            "the error does not name the option");
        return;
      }
      throw new AssertionError("novelty=1 was taken");
    }
  },

  ASKING("connecting and accepting change nothing, and can be repeated") {
    @Override
    void check(DriverTrial trial) throws DeviceException, IOException {
      Device device = trial.device();
      TrialChannel.acceptedBy(device, SafeState.MUTE, FRAMES, 0);
      trial.connect();
      trial.connect();
      device.details();
      device.notes(TrialChannel.acceptedBy(device, SafeState.MUTE, FRAMES, 0).setup());
      trial.close();
      require(trial.events().isEmpty(), "the device logged " + trial.events());
    }
  },

  PLAYING("each frame is played once, in order, as the quantiser rounded it") {
    @Override
    void check(DriverTrial trial) throws DeviceException, IOException {
      trial.connect();
      trial.start(SafeState.HOLD, FRAMES, TrialChannel.LEAD_NS);
      if (trial.device() instanceof TimedDevice timed) {
        trial.stream(timed, first -> false, TimedDevice.Progress::ended);
      } else {
        while (trial.framesSent() < FRAMES) {
          trial.step();
        }
      }
      if (trial.device() instanceof PlaybackDevice) {
        trial.close();
        require(
            trial.events().stream().anyMatch(event -> event.kind() == Event.Kind.PLAYING),
            "the device never played");
      } else {
        trial.finish();
        requireFrames(trial, LongStream.range(0, FRAMES).toArray());
      }
    }
  },

  TIMING("a timed device plays each frame when it is due, and reports those that it missed") {
    @Override
    void check(DriverTrial trial) throws DeviceException, IOException {
      if (!(trial.device() instanceof TimedDevice timed)) {
        return;
      }
      var gap = new FrameRange(2 * DriverTrial.BATCH_FRAMES, DriverTrial.BATCH_FRAMES);
      long[] sent =
          LongStream.range(0, FRAMES).filter(n -> n < gap.first() || n >= gap.end()).toArray();
      trial.connect();
      trial.start(SafeState.HOLD, FRAMES, TrialChannel.LEAD_NS);
      trial.stream(
          timed, first -> first >= gap.first() && first < gap.end(), TimedDevice.Progress::ended);
      trial.finish();
      requireFrames(trial, sent);
      TimedDevice.Progress last = timed.progress();
      require(
          last.position() == FRAMES
              && last.applied() == sent.length
              && last.recentGaps().equals(List.of(gap)),
          "the device missed " + gap + " of " + FRAMES + " frames, and the report is " + last);
      long mostLateNs = LOGGING_NS + stallNs(trial.clock);
      for (int i = 0; i < sent.length; i++) {
        long dueNs = trial.timeZeroNs() + trial.channel().setup().period().timeNs(sent[i]);
        long lateNs = trial.frames().get(i).timeNs() - dueNs;
        require(
            lateNs >= -LOGGING_NS && lateNs <= mostLateNs,
            "frame %s came %s %s"
                .formatted(
                    sent[i], Quantity.formatNs(Math.abs(lateNs)), lateNs < 0 ? "early" : "late"));
      }
    }
  },

  PAUSING("a playback device is not said to be playing while it is paused") {
    @Override
    void check(DriverTrial trial) throws DeviceException {
      if (trial.device() instanceof PlaybackDevice playback) {
        trial.connect();
        trial.getUnderWay(SafeState.HOLD);
        playback.pause();
        require(fails(playback::checkPlaying), "checkPlaying returned after pause");
        playback.play();
        playback.checkPlaying();
      }
    }
  },

  MUTING("the safe state 'mute' silences the device") {
    @Override
    void check(DriverTrial trial) throws DeviceException, IOException {
      trial.connect();
      trial.getUnderWay(SafeState.MUTE);
      trial.finish();
      requireLatest(trial, Event.Kind.MUTED);
    }
  },

  HOLDING("the safe state 'hold' leaves the last frame in place") {
    @Override
    void check(DriverTrial trial) throws DeviceException, IOException {
      trial.connect();
      trial.getUnderWay(SafeState.HOLD);
      trial.finish();
      requireHeld(trial);
      if (trial.device() instanceof TimedDevice timed) {
        long reported = timed.progress().applied();
        require(
            trial.frames().size() == reported,
            "the device applied %s frames, and the final report says %s"
                .formatted(trial.frames().size(), reported));
      }
    }
  },

  SECOND_RUN("another run can follow on the same connection") {
    @Override
    void check(DriverTrial trial) throws DeviceException, IOException {
      trial.connect();
      trial.getUnderWay(SafeState.MUTE);
      trial.device().enterSafeState();
      trial.getUnderWay(SafeState.HOLD);
      trial.finish();
      requireHeld(trial);
    }
  },

  RESUMING("a run goes on over a new connection, unless a playback device cannot seek") {
    @Override
    void check(DriverTrial trial) throws DeviceException, IOException {
      trial.connect();
      trial.getUnderWay(SafeState.HOLD);
      trial.connect();
      try {
        trial.resume();
      } catch (DeviceException e) {
        if (e.isRefusal() && trial.device() instanceof PlaybackDevice) {
          return;
        }
        throw e;
      }
      trial.finish();
      requireHeld(trial);
    }
  },

  MUTING_AFTER_A_FAULT("a new connection can mute the device without being configured") {
    @Override
    void check(DriverTrial trial) throws DeviceException, IOException {
      trial.connect();
      trial.getUnderWay(SafeState.MUTE);
      trial.connect();
      trial.finish();
      requireLatest(trial, Event.Kind.MUTED);
    }
  },

  MUTING_ALL("a driver that mutes between runs also silences a device that holds") {
    @Override
    void check(DriverTrial trial) throws DeviceException, IOException {
      trial.connect();
      trial.getUnderWay(SafeState.HOLD);
      trial.device().enterSafeState();
      if (trial.device().muteAll()) {
        trial.close();
        requireLatest(trial, Event.Kind.MUTED);
      }
    }
  },

  VANISHING("a device that vanishes is noticed within a second, and is not called safe") {
    @Override
    void check(DriverTrial trial) throws DeviceException, IOException {
      trial.connect();
      trial.getUnderWay(SafeState.MUTE);
      trial.switchOff();
      if (trial.hasReplies()) {
        var second = new Second(trial.clock);
        while (!fails(trial::step) && !second.isOver()) {
          trial.clock.sleepUntil(trial.clock.nowNs() + 10 * Times.MS);
        }
        require(!second.isOver(), "no DeviceException came in time");
      }
      fails(() -> require(!trial.device().enterSafeState(), "the safe state was confirmed"));
    }
  },

  INTERRUPTING("an interrupt ends the wait for a device that is not there") {
    @Override
    void check(DriverTrial trial) throws DeviceException, IOException {
      Device device = trial.device();
      trial.connect();
      RunSetup setup = TrialChannel.acceptedBy(device, SafeState.MUTE, FRAMES, 0).setup();
      trial.switchOff();
      requireEndsIfInterrupted(trial, "configure", () -> device.configure(setup));
      requireEndsIfInterrupted(
          trial, "connect", () -> device.connect(Reconnector.FIRST_CONTACT_NS));
    }
  };

  private static final int FRAMES = 20;

  /** A simulated device may log in batches, and its clock is only estimated. */
  private static final long LOGGING_NS = 100 * Times.MS;

  /** What is allowed for the stalls of a busy host, in any span on its clock. */
  private static final long STALL_NS = 2 * Times.SECOND;

  private final String title;

  DriverRule(String title) {
    this.title = title;
  }

  abstract void check(DriverTrial trial) throws DeviceException, IOException;

  /** Tries the rule on a thread of its own, which is given up if it outlasts the limit. */
  Optional<AssertionError> breach(Driver driver, DriverContract.FarEnd farEnd, long limitNs) {
    var task =
        new FutureTask<>(
            () -> {
              try (var trial = new DriverTrial(driver, farEnd)) {
                check(trial);
              }
              return true;
            });
    Thread thread = Times.startDaemon("fadectl-contract", task);
    try {
      task.get(limitNs, TimeUnit.NANOSECONDS);
      return Optional.empty();
    } catch (ExecutionException e) {
      Throwable cause = e.getCause();
      Object seen = cause instanceof AssertionError ? cause.getMessage() : cause;
      return Optional.of(new AssertionError(title + ": " + seen, cause));
    } catch (TimeoutException e) {
      var blocked = new AssertionError(title + ": a call blocks without a deadline");
      blocked.setStackTrace(thread.getStackTrace());
      return Optional.of(blocked);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError("the checks were interrupted", e);
    } finally {
      // The far end should be off before the next rule switches it on.
      task.cancel(true);
      Times.join(thread, STALL_NS);
    }
  }

  private static void requireFrames(DriverTrial trial, long[] sent) {
    TrialChannel channel = trial.channel();
    List<Event> logged = trial.frames();
    for (int i = 0; i < Math.min(sent.length, logged.size()); i++) {
      require(
          channel.isFrame(logged.get(i), sent[i]),
          "frame %s is %s, and the device applied %s"
              .formatted(sent[i], channel.taps(sent[i]), channel.tapsIn(logged.get(i))));
    }
    require(
        logged.size() == sent.length,
        "of %s frames, the device applied %s".formatted(sent.length, logged.size()));
  }

  private static void requireLatest(DriverTrial trial, Event.Kind wanted) {
    require(
        trial.isLatest(wanted),
        "the log should end with '%s', but ends with '%s'"
            .formatted(
                Words.label(wanted),
                trial.latest().map(event -> Words.label(event.kind())).orElse("")));
  }

  /** The device stands still, at one of the frames since it was last configured. */
  private static void requireHeld(DriverTrial trial) {
    if (trial.device() instanceof PlaybackDevice) {
      requireLatest(trial, Event.Kind.PAUSED);
      return;
    }
    requireLatest(trial, Event.Kind.FRAME);
    Event held = trial.latest().orElseThrow();
    TrialChannel channel = trial.channel();
    require(
        LongStream.range(channel.setup().frames().first(), trial.framesSent())
            .anyMatch(frame -> channel.isFrame(held, frame)),
        "the device is left at " + channel.tapsIn(held) + ", which is no frame of the run");
  }

  /** The scheduler disconnects before it has cleared the interrupt. */
  private static void requireEndsIfInterrupted(DriverTrial trial, String method, Call call) {
    var second = new Second(trial.clock);
    Thread.currentThread().interrupt();
    try {
      fails(call);
      trial.device().disconnect();
    } finally {
      Thread.interrupted();
    }
    require(!second.isOver(), method + " went on for more than a second");
  }

  private static long stallNs(NanoClock clock) {
    return clock.equals(NanoClock.system()) ? STALL_NS : 0;
  }

  private interface Call {
    void run() throws DeviceException;
  }

  private static boolean fails(Call call) {
    try {
      call.run();
      return false;
    } catch (DeviceException e) {
      return true;
    }
  }

  /** One second on the driver's clock and on the host's, since a line may wait on either. */
  private static final class Second {
    private final NanoClock clock;
    private final long endNs;
    private final long hostEndNs = NanoClock.system().nowNs() + Times.SECOND + STALL_NS;

    Second(NanoClock clock) {
      this.clock = clock;
      endNs = clock.nowNs() + Times.SECOND + stallNs(clock);
    }

    boolean isOver() {
      return clock.nowNs() > endNs || NanoClock.system().nowNs() > hostEndNs;
    }
  }
}
