package io.fadectl.source;

/** Frames by their index. Any may be asked for again, and gives the same bits. One thread. */
public interface FrameSource {
  /** Writes count frames to the start of out, without allocating for each. */
  void render(long firstFrame, int count, float[] out);
}
