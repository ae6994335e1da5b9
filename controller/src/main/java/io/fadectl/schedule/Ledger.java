package io.fadectl.schedule;

import static java.util.Objects.requireNonNull;

import io.fadectl.fitting.Fit;
import io.fadectl.fitting.FitCost;
import io.fadectl.source.FrameSource;
import io.fadectl.source.Programme;
import io.fadectl.trace.FrameDigest;
import org.jspecify.annotations.Nullable;

/**
 * Digests the frames that have fallen due, and adds up what their fit cost. It computes them a
 * second time, behind the players and on another thread. So it takes none of their time, and a
 * device's digest is held against frames that never went near the wire.
 */
final class Ledger {
  /**
   * What a ledger has made of its frames; null where it has not seen them all.
   *
   * @param sentDigest of the frames after the fit
   */
  record Account(@Nullable String digest, @Nullable String sentDigest, @Nullable FitCost cost) {
    static final Account OPEN = new Account(null, null, null);
  }

  private final Programme programme;
  private final FrameSource source;
  private final float[] raw;
  private final FrameDigest digest = new FrameDigest();
  private final @Nullable Fit fit;
  private final Fit.@Nullable Worker worker;
  private final float[] fitted;
  private final FrameDigest sentDigest = new FrameDigest();
  private final RunListener listener;
  private volatile long position;

  /** A ledger of a device's frames, or without a fit of the whole programme's. */
  Ledger(Programme programme, @Nullable Fit fit, RunListener listener) {
    this.listener = listener;
    this.programme = programme;
    this.fit = fit;
    source = programme.open();
    raw = new float[programme.blockFrames() * programme.floatsPerFrame()];
    worker = fit == null || fit.isIdentity() ? null : fit.worker();
    fitted =
        new float
            [fit == null || worker == null ? 0 : programme.blockFrames() * fit.floatsPerFrame()];
  }

  /** Takes in one block on the way to a frame, and says whether there is more to do. */
  boolean advance(long wanted) {
    long target = Math.min(wanted, programme.commit(wanted));
    int count = (int) Math.max(0, Math.min(programme.blockFrames(), target - position));
    if (count > 0) {
      source.render(position, count, raw);
      digest.update(raw, count * programme.floatsPerFrame());
      if (worker != null) {
        worker.apply(raw, count, fitted);
        sentDigest.update(fitted, count * requireNonNull(fit).floatsPerFrame());
      }
    }
    listener.frames(raw, count);
    long reached = position + count;
    position = reached;
    return reached < target;
  }

  long position() {
    return position;
  }

  /** Closes the account of a run of that many frames. */
  Account close(long frames) {
    FitCost cost = fit == null ? null : (worker == null ? fit.worker() : worker).cost();
    if (position != frames) {
      return new Account(null, null, cost);
    }
    String plain = digest.finish();
    return new Account(plain, worker == null ? plain : sentDigest.finish(), cost);
  }
}
