package io.fadectl.run.schedule;

import static java.util.Objects.requireNonNull;

import io.fadectl.frames.FrameDigest;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.DeviceMapping;
import io.fadectl.frames.mapping.MappingCost;
import io.fadectl.run.feed.CheckedCopies;
import io.fadectl.run.feed.FrameFeed;
import org.jspecify.annotations.Nullable;

/**
 * Digests the frames that have fallen due, and adds up what their mapping cost. It takes them as
 * they were computed and maps them itself, on another thread than the players'. So it does not slow
 * the players, and a device's digest is compared with frames that no driver has touched.
 */
public final class SequenceDigest {
  /**
   * The digests are null unless all frames of the run were digested.
   *
   * @param sentDigest of the frames after the mapping
   */
  public record Digested(
      @Nullable String digest, @Nullable String sentDigest, @Nullable MappingCost cost) {
    static final Digested PENDING = new Digested(null, null, null);
  }

  private final FrameSequence sequence;
  private final CheckedCopies copies;
  private final int blockFrames;
  private final float[] raw;
  private final FrameDigest digest = new FrameDigest();
  private final @Nullable DeviceMapping mapping;
  private final DeviceMapping.@Nullable Worker worker;
  private final float[] mapped;
  private final FrameDigest sentDigest = new FrameDigest();
  private final RunListener listener;
  private volatile long position;

  /**
   * The mapping is that of the device which plays the sequence, or null to digest only the unmapped
   * frames.
   */
  public SequenceDigest(
      FrameSequence sequence,
      CheckedCopies copies,
      @Nullable DeviceMapping mapping,
      RunListener listener) {
    this.listener = listener;
    this.sequence = sequence;
    this.mapping = mapping;
    this.copies = copies;
    blockFrames = Math.max(sequence.blockFrames(), FrameFeed.longBlockFrames(sequence) / 2);
    raw = new float[blockFrames * sequence.shape().floats()];
    worker = mapping == null || mapping.isIdentity() ? null : mapping.worker();
    int mappedFloats = worker == null ? 0 : requireNonNull(mapping).shape().floats();
    mapped = new float[blockFrames * mappedFloats];
  }

  /**
   * Digests at most one block of the frames before {@code wanted}, and says whether more of them
   * remain.
   */
  public boolean advance(long wanted) {
    long target = Math.min(wanted, sequence.commit(wanted));
    int count = (int) Math.max(0, Math.min(blockFrames, target - position));
    if (count > 0) {
      count = copies.read(position, count, raw);
      digest.update(raw, count * sequence.shape().floats());
      if (worker != null) {
        worker.apply(raw, 0, count, mapped);
        sentDigest.update(mapped, count * requireNonNull(mapping).shape().floats());
      }
    }
    listener.frames(raw, count);
    long reached = position + count;
    position = reached;
    return reached < target;
  }

  /** Call it on the same thread, after the run's last frame. */
  void checkLastFrame() {
    copies.checkLast(raw);
  }

  public long position() {
    return position;
  }

  /** Finishes the digests of a run that had the given number of frames. */
  public Digested close(long frames) {
    MappingCost cost = mapping == null ? null : (worker == null ? mapping.worker() : worker).cost();
    if (position != frames) {
      return new Digested(null, null, cost);
    }
    String plain = digest.finish();
    return new Digested(plain, worker == null ? plain : sentDigest.finish(), cost);
  }
}
