package io.fadectl.run.report;

import io.fadectl.notation.Words;
import java.util.List;

/**
 * How a job went, whichever engine played it and whoever started it. {@link #of} is the one place
 * that can call it clean.
 */
public enum Verdict {
  CLEAN,
  /** The channel was clean, but the user's test hung, crashed or gave no figure. */
  FAILED,
  /** The channel is not known to have been played, so the job says nothing about the radio. */
  DEGRADED,
  /** Likewise, because a device failed or a port stalled. */
  DEVICE_FAULT;

  /** An engine's checks have a problem for each piece of evidence that is missing. */
  public static Verdict of(List<RunReport.Check> checks, boolean deviceFailed) {
    List<RunReport.Check> failed = checks.stream().filter(c -> !c.problems().isEmpty()).toList();
    if (deviceFailed) {
      return DEVICE_FAULT;
    }
    if (checks.isEmpty() || failed.stream().anyMatch(check -> !check.blamesTest())) {
      return DEGRADED;
    }
    return failed.isEmpty() ? CLEAN : FAILED;
  }

  public boolean isClean() {
    return this == CLEAN;
  }

  /** Whether the test met the planned channel, so that its success or failure counts. */
  public boolean counts() {
    return isClean() || this == FAILED;
  }

  @Override
  public String toString() {
    return Words.label(this);
  }
}
