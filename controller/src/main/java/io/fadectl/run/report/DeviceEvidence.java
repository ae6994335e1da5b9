package io.fadectl.run.report;

import static java.util.stream.Collectors.joining;

import io.fadectl.frames.mapping.MappingCost;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.run.bench.Bench;
import io.fadectl.time.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Holds a device's report against what a clean run needs. While a run goes on, it lists what has
 * gone wrong so far. Once the run is over, the lack of a complaint is not enough: each piece of
 * evidence that the channel was played must be there. docs/running.md lists them.
 */
public final class DeviceEvidence {
  /**
   * The least skew limit for a playback device. It is started by a command, which takes longer than
   * the limit for clocks allows.
   */
  private static final long START_DELAY_NS = 100 * Times.MS;

  private DeviceEvidence() {}

  /** What keeps a device's run from being clean, each with the device's name in front. */
  public static RunReport.Check check(DeviceReport device, long maxSkewNs, boolean runIsOver) {
    List<String> problems = new ArrayList<>();
    Optional.ofNullable(device.health().failure()).ifPresent(problems::add);
    missedFrames(device).ifPresent(problems::add);
    if (problems.isEmpty() && runIsOver) {
      missingEvidence(device).ifPresent(problems::add);
    }
    Optional.ofNullable(device.mapping()).flatMap(MappingCost::problem).ifPresent(problems::add);
    skew(device, maxSkewNs).ifPresent(problems::add);
    problems.addAll(device.remarks().alarms());
    return new RunReport.Check(
        device.name(), problems.stream().map(problem -> device.name() + ": " + problem).toList());
  }

  private static Optional<String> missedFrames(DeviceReport device) {
    Long played =
        device.frames().applied() != null ? device.frames().applied() : device.frames().sent();
    List<DeviceReport.Gap> gaps = device.gaps();
    long missed =
        played != null
            ? device.frames().planned() - played
            : gaps.stream().mapToLong(DeviceReport.Gap::frames).sum();
    if (missed == 0) {
      return Optional.empty();
    }
    String first = gaps.isEmpty() ? "" : ", the first at " + seconds(gaps.get(0).timeS());
    if (!gaps.isEmpty()
        && Math.abs(gaps.get(0).timeS() * device.updateRateHz() - gaps.get(0).firstFrame()) > 1) {
      first += " of the channel, which is the run's frame " + gaps.get(0).firstFrame();
    }
    String causes =
        device.timing().lateCauses().entrySet().stream()
            .sorted(Map.Entry.<LateCause, Long>comparingByValue().reversed())
            .map(late -> "; " + late.getValue() + " late because " + late.getKey().words())
            .collect(joining());
    return Optional.of(
        missed + " of " + device.frames().planned() + " frames were not played" + first + causes);
  }

  /** For a run that is over, in which no frame is known to have been missed. */
  private static Optional<String> missingEvidence(DeviceReport device) {
    Optional<DeviceReport.Fault> fault = device.health().faults().stream().findFirst();
    if (device.frames().planned() == 0) {
      return Optional.of(
          "the run ended before any frame was played"
              + fault.map(first -> "; " + first.cause()).orElse(""));
    }
    if (device.health().restarts() > 0) {
      return Optional.of("it lost its configuration, and was silent until it was set up again");
    }
    if (!device.health().endConfirmed()) {
      return Optional.of("it did not confirm that it played to the end");
    }
    if (fault.isPresent() && device.kind() != DeviceKind.TIMED) {
      return Optional.of(
          "it failed at "
              + seconds(fault.get().timeS())
              + ", and keeps no record of what it played meanwhile: "
              + fault.get().cause());
    }
    if (device.frames().overdue() > 0) {
      return Optional.of(
          "it took "
              + Words.count(device.frames().overdue(), "frame")
              + " only when the next was due; use a lower update rate");
    }
    if (device.digests().sentDigest() == null) {
      return Optional.of("its frames were not all checked, so their levels and digest are unknown");
    }
    if (device.digests().deviceDigest() != null
        && !device.digests().deviceDigest().equals(device.digests().sentDigest())) {
      return Optional.of("the device's digest differs from that of the frames it was to play");
    }
    return Optional.empty();
  }

  private static Optional<String> skew(DeviceReport device, long maxSkewNs) {
    if (device.kind() == DeviceKind.PLAYBACK) {
      return beyond(
          device.timing().skewMs(),
          Math.max(START_DELAY_NS, maxSkewNs),
          "it started up to %s late");
    }
    // Reading the master's clock takes time, which a limit below the default would mistake for
    // skew.
    return device.timing().masterClock()
        ? beyond(
            device.timing().hostSkewMs(),
            Math.max(Bench.DEFAULT_MAX_SKEW_NS, maxSkewNs),
            "its clock was %s further from the host's than drift explains")
        : beyond(device.timing().skewMs(), maxSkewNs, "its clock was %s from the master's");
  }

  private static Optional<String> beyond(@Nullable Double skewMs, long limitNs, String complaint) {
    if (skewMs == null || Math.abs(skewMs) <= limitNs / 1e6) {
      return Optional.empty();
    }
    String found = complaint.replace("%s", Numbers.format(Math.abs(skewMs), 3) + " ms");
    return Optional.of(found + ", and the limit is " + Quantity.formatNs(limitNs));
  }

  private static String seconds(double timeS) {
    return Numbers.format(timeS, 9) + " s";
  }
}
