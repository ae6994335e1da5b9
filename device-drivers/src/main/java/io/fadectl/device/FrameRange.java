package io.fadectl.device;

/** Consecutive frames. */
public record FrameRange(long first, long count) {
  /** The frame after the last. */
  public long end() {
    return first + count;
  }
}
