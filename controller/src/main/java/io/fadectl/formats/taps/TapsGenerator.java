package io.fadectl.formats.taps;

import io.fadectl.frames.FrameSequence.BlockConsumer;
import io.fadectl.frames.ParallelRenderer;
import io.fadectl.profile.Profile;

/**
 * Computes a profile's taps on several threads, a block at a time, so memory does not grow with
 * time.
 */
public final class TapsGenerator {
  /**
   * One thread's block stays in its cache; several threads share a larger one, so that they
   * synchronise less often.
   */
  private static final int FLOATS_PER_BLOCK = 1 << 16;

  private static final int FLOATS_PER_SHARED_BLOCK = 1 << 21;

  /** A wide channel's links leave the cache between blocks, so its blocks must be this long. */
  private static final int LEAST_FRAMES = 128;

  private static final int MOST_FLOATS = 1 << 26;

  private final int blockFrames;
  private final float[][] buffers;
  private final ParallelRenderer renderer;

  /** Sets the links up, with at most that many threads. */
  public TapsGenerator(Profile profile, int mostThreads) {
    int width = profile.channel().shape().floats();
    int wanted =
        Math.max(
            LEAST_FRAMES, (mostThreads == 1 ? FLOATS_PER_BLOCK : FLOATS_PER_SHARED_BLOCK) / width);
    blockFrames =
        (int) Math.min(profile.times().count(), Math.min(wanted, Math.max(1, MOST_FLOATS / width)));
    // These come first, as it is quick to enlarge a heap that is still empty.
    buffers = new float[Math.min(2, mostThreads)][blockFrames * width];
    renderer = new ParallelRenderer(profile.channel(), profile.times(), mostThreads);
    renderer.useThreads(mostThreads);
  }

  public int blockFrames() {
    return blockFrames;
  }

  /** Hands count frames over, in order and a block at a time, on any of the threads. */
  public void generate(long firstFrame, long count, BlockConsumer consumer) {
    Runnable handOver = () -> {};
    int buffer = 0;
    for (long next = firstFrame; next < firstFrame + count; next += blockFrames) {
      long first = next;
      int length = (int) Math.min(blockFrames, firstFrame + count - first);
      float[] frames = buffers[buffer];
      buffer = (buffer + 1) % buffers.length;
      renderer.renderBeside(handOver, first, length, frames);
      handOver = () -> consumer.accept(first, length, frames);
    }
    handOver.run();
  }
}
