package io.fadectl.schedule;

import io.fadectl.channel.FrameTimes;
import io.fadectl.device.FrameRange;
import io.fadectl.fitting.FitCost;
import io.fadectl.source.Programme;
import io.fadectl.text.Numbers;
import io.fadectl.text.Quantity;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One device's section of a run's report; docs/running.md explains each figure. A figure that the
 * device does not confirm is null.
 */
public record DeviceReport(
    String name,
    String uri,
    @Nullable String identity,
    Kind kind,
    boolean connected,
    int links,
    double updateRateHz,
    long framesPlanned,
    @Nullable Long framesApplied,
    @Nullable Long framesLate,
    @Nullable Long framesLost,
    @Nullable Long framesSent,
    long framesResent,
    @Nullable Long messagesRejected,
    int reconnects,
    List<Gap> gaps,
    List<Fault> faults,
    @Nullable String failure,
    @Nullable Boolean safeStateConfirmed,
    @Nullable String digest,
    @Nullable String sentDigest,
    @Nullable String deviceDigest,
    boolean masterClock,
    @Nullable Double skewMs,
    @Nullable Double queueMarginMs,
    @Nullable Lateness sendLatenessUs,
    @Nullable FitCost fit) {

  /** Frames that were not played. The time is the scenario's. */
  public record Gap(long firstFrame, long frames, double timeS, double durationS) {
    static Gap of(FrameRange range, Programme programme) {
      FrameTimes times = programme.times();
      return new Gap(
          range.first(),
          range.count(),
          programme.scenarioNs(range.first()) / 1e9,
          (times.timeNs(range.end()) - times.timeNs(range.first())) / 1e9);
    }
  }

  /** A fault, at the scenario time when it was noticed. */
  public record Fault(double timeS, String cause) {}

  /** How long after their deadlines frames were handed to the driver. */
  public record Lateness(double median, double p99, double p999, double max) {}

  /** What keeps the device's run from being clean. */
  List<String> problems(long maxSkewNs) {
    List<String> problems = new ArrayList<>();
    if (failure != null) {
      problems.add(failure);
    }
    long missed =
        framesApplied != null
            ? framesPlanned - framesApplied
            : gaps.stream().mapToLong(Gap::frames).sum();
    if (missed > 0) {
      problems.add(
          missed
              + " of "
              + framesPlanned
              + " frames were not played"
              + (gaps.isEmpty()
                  ? ""
                  : ", the first at " + Numbers.format(gaps.get(0).timeS(), 9) + " s"));
    } else if (deviceDigest != null && sentDigest != null && !deviceDigest.equals(sentDigest)) {
      problems.add("the device's digest is not that of the frames it was to play");
    }
    if (fit != null) {
      fit.problem().ifPresent(problems::add);
    }
    if (skewMs != null && Math.abs(skewMs) > maxSkewNs / 1e6) {
      problems.add(
          "its clock was "
              + Numbers.format(Math.abs(skewMs), 3)
              + " ms from the master's, and the limit is "
              + Quantity.formatNs(maxSkewNs));
    }
    return problems.stream().map(problem -> name + ": " + problem).toList();
  }
}
