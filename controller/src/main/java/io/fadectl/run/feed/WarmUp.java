package io.fadectl.run.feed;

import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.frames.FrameDigest;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.mapping.DeviceMapping;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * Computes, maps and digests a device's frames before time zero, until the JIT has made that fast
 * enough, and measures how much of the host it takes.
 */
public final class WarmUp {
  /**
   * Seconds of work for each second of the channel.
   *
   * @param player on the device's thread, with the helpers that it has
   * @param threads that thread and its helpers
   * @param digest on the digests' thread
   */
  public record Load(double player, int threads, double digest) {
    public static final Load NONE = new Load(0, 1, 0);

    /** Sending cannot be rehearsed. It costs about as much as the digest. */
    public double cores() {
      return player * threads + 2 * digest;
    }

    /** The load of the busier of the two threads. */
    public double busiest() {
      return Math.max(player, digest);
    }
  }

  /** A run with a smaller load than this, in cores, can do without the rest of the compiling. */
  private static final double LIGHT_LOAD = 0.15;

  /** Even a light load is rehearsed until one of these is reached, or the run's end. */
  private static final long LEAST_NS = 100 * Times.MS;

  private static final int LEAST_FRAMES = 20_000;
  private static final int LEAST_FLOATS = 40_000_000;

  /** A round of measurement ends after this much work, or this much of the channel. */
  private static final long ROUND_NS = 25 * Times.MS;

  private static final long ROUND_CHANNEL_NS = 250 * Times.MS;

  /** The compiler counts as done once it has worked for less than a tenth of this time. */
  private static final long QUIET_NS = 500 * Times.MS;

  /** A load that seems too heavy gets this long, as one method may take a second to compile. */
  private static final long QUIET_IF_HEAVY_NS = 1500 * Times.MS;

  /** Beyond this share of the cores, too little is left to catch up after a stall. */
  private static final double HEAVY_LOAD = 0.7;

  private static final double MOST_THREAD_LOAD = 0.85;
  private static final long JUMP_NS = 10 * Times.SECOND;
  private static final long LONGEST_NS = 15 * Times.SECOND;

  private final DeviceMapping mapping;
  private final FrameFeed feed;
  private final NanoClock clock;
  private final LongSupplier compilingNs;
  private final Period period;
  private final long frames;
  private final int blockFrames;
  private final float[] mapped;
  private final FrameDigest digest = new FrameDigest();
  private final DeviceMapping.Worker checker;

  /** Sums since the start. */
  private record Totals(long frames, long playerNs, long digestNs) {}

  private Totals totals = new Totals(0, 0, 0);
  private long next;

  /** It reads the source ahead of any commit. */
  public WarmUp(DeviceMapping mapping, FrameSource source, long leadNs, NanoClock clock) {
    this(mapping, source, leadNs, clock, WarmUp::compilingNs);
  }

  /** The supplier gives the time that the JIT has worked so far. */
  WarmUp(
      DeviceMapping mapping,
      FrameSource source,
      long leadNs,
      NanoClock clock,
      LongSupplier compilingNs) {
    this.mapping = mapping;
    this.clock = clock;
    this.compilingNs = compilingNs;
    feed = new FrameFeed(mapping, source, leadNs, clock);
    period = mapping.sequence().times().period();
    frames = mapping.sequence().original().times().count();
    // A narrow channel is computed as it is sent, about ten times in a lead.
    long usual = Math.max(feed.leastFrames(), period.indexAt(leadNs / 10));
    blockFrames = (int) Math.min(feed.mostFrames(), usual);
    mapped = new float[blockFrames * mapping.shape().floats()];
    checker = mapping.worker();
  }

