package io.fadectl.live;

import io.fadectl.channel.Condition;
import java.util.Arrays;

/** The conditions that have been imposed on one link, by the run's frame. Not thread-safe. */
final class History {
  private long[] frames = {};
  private Condition[] conditions = {};
  private int size;

  /** Frames come in order. Of two entries for one frame, the later holds. */
  void add(long frame, Condition condition) {
    if (size > 0 && frames[size - 1] == frame) {
      size--;
    } else if (size == frames.length) {
      frames = Arrays.copyOf(frames, 2 * size + 1);
      conditions = Arrays.copyOf(conditions, frames.length);
    }
    frames[size] = frame;
    conditions[size++] = condition;
  }

  Condition at(long frame) {
    int found = Arrays.binarySearch(frames, 0, size, frame);
    int entry = found >= 0 ? found : -found - 2;
    return entry < 0 ? Condition.NORMAL : conditions[entry];
  }
}
