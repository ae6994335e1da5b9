package io.fadectl.frames;

import io.fadectl.model.LinkAdjustment;

/**
 * Gives frames by their index. A frame may be asked for again, and has the same bits each time. Not
 * thread-safe.
 */
public interface FrameSource {
  /** Writes {@code count} frames to the start of {@code out}. It allocates no memory per frame. */
  void render(long firstFrame, int count, float[] out);

  /**
   * Applies an adjustment to a link in all frames that are rendered after this call. A source of
   * stored frames takes one only through {@link ScaledLinks}.
   */
  default void adjust(int link, LinkAdjustment adjustment) {
    throw new UnsupportedOperationException("stored frames cannot be changed");
  }

  /**
   * Lets it compute on up to that many threads, the caller's among them. It says how many it will.
   */
  default int useThreads(int wanted) {
    return 1;
  }
}