  /** What to tell the user if a host with that many cores cannot be relied on for these loads. */
  public static Optional<Message> warning(List<Load> loads, int cores) {
    double needed = loads.stream().mapToDouble(Load::cores).sum();
    double busiest = loads.stream().mapToDouble(Load::busiest).max().orElse(0);
    if (needed <= HEAVY_LOAD * cores && busiest <= MOST_THREAD_LOAD) {
      return Optional.empty();
    }
    String finding =
        needed > HEAVY_LOAD * cores
            ? "the run needs about "
                + Numbers.format(needed, 2)
                + " of its "
                + Words.count(cores, "core")
            : "one thread needs "
                + Numbers.format(busiest, 2)
                + " s for each second of the channel";
    return Optional.of(
        Message.of(
                "warning: this host %s keep up: %s",
                needed > cores || busiest > 1 ? "cannot" : "may not", finding)
            .remedy("use fewer links or taps")
            .remedy("lower %s", Setting.RATE));
  }

  /**
   * Rehearses for as long as the load needs, and leaves the source at frame 0.
   *
   * @param cold false if this JVM has just played a like run
   * @param over says when to stop in any case
   */
  public Load run(boolean cold, BooleanSupplier over) {
    Load load = rehearse(cold, over);
    feed.rehearse(0, 1);
    return load;
  }

  private Load rehearse(boolean cold, BooleanSupplier over) {
    // The first block builds the look-ahead, which is no part of the load. Nor are the jumps, but
    // the JIT must have seen them, or the first in the run would make it discard its code.
    rehearseBlock();
    feed.rehearse(Math.min(frames - 1, period.indexAt(JUMP_NS)), 1);
    feed.rehearse(0, 1);
    long beganNs = clock.nowNs();
    long leastFrames =
        Math.min(frames, Math.min(LEAST_FRAMES, LEAST_FLOATS / mapping.shape().floats()));
    Totals quietFrom = totals;
    long quietSinceNs = beganNs;
    long compiledNs = -1;
    while (!over.getAsBoolean()) {
      Load latest = round();
      long nowNs = clock.nowNs();
      if (latest.cores() < LIGHT_LOAD) {
        if (!cold || nowNs - beganNs >= LEAST_NS || totals.frames() >= leastFrames) {
          return latest;
        }
        continue;
      }
      Load mean = since(quietFrom);
      long quietNs = mean.busiest() > HEAVY_LOAD ? QUIET_IF_HEAVY_NS : cold ? QUIET_NS : 0;
      long nowCompiledNs = compilingNs.getAsLong();
      boolean compiles = compiledNs >= 0 && nowCompiledNs - compiledNs > QUIET_NS / 10;
      if ((!compiles && nowNs - quietSinceNs >= quietNs) || nowNs - beganNs >= LONGEST_NS) {
        return mean;
      }
      if (compiles || (cold && compiledNs < 0)) {
        quietFrom = totals;
        quietSinceNs = nowNs;
      }
      compiledNs = compiles || compiledNs < 0 ? nowCompiledNs : compiledNs;
    }
    return Load.NONE;
  }

  private Load round() {
    Totals before = totals;
    long endNs = clock.nowNs() + ROUND_NS;
    do {
      rehearseBlock();
    } while (clock.nowNs() < endNs
        && period.timeNs(totals.frames() - before.frames()) < ROUND_CHANNEL_NS);
    return since(before);
  }

  private Load since(Totals before) {
    double channelNs = period.timeNs(totals.frames() - before.frames());
    return new Load(
        (totals.playerNs() - before.playerNs()) / channelNs,
        feed.threads(),
        (totals.digestNs() - before.digestNs()) / channelNs);
  }

  private void rehearseBlock() {
    next = next < frames ? next : 0;
    int count = (int) Math.min(blockFrames, frames - next);
    long beganNs = clock.nowNs();
    float[] raw = feed.rehearse(next, count);
    feed.read(next, count, mapped);
    long computedNs = clock.nowNs();
    digest.update(raw, count * mapping.sequence().shape().floats());
    if (!mapping.isIdentity()) {
      checker.apply(raw, 0, count, mapped);
      digest.update(mapped, count * mapping.shape().floats());
    }
    next += count;
    feed.kept().release(next);
    totals =
        new Totals(
            totals.frames() + count,
            totals.playerNs() + computedNs - beganNs,
            totals.digestNs() + clock.nowNs() - computedNs);
  }

  private static long compilingNs() {
    CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
    return jit != null && jit.isCompilationTimeMonitoringSupported()
        ? jit.getTotalCompilationTime() * Times.MS
        : 0;
  }
}
