package io.fadectl.run.feed;

import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.mapping.DeviceMapping;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import org.jspecify.annotations.Nullable;

/**
 * One device's mapped frames. They are computed in blocks that suit the kernel, on as many cores as
 * that takes, and read in whatever portions a message holds. One thread at a time.
 */
public final class FrameFeed {
  /** From this many floats on, the links leave the cache between blocks, so short ones are dear. */
  private static final int WIDE_FLOATS = 4096;

  private static final int LONG_BLOCK_FRAMES = 64;
  private static final int MOST_BLOCK_FLOATS = 1 << 22;

  /** A wide channel's frames wait for this share of the lead to make up a block. */
  private static final double LEAD_SHARE = 1.0 / 3;

  /** Another thread is taken on when each would be busy for more of the time than this. */
  private static final double MOST_LOAD = 0.6;

  /** The weight of the latest block in the load. */
  private static final double SMOOTHING = 0.25;

  /** How far the digests may lag before frames have to be computed again for them. */
  private static final long DIGEST_LAG_NS = 400 * Times.MS;

  private static final long MOST_KEPT_FLOATS = 1 << 26;

  private final FrameSource source;
  private final DeviceMapping.@Nullable Worker mapper;
  private final NanoClock clock;
  private final Period period;
  private final int floats;
  private final int leastFrames;
  private final int mostFrames;
  private final FrameRing ring;

  /** The frames [first, end), before the mapping. */
  private final float[] block;

  private long first;
  private long end;
  private int threads = 1;

  /** The cores that computing takes, smoothed over a few blocks. */
  private double load;

  /** The source has the mapping's frames. The lead is 0 if each frame is sent when it is due. */
  public FrameFeed(DeviceMapping mapping, FrameSource source, long leadNs, NanoClock clock) {
    FrameSequence sequence = mapping.sequence();
    this.source = source;
    this.clock = clock;
    mapper = mapping.isIdentity() ? null : mapping.uncheckedWorker();
    period = sequence.times().period();
    floats = sequence.shape().floats();
    long frames = sequence.times().count();
    int longBlock = longBlockFrames(sequence);
    mostFrames =
        leadNs == 0
            ? 1
            : (int) Math.max(1, Math.min(frames, Math.max(sequence.blockFrames(), longBlock)));
    long waiting = floats < WIDE_FLOATS ? 1 : period.indexAt((long) (LEAD_SHARE * leadNs));
    leastFrames = (int) Math.max(1, Math.min(waiting, mostFrames));
    block = new float[mostFrames * floats];
    // At four bytes a float, this is an eighth of the heap.
    long room = Math.min(MOST_KEPT_FLOATS, Runtime.getRuntime().maxMemory() / 32) / floats;
    long wanted = Math.min(frames, 2 + period.countBefore(leadNs + DIGEST_LAG_NS));
    ring = new FrameRing((int) Math.max(1, Math.min(room, wanted)), floats);
  }

  /** The length beyond which a block saves little more time, or takes too much memory. */
  public static int longBlockFrames(FrameSequence sequence) {
    return Math.min(LONG_BLOCK_FRAMES, MOST_BLOCK_FLOATS / sequence.shape().floats());
  }

  /** Computes frame 0 without keeping it, which has the source build its look-ahead. */
  public void buildLookAhead() {
    source.render(0, 1, block);
  }

  /** Takes on the threads that a load needs, without waiting to see it. */
  public void expect(Load expected) {
    load = expected.player() * expected.threads();
    threads = source.useThreads(expected.threads());
  }

  /** Its frames as they were computed, which no driver has had a hand on. */
  public KeptFrames kept() {
    return ring;
  }

  /** The fewest frames that are worth computing at a time. */
  public int leastFrames() {
    return leastFrames;
  }

  /** The most frames that it computes at a time. */
  public int mostFrames() {
    return mostFrames;
  }

  /** Whether a frame can be {@linkplain #read read} without computing. */
  public boolean holds(long frame) {
    return first <= frame && frame < end;
  }

  /**
   * Makes it hold a frame, and returns the first later one that it does not hold.
   *
   * @param committed it computes no frame from this one on
   */
  public long compute(long frame, long committed) {
    if (!holds(frame)) {
      int count = (int) Math.min(mostFrames, committed - frame);
      int known = 0;
      while (known < count && ring.copy(frame + known, block, known * floats)) {
        known++;
      }
      first = frame;
      end = frame;
      if (known == 0) {
        render(frame, count);
      }
      end = frame + (known == 0 ? count : known);
    }
    return end;
  }

  /** Writes frames that it holds to the start of out, as the device plays them. */
  public void read(long firstFrame, int count, float[] out) {
    int at = (int) (firstFrame - first) * floats;
    if (mapper == null) {
      System.arraycopy(block, at, out, 0, count * floats);
    } else {
      mapper.apply(block, at, count, out);
    }
  }

  int threads() {
    return threads;
  }

  /** Computes a block whatever it holds, and returns it. The frames need not be committed. */
  float[] rehearse(long frame, int count) {
    first = frame;
    end = frame + count;
    render(frame, count);
    return block;
  }

  private void render(long frame, int count) {
    long beganNs = clock.nowNs();
    source.render(frame, count, block);
    ring.keep(frame, count, block);
    if (count >= leastFrames) {
      double cores = (double) threads * (clock.nowNs() - beganNs) / period.timeNs(count);
      load += SMOOTHING * (cores - load);
      threads = source.useThreads(1 + (int) Math.min(Short.MAX_VALUE, load / MOST_LOAD));
    }
  }
}
