package io.fadectl.run.schedule;

import static java.util.Objects.requireNonNull;

import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.mapping.DeviceMapping;
import io.fadectl.run.feed.CheckedCopies;
import io.fadectl.run.feed.JoinedFrames;
import io.fadectl.run.feed.KeptFrames;
import io.fadectl.time.Times;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Computes a run's digests on a thread of its own, which follows the playing. */
public final class DigestFollower {
  private static final long POLL_NS = 20 * Times.MS;

  /**
   * How long to wait for the digests after the run. They lag if frames are computed more slowly
   * than real time.
   */
  private static final long CATCH_UP_NS = 5 * Times.SECOND;

  private final FrameSequence sequence;
  private final List<Share> shares;
  private final List<SequenceDigest> digests = new ArrayList<>();

  /**
   * The digest of the whole sequence. If the first device plays all of it, this is that device's
   * digest.
   */
  private final SequenceDigest whole;

  private final boolean hasListener;

  private volatile boolean closing;
  private volatile boolean givenUp;
  private @Nullable Thread thread;

  /**
   * What one device, or the sample engine, plays of the sequence.
   *
   * @param mapping null if the frames are played as they are
   * @param kept the frames that were computed for it
   * @param spare a second source of its frames, for the digest alone
   * @param position how many of its frames are known to have been played or missed
   * @param failed whether it has given up, so that its frames have no digest
   */
  public record Share(
      FrameSequence frames,
      @Nullable DeviceMapping mapping,
      KeptFrames kept,
      FrameSource spare,
      LongSupplier position,
      BooleanSupplier failed) {}

  /** Of the whole sequence, and of each share. */
  public record AllDigested(SequenceDigest.Digested whole, List<SequenceDigest.Digested> shares) {
    static AllDigested none(int shares) {
      return new AllDigested(
          SequenceDigest.Digested.PENDING,
          Collections.nCopies(shares, SequenceDigest.Digested.PENDING));
    }
  }

  public DigestFollower(FrameSequence sequence, List<Share> shares, RunListener listener) {
    this.sequence = sequence;
    this.shares = shares;
    hasListener = listener != RunListener.NONE;
    boolean firstHasAll = shares.get(0).frames().equals(sequence);
    for (Share share : shares) {
      RunListener own = firstHasAll && digests.isEmpty() ? listener : RunListener.NONE;
      var copies = new CheckedCopies(share.frames(), share.kept(), share.spare());
      digests.add(new SequenceDigest(share.frames(), copies, share.mapping(), own));
    }
    whole = firstHasAll ? digests.get(0) : digestOfAllShares(listener);
  }

  private SequenceDigest digestOfAllShares(RunListener listener) {
    List<JoinedFrames.Part> parts =
        shares.stream().map(share -> new JoinedFrames.Part(share.frames(), share.kept())).toList();
    var copies = new CheckedCopies(sequence, JoinedFrames.of(sequence, parts), sequence.open());
    return new SequenceDigest(sequence, copies, null, listener);
  }

  public void start(ThreadFailures failures) {
    thread = failures.start("fadectl-digest", this::follow);
  }

  /**
   * Waits for the digests to catch up, once the playing is over. The wait is limited, unless a
   * listener or the verdict needs all frames: then it lasts while the digests make progress.
   */
  public AllDigested close(boolean verdictDependsOnIt) {
    boolean needsAllFrames = hasListener || verdictDependsOnIt;
    closing = true;
    Thread follower = requireNonNull(thread);
    LockSupport.unpark(follower);
    long reached;
    do {
      reached = whole.position();
      Times.join(follower, CATCH_UP_NS);
    } while (needsAllFrames && follower.isAlive() && whole.position() > reached);
    givenUp = true;
    Times.join(follower, Times.SECOND);
    List<SequenceDigest.Digested> results = new ArrayList<>();
    for (int i = 0; i < shares.size(); i++) {
      Share share = shares.get(i);
      results.add(
          digests.get(i).close(share.failed().getAsBoolean() ? -1 : share.position().getAsLong()));
    }
    boolean failed = shares.stream().anyMatch(share -> share.failed().getAsBoolean());
    return new AllDigested(
        whole == digests.get(0) ? results.get(0) : whole.close(failed ? -1 : commitReachedFrames()),
        results);
  }

  private void follow() {
    while (!givenUp) {
      boolean last = closing;
      boolean behind = whole != digests.get(0) && whole.advance(commitReachedFrames());
      for (int i = 0; i < shares.size(); i++) {
        Share share = shares.get(i);
        behind |= digests.get(i).advance(share.position().getAsLong());
        long digestedNs = sequence.times().period().timeNs(whole.position());
        long digested = share.frames().times().period().countBefore(digestedNs);
        share.kept().release(Math.min(digests.get(i).position(), digested));
      }
      if (!behind) {
        if (last) {
          digests.forEach(SequenceDigest::checkLastFrame);
          return;
        }
        LockSupport.parkNanos(POLL_NS);
      }
    }
  }

  /**
   * Commits the frames up to the latest time that any device has reached, and returns their count.
   */
  private long commitReachedFrames() {
    long reachedNs = 0;
    for (Share share : shares) {
      reachedNs =
          Math.max(reachedNs, share.frames().times().period().timeNs(share.position().getAsLong()));
    }
    long reached = sequence.times().period().countBefore(reachedNs);
    return Math.min(reached, sequence.commit(reached));
  }
}
