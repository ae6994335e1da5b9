package io.fadectl.control;

import io.fadectl.run.report.RunReport;
import io.fadectl.text.Json;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** How a run went. */
public final class Outcome {
  private final RunReport report;
  private final String command;

  Outcome(RunReport report, String command) {
    this.report = report;
    this.command = command;
  }

  /**
   * Whether the channel was played: at least one frame, every frame that fell due, and every device
   * ended in its safe state.
   */
  public boolean isClean() {
    return report.result().isClean();
  }

  /** Why the run was not clean; empty if it was. */
  public List<String> problems() {
    return report.problems();
  }

  /** How many frames fell due, summed over the devices. */
  public long framesPlanned() {
    return report.frames().planned();
  }

  /** How many of them the devices acknowledged; empty if one of them acknowledges none. */
  public OptionalLong framesApplied() {
    return count(report.frames().applied());
  }

  /** How many came after they were due; empty if a device cannot tell. */
  public OptionalLong framesLate() {
    return count(report.frames().late());
  }

  /** How many never came; empty if a device cannot tell. */
  public OptionalLong framesLost() {
    return count(report.frames().lost());
  }

  /** How often a device came back after a fault. */
  public int reconnects() {
    return report.reconnects();
  }

  /** False also if a device cannot confirm it, or was never set up. */
  public boolean isSafeStateConfirmed() {
    return report.devices().stream()
        .allMatch(d -> Objects.equals(d.health().safeStateConfirmed(), true));
  }

  /** The SHA-256 of the frames that fell due, in hex; empty after a device fault. */
  public Optional<String> digest() {
    return Optional.ofNullable(report.digests().digest());
  }

  /** What "fadectl run --report" would write. */
  public String reportJson() {
    return Json.text(report);
  }

  /**
   * A command line that plays the same channel. After live changes it replays the recording;
   * without one, it lacks them.
   */
  public String command() {
    return command;
  }

  @Override
  public String toString() {
    return isClean() ? report.result().toString() : String.join("; ", problems());
  }

  private static OptionalLong count(@Nullable Long frames) {
    return frames == null ? OptionalLong.empty() : OptionalLong.of(frames);
  }
}
