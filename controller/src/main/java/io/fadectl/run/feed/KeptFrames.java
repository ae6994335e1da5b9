package io.fadectl.run.feed;

/** Frames that were computed for a device, before any mapping, and wait for the digests. */
public interface KeptFrames {
  KeptFrames NONE = (frame, out, at) -> false;

  /** Copies a frame to out[at] on, or returns false if it was not kept. */
  boolean copy(long frame, float[] out, int at);

  /** The frames before this one will not be asked for again. */
  default void release(long frame) {}
}
