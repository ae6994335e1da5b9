package io.fadectl.cli.console;

import io.fadectl.run.report.Verdict;

/** The exit codes, which docs/running.md lists. */
public final class ExitCode {
  public static final int OK = 0;
  public static final int DEGRADED = 1;
  public static final int BAD_INPUT = 2;
  public static final int DEVICE_FAULT = 3;

  /** What sysexits.h gives a bug. */
  public static final int BUG = 70;

  private ExitCode() {}

  public static int of(Verdict verdict) {
    return verdict.isClean() ? OK : verdict == Verdict.DEVICE_FAULT ? DEVICE_FAULT : DEGRADED;
  }
}
