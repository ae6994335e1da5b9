package io.fadectl.run.schedule;

import io.fadectl.time.Times;
import org.jspecify.annotations.Nullable;

/**
 * Memory for making devices safe once the user's test has filled the heap that it shares with us. A
 * test that is still allocating takes whatever is freed, so it is given up piece by piece.
 * Thread-safe.
 */
public final class MemoryReserve {
  /** A collector allocates in regions of up to a thousandth of the heap, so less might not help. */
  private static final int PIECE_BYTES =
      (int) Math.max(1 << 20, Math.min(32 << 20, Runtime.getRuntime().maxMemory() >> 10));

  private static final long PAUSE_NS = 10 * Times.SECOND;
  private static final @Nullable Object[] PIECES = new Object[4];
  private static long nextReleaseNs = System.nanoTime();

  private MemoryReserve() {}

  /** As far as there is room. */
  public static synchronized void fill() {
    try {
      for (int i = 0; i < PIECES.length; i++) {
        PIECES[i] = PIECES[i] == null ? new byte[PIECE_BYTES] : PIECES[i];
      }
    } catch (OutOfMemoryError full) {
      releaseAll();
    }
  }

  /** For when the user's test has stopped. */
  public static synchronized void releaseAll() {
    for (int i = 0; i < PIECES.length; i++) {
      PIECES[i] = null;
    }
  }

  /** Gives up a piece, unless it has just done so. The first is kept for {@link #releaseAll}. */
  static synchronized void releaseSome() {
    for (int i = 1; i < PIECES.length && System.nanoTime() - nextReleaseNs >= 0; i++) {
      nextReleaseNs = PIECES[i] == null ? nextReleaseNs : System.nanoTime() + PAUSE_NS;
      PIECES[i] = null;
    }
  }
}
