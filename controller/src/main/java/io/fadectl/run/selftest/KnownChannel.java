package io.fadectl.run.selftest;

import io.fadectl.InputException;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.SafeState;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.MappingOptions;
import io.fadectl.profile.Profile;
import io.fadectl.profile.ShippedFiles;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.schedule.DevicePlan;
import io.fadectl.run.schedule.Run;
import io.fadectl.run.selftest.SelfTestReport.Grade;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/** The channel that a self-test plays, which is profiles/self-test.yaml. */
final class KnownChannel {
  /** The longest that a device's queue allows is taken, so that a busy host makes no frame late. */
  private static final List<Long> LEADS_NS =
      List.of(3 * Times.SECOND, Times.SECOND, 500 * Times.MS, 200 * Times.MS);

  private static final long RECONNECT_NS = 5 * Times.SECOND;

  private final FrameSequence frames =
      FrameSequence.of(
          Profile.read(ShippedFiles.profile("self-test").orElseThrow(), name -> Optional.empty()));
  private final DeviceUri uri;

  KnownChannel(DeviceUri uri) {
    this.uri = uri;
  }

  /**
   * The options with which a device that has been connected can play it. They end muted.
   *
   * @throws InputException if there are none
   */
  RunOptions optionsFor(Device device) {
    Optional<InputException> refusal = Optional.empty();
    for (long leadNs : LEADS_NS) {
      var options =
          new RunOptions(
              leadNs,
              SafeState.MUTE,
              RunOptions.OnFault.RECONNECT,
              RECONNECT_NS,
              false,
              MappingOptions.DEFAULT);
      refusal = refusal(device, options);
      if (refusal.isEmpty()) {
        return options;
      }
    }
    throw refusal.orElseThrow();
  }

  /** Why the channel does not fit a device's limits, as far as they are known. */
  Optional<InputException> refusal(Device device, RunOptions options) {
    try {
      var unused = DevicePlan.of(frames, bench(device), options);
      return Optional.empty();
    } catch (InputException e) {
      return Optional.of(e);
    }
  }

  Run runOn(Device device, RunOptions options, NanoClock clock, Consumer<String> log) {
    return new Run(frames, bench(device), options, clock, log);
  }

  /**
   * A run that missed frames or kept bad time is incomplete, since a busy host explains that as
   * well as a slow device.
   */
  static Grade judge(RunReport run) {
    if (run.result().isClean()) {
      return run.interrupted() ? Grade.INCOMPLETE : Grade.PASSED;
    }
    if (run.result() == Verdict.DEVICE_FAULT) {
      return Grade.DEVICE_FAULT;
    }
    return playedWrongly(run.devices().get(0)) ? Grade.FAILED : Grade.INCOMPLETE;
  }

  private static boolean playedWrongly(DeviceReport device) {
    DeviceReport.Digests digests = device.digests();
    boolean wrongDigest =
        Objects.equals(device.frames().applied(), device.frames().planned())
            && digests.deviceDigest() != null
            && digests.sentDigest() != null
            && !digests.deviceDigest().equals(digests.sentDigest());
    return wrongDigest
        || !device.remarks().alarms().isEmpty()
        || device.health().restarts() > 0
        || (device.mapping() != null && device.mapping().problem().isPresent());
  }

  private Bench bench(Device device) {
    return Bench.of(List.of(BenchDevice.playingAll(uri.toString(), device, frames)));
  }
}
