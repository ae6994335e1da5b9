package io.fadectl.run.feed;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The frames from the last that was released on, as far as there is room. One thread keeps frames
 * and another releases them, and neither ever waits. Both may copy them.
 */
final class FrameRing implements KeptFrames {
  private final int floats;
  private final float[] values;

  /** Frame n is in slot n % slots, and the slot's tag is then n + 1. */
  private final AtomicLongArray tags;

  private volatile long released;

  FrameRing(int slots, int floatsPerFrame) {
    floats = floatsPerFrame;
    values = new float[slots * floats];
    tags = new AtomicLongArray(slots);
  }

  /** Keeps those of the frames that have room. A frame that is kept already stays as it is. */
  void keep(long firstFrame, int count, float[] frames) {
    long from = released;
    long end = Math.min(firstFrame + count, from + tags.length());
    for (long frame = Math.max(firstFrame, from); frame < end; frame++) {
      int slot = slot(frame);
      if (tags.get(slot) != frame + 1) {
        System.arraycopy(
            frames, (int) (frame - firstFrame) * floats, values, slot * floats, floats);
        tags.set(slot, frame + 1);
      }
    }
  }

  @Override
  public boolean copy(long frame, float[] out, int at) {
    int slot = slot(frame);
    if (tags.get(slot) != frame + 1) {
      return false;
    }
    System.arraycopy(values, slot * floats, out, at, floats);
    return true;
  }

  @Override
  public void release(long frame) {
    released = frame;
  }

  private int slot(long frame) {
    return (int) (frame % tags.length());
  }
}
