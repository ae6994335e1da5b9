package io.fadectl.run.feed;

import io.fadectl.InputException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import java.util.Arrays;

/**
 * Gives the digests the frames that were kept, in order. A source of its own computes those that
 * were not, and also the first, the last and a small share of the others, which must then be the
 * same. One thread at a time.
 */
public final class CheckedCopies {
  private static final int LEAST_FRAMES_APART = 16;

  /** A frame out of order takes some 5 µs a tap, so the check takes about a fiftieth of a core. */
  private static final long NS_APART_PER_TAP = 250_000;

  private final FrameSequence sequence;
  private final KeptFrames kept;
  private final FrameSource source;
  private final int floats;
  private final long framesApart;
  private final float[] anew;
  private long nextChecked;

  /** The last frame that was read, if it was kept and not checked, and otherwise -1. */
  private long uncheckedLast = -1;

  private int uncheckedLastAt;

  /** The source has the sequence's frames, and shares no state with the one that they came from. */
  public CheckedCopies(FrameSequence sequence, KeptFrames kept, FrameSource source) {
    this.sequence = sequence;
    this.kept = kept;
    this.source = source;
    floats = sequence.shape().floats();
    framesApart =
        Math.max(
            LEAST_FRAMES_APART, sequence.times().period().indexAt(NS_APART_PER_TAP * floats / 2));
    anew = new float[floats];
  }

  /** Writes some of the frames [first, first + most) to the start of out, and returns how many. */
  public int read(long first, int most, float[] out) {
    int count = 0;
    // Copies come a few at a time, to stay in the cache.
    while (count < Math.min(most, sequence.blockFrames())
        && kept.copy(first + count, out, count * floats)) {
      count++;
    }
    if (count == 0) {
      for (count = 1; count < most && !kept.copy(first + count, anew, 0); ) {
        count++;
      }
      source.render(first, count, out);
      uncheckedLast = -1;
      return count;
    }
    for (nextChecked = Math.max(nextChecked, first);
        nextChecked < first + count;
        nextChecked += framesApart) {
      check(nextChecked, out, (int) (nextChecked - first) * floats);
    }
    uncheckedLast = nextChecked - framesApart == first + count - 1 ? -1 : first + count - 1;
    uncheckedLastAt = (count - 1) * floats;
    return count;
  }

  /** Checks the last frame that was read, which the array still holds. */
  public void checkLast(float[] out) {
    if (uncheckedLast >= 0) {
      check(uncheckedLast, out, uncheckedLastAt);
    }
  }

  private void check(long frame, float[] frames, int at) {
    source.render(frame, 1, anew);
    int differing = Arrays.mismatch(anew, 0, floats, frames, at, at + floats);
    if (differing < 0) {
      return;
    }
    String place =
        "link %s in frame %s"
            .formatted(
                sequence.links().get(differing / sequence.shape().floatsPerRow()).name(), frame);
    throw sequence.profile().isPresent()
        ? new IllegalStateException(place + " came out differently when it was computed again")
        : new InputException(place + " changed while it was being played").at(sequence.name());
  }
}
