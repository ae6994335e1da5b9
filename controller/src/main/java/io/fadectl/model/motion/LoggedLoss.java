package io.fadectl.model.motion;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A path loss that is given at some times, linear in dB between them, and constant before and
 * after. Immutable.
 */
public final class LoggedLoss {
  private final long[] timesNs;
  private final double[] lossesDb;
  private final double leastDb;

  /** The times rise, and there is at least one. */
  public LoggedLoss(long[] timesNs, double[] lossesDb) {
    this.timesNs = timesNs.clone();
    this.lossesDb = lossesDb.clone();
    leastDb = Arrays.stream(lossesDb).min().orElseThrow();
  }

  public double lossDb(long timeNs) {
    int found = Arrays.binarySearch(timesNs, timeNs);
    int next = -found - 1;
    if (found >= 0 || next == 0 || next == timesNs.length) {
      return lossesDb[found >= 0 ? found : Math.max(0, next - 1)];
    }
    double share =
        (double) (timeNs - timesNs[next - 1]) / (double) (timesNs[next] - timesNs[next - 1]);
    return lossesDb[next - 1] + share * (lossesDb[next] - lossesDb[next - 1]);
  }

  public double leastDb() {
    return leastDb;
  }

  public double mostDb() {
    return Arrays.stream(lossesDb).max().orElseThrow();
  }

  /** Those at which the loss is given. */
  public LongStream timesNs() {
    return Arrays.stream(timesNs);
  }

  public long endNs() {
    return timesNs[timesNs.length - 1];
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LoggedLoss log
        && Arrays.equals(timesNs, log.timesNs)
        && Arrays.equals(lossesDb, log.lossesDb);
  }

  @Override
  public int hashCode() {
    return Objects.hash(timesNs.length, lossesDb[0]);
  }
}
