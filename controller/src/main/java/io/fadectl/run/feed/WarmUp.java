package io.fadectl.run.feed;

import io.fadectl.frames.FrameDigest;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.mapping.DeviceMapping;
import io.fadectl.model.BusiestTime;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;

/**
 * Computes, maps and digests a device's frames before time zero, until the JIT has made that fast
 * enough, and measures how much of the host it takes.
 */
public final class WarmUp {
  /** A run with a smaller load than this, in cores, can do without the rest of the compiling. */
  private static final double LIGHT_LOAD = 0.15;

  /** Such a channel is a light load once compiled, so it need only keep up until then. */
  private static final double SMALL_FLOATS_PER_SECOND = 2e6;

  private static final double MOST_COLD_LOAD = 0.5;

  /** Even a light load is rehearsed until one of these is reached, or the run's end. */
  private static final long LEAST_NS = 100 * Times.MS;

  private static final int LEAST_FRAMES = 20_000;
  private static final int LEAST_FLOATS = 40_000_000;

  /** A round of measurement ends after this much work, or this much of the channel. */
  private static final long ROUND_NS = 25 * Times.MS;

  private static final long ROUND_CHANNEL_NS = 250 * Times.MS;

  /** The JIT counts as done once it has rested for this long. */
  private static final long REST_NS = 500 * Times.MS;

  /** A load that seems too heavy gets this long, as one method may take a second to compile. */
  private static final long REST_IF_HEAVY_NS = 1500 * Times.MS;

  private static final long JUMP_NS = 10 * Times.SECOND;
  private static final long LONGEST_NS = 15 * Times.SECOND;

  private final DeviceMapping mapping;
  private final FrameFeed feed;
  private final NanoClock clock;
  private final CompilerWatch compiler;
  private final Period period;
  private final long frames;
  private final int blockFrames;
  private final float[] mapped;
  private final FrameDigest digest = new FrameDigest();
  private final DeviceMapping.Worker checker;

  /** Sums since the start. The player's is over all its threads. */
  private record Totals(long frames, long playerNs, long digestNs) {}

  private Totals totals = new Totals(0, 0, 0);
  private long next;

  /** It reads the source ahead of any commit. */
  public WarmUp(DeviceMapping mapping, FrameSource source, long leadNs, NanoClock clock) {
    this(mapping, source, leadNs, clock, CompilerWatch.ofThisJvm());
  }

  WarmUp(
      DeviceMapping mapping,
      FrameSource source,
      long leadNs,
      NanoClock clock,
      CompilerWatch compiler) {
    this.mapping = mapping;
    this.clock = clock;
    this.compiler = compiler;
    feed = new FrameFeed(mapping, source, leadNs, clock);
    period = mapping.sequence().times().period();
    // A profile goes on after a short run's end, which saves the dear jump back to its start.
    frames =
        mapping.sequence().profile().isPresent()
            ? Long.MAX_VALUE
            : mapping.sequence().original().times().count();
    // A narrow channel is computed as it is sent, about ten times in a lead.
    long usual = Math.max(feed.leastFrames(), period.indexAt(leadNs / 10));
    blockFrames = (int) Math.min(feed.mostFrames(), usual);
    mapped = new float[blockFrames * mapping.shape().floats()];
    checker = mapping.worker();
  }

  /**
   * Rehearses for as long as the load needs, and leaves the source at frame 0.
   *
   * @param cold false if this JVM has just played a like run
   * @param over says when to stop in any case
   */
  public Load run(boolean cold, BooleanSupplier over) {
    // The first block builds the look-ahead, which is no part of the load. Nor are the jumps, but
    // the JIT must have seen them, or the first in the run would make it discard its code.
    List<Runnable> steps =
        List.of(
            this::rehearseBlock,
            () -> feed.rehearse(Math.min(frames - 1, period.indexAt(JUMP_NS)), 1),
            () -> feed.rehearse(0, 1));
    steps.stream().takeWhile(step -> !over.getAsBoolean()).forEach(Runnable::run);
    return measureAndRewind(cold, over);
  }

  /**
   * The load where the nodes are fastest, if that is clearly more so than at the start. Call it
   * after {@link #run}. It leaves the source at frame 0 too.
   */
  public Load whereBusiest(BooleanSupplier over) {
    FrameSequence planned = mapping.sequence().original();
    OptionalLong busiestNs =
        isSmall() || over.getAsBoolean() || planned.profile().isEmpty()
            ? OptionalLong.empty()
            : BusiestTime.afterStart(planned.profile().get().links(), planned.times());
    if (busiestNs.isEmpty()) {
      return Load.NONE;
    }
    next = planned.times().firstFrom(busiestNs.getAsLong());
    rehearseBlock();
    return measureAndRewind(false, over);
  }

  private Load measureAndRewind(boolean cold, BooleanSupplier over) {
    Load load = measure(cold, over);
    if (!over.getAsBoolean()) {
      feed.rehearse(0, 1);
    }
    return load;
  }

  /** A light load is that of the latest round, and another the mean since the JIT last worked. */
  private Load measure(boolean cold, BooleanSupplier over) {
    long beganNs = clock.nowNs();
    long restsSinceNs = beganNs;
    Totals atRest = totals;
    while (!over.getAsBoolean()) {
      Load latest = round();
      long elapsedNs = clock.nowNs() - beganNs;
      if (isLight(latest)) {
        if (!cold || elapsedNs >= LEAST_NS || hasRehearsedEnoughFrames()) {
          return latest;
        }
      } else if (compiler.hasWorked() && elapsedNs < LONGEST_NS) {
        restsSinceNs = clock.nowNs();
        atRest = totals;
      } else {
        Load mean = since(atRest);
        long restNs = mean.busiest() > Load.HEAVY ? REST_IF_HEAVY_NS : cold ? REST_NS : 0;
        if (clock.nowNs() - restsSinceNs >= restNs) {
          return mean;
        }
      }
    }
    return Load.NONE;
  }

  private boolean isLight(Load load) {
    return load.cores() < LIGHT_LOAD || (isSmall() && load.busiest() < MOST_COLD_LOAD);
  }

  private boolean isSmall() {
    return mapping.sequence().shape().floats() * period.hz() < SMALL_FLOATS_PER_SECOND;
  }

  private boolean hasRehearsedEnoughFrames() {
    long least = Math.min(LEAST_FRAMES, LEAST_FLOATS / mapping.sequence().shape().floats());
    return totals.frames() >= Math.min(least, mapping.sequence().original().times().count());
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
        (totals.playerNs() - before.playerNs()) / channelNs / feed.threads(),
        feed.threads(),
        (totals.digestNs() - before.digestNs()) / channelNs,
        0);
  }

  private void rehearseBlock() {
    next = next < frames ? next : 0;
    int count = (int) Math.min(blockFrames, frames - next);
    int threads = feed.threads();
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
            totals.playerNs() + threads * (computedNs - beganNs),
            totals.digestNs() + clock.nowNs() - computedNs);
  }
}
