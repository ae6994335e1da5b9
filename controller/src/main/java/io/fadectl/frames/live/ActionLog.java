package io.fadectl.frames.live;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fadectl.InputException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.Reciprocity;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.LinkChange;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.LinkTargets;
import io.fadectl.profile.Profile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The live actions of a run. From them follow, for each frame of the run, the frame of the channel
 * that it plays and the adjustments of its links. Thread-safe.
 *
 * <p>Actions are only appended, and each takes effect after the last {@linkplain
 * FrameSequence#commit committed} frame. So a frame that has been played never changes, and the
 * list of actions reproduces the run.
 */
public final class ActionLog {
  /**
   * The run's frame {@code runFrame} plays {@code channelFrame}. From there the channel either
   * plays on or stays paused.
   */
  record Cursor(long runFrame, long channelFrame, boolean playing) {}

  /** The run's frames [from, to), between which no action falls. */
  record CursorRange(long from, long to, Cursor cursor) {}

  /**
   * Actions are never discarded, so these two limits bound a run's memory. The second counts an
   * adjustment once for each link that it affects.
   */
  private static final int MAX_ACTIONS = 1 << 20;

  private static final int MAX_LINK_CHANGES = 1 << 24;

  private final FrameSequence original;
  private final FrameTimes times;
  private final Optional<Loop> loop;

  private final long mostFrames;
  private final NavigableMap<Long, Cursor> cursors = new TreeMap<>();
  private final AdjustmentHistory[] histories;
  private final List<Action.Taken> taken = new ArrayList<>();
  private final Optional<LinkTargets> targets;
  private long linkChanges;
  private long committed;
  private long stopFrame = Long.MAX_VALUE;
  private volatile int revision;

  /** If the run is not steerable, it takes no actions, and its length is known from the start. */
  public ActionLog(FrameSequence original, Optional<Loop> loop, boolean steerable) {
    this(original, loop, steerable ? Optional.of(Reciprocity.targets(original)) : Optional.empty());
  }

  /** Without targets, it is not steerable. */
  public ActionLog(FrameSequence original, Optional<Loop> loop, Optional<LinkTargets> targets) {
    this.original = original;
    this.loop = loop;
    this.targets = targets;
    times = original.times();
    mostFrames =
        loop.isEmpty() && targets.isEmpty()
            ? times.count()
            : times.period().countBefore(loop.map(Loop::durationNs).orElse(Profile.MAX_TIME_NS));
    histories =
        Stream.generate(AdjustmentHistory::new)
            .limit(original.links().size())
            .toArray(AdjustmentHistory[]::new);

    cursors.put(0L, new Cursor(0, 0, true));
  }

  public FrameSequence original() {
    return original;
  }

  public Optional<Loop> loop() {
    return loop;
  }

  public boolean isSteerable() {
    return targets.isPresent();
  }

  /** The run's frames. */
  public FrameSequence sequence() {
    return new LiveFrames(this, original, IntStream.range(0, histories.length).boxed().toList());
  }

  /**
   * Takes an action at the first uncommitted frame, or at the given frame if that is later.
   *
   * @throws InputException if the action is invalid; nothing has then changed
   * @throws IllegalStateException if the run takes no actions, or no more
   */
  public synchronized Action.Taken take(Action action, long notBeforeFrame) {
    if (!isSteerable()) {
      throw new IllegalStateException("a bench that plays exported files cannot be changed live");
    }
    long frame = firstUncommitted(notBeforeFrame);
    if (isComplete(notBeforeFrame)) {
      throw new IllegalStateException("the run has sent its last frame");
    }
    if (taken.size() >= MAX_ACTIONS || linkChanges >= MAX_LINK_CHANGES) {
      throw new IllegalStateException(
          "the run has taken as many changes as it can keep; start another");
    }
    Cursor cursor = cursors.lastEntry().getValue();
    if (action instanceof Action.Adjust adjust) {
      adjustLinks(adjust, frame);
    } else {
      cursor = after(action, cursor, frame);
    }
    cursors.put(frame, cursor);
    taken.add(new Action.Taken(frame, times.timeNs(channelFrame(cursor, frame)), action));
    revision = taken.size();
    return taken.get(taken.size() - 1);
  }

  /**
   * Ends a steerable run at the first uncommitted frame, or at the given frame if that is later.
   * Returns the run's length in frames.
   */
  public synchronized long end(long notBeforeFrame) {
    stopFrame = Math.min(endFrame(), firstUncommitted(notBeforeFrame));
    return stopFrame;
  }

  /** Whether no frame is left for an action, from the given one on. */
  public synchronized boolean isComplete(long notBeforeFrame) {
    return firstUncommitted(notBeforeFrame) >= endFrame();
  }

  /** The actions so far, without the first {@code skip} of them. */
  public synchronized List<Action.Taken> taken(int skip) {
    return List.copyOf(taken.subList(skip, taken.size()));
  }

  /** Whether the channel is paused after the latest action. */
  public synchronized boolean isPaused() {
    return !cursors.lastEntry().getValue().playing();
  }

  /** Whether the channel moves on during a frame of the run. */
  public boolean isPlaying(long frame) {
    return rangeAt(frame).cursor().playing();
  }

  /** The next frame at which an action takes effect, of those taken so far. */
  public OptionalLong nextActionAfter(long frame) {
    long next = rangeAt(frame).to();
    return next == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(next);
  }

  public synchronized LinkAdjustment adjustment(int link, long frame) {
    return histories[link].at(frame);
  }

  public long channelTimeNs(long frame) {
    return times.timeNs(channelFrame(rangeAt(frame).cursor(), frame));
  }

  long mostFrames() {
    return mostFrames;
  }

  boolean isOpenEnded() {
    return mostFrames > times.count()
        && (loop.isEmpty() || loop.get().durationNs() == Profile.MAX_TIME_NS);
  }

  /** See {@link FrameSequence#commit}. */
  synchronized long commit(long frames) {
    committed = Math.max(committed, frames);
    return committed >= endFrame() ? endFrame() : mostFrames;
  }

  /** Grows with each action, so a reader knows when its range is out of date. */
  int revision() {
    return revision;
  }

  synchronized CursorRange rangeAt(long frame) {
    Map.Entry<Long, Cursor> entry = requireNonNull(cursors.floorEntry(frame));
    return new CursorRange(
        entry.getKey(),
        requireNonNullElse(cursors.higherKey(frame), Long.MAX_VALUE),
        entry.getValue());
  }

  /** Negative before the channel's start, where a seek may lead. */
  long channelFrame(Cursor cursor, long frame) {
    return looped(cursor.channelFrame() + (cursor.playing() ? frame - cursor.runFrame() : 0));
  }

  private long firstUncommitted(long notBeforeFrame) {
    return Math.max(Math.max(committed, notBeforeFrame), cursors.lastKey());
  }

  private long looped(long channelFrame) {
    if (channelFrame < times.count() || loop.isEmpty()) {
      return channelFrame;
    }
    long from = loop.get().fromFrame();
    return from + (channelFrame - from) % (times.count() - from);
  }

  /** Where the run ends if nothing more is done to it. */
  private long endFrame() {
    Cursor last = requireNonNull(cursors.get(cursors.lastKey()));
    long limit = Math.min(stopFrame, mostFrames);
    return loop.isPresent() || !last.playing()
        ? limit
        : Math.min(limit, last.runFrame() + times.count() - last.channelFrame());
  }

  private Cursor after(Action action, Cursor before, long frame) {
    long shown = channelFrame(before, frame);
    if (action instanceof Action.Seek seek) {
      long target = times.firstFrom(Math.max(0, Math.min(seek.timeNs(), Profile.MAX_TIME_NS)));
      return new Cursor(frame, within(target, seek.timeNs() >= 0), before.playing());
    }
    if (action instanceof Action.Step step) {
      boolean valid = step.frames() > 0 && step.frames() < mostFrames;
      return new Cursor(frame, within(looped(shown + step.frames()), valid), false);
    }
    boolean play = !((Action.SetPaused) action).paused();
    if (play == before.playing()) {
      return before;
    }
    // Resume at the frame after the one that was repeated during the pause.
    return new Cursor(frame, play && frame > before.runFrame() ? shown + 1 : shown, play);
  }

  private long within(long channelFrame, boolean valid) {
    boolean stored = original.profile().isEmpty();
    if (!valid || channelFrame >= times.count() || (stored && channelFrame < 0)) {
      throw new InputException(
          "the seek or step leads outside the channel, which "
              + (stored ? "begins at " + Quantity.formatNs(times.startNs()) + " and " : "")
              + "ends at "
              + Quantity.formatNs(times.endNs()));
    }
    return channelFrame;
  }

  private void adjustLinks(Action.Adjust adjust, long frame) {
    LinkTargets links = targets.orElseThrow();
    Double lossDb = adjust.change().lossDb();
    if (lossDb != null
        && !(lossDb >= LinkChange.LEAST_LOSS_DB && lossDb <= LinkChange.MOST_LOSS_DB)) {
      throw new InputException("a loss of " + lossDb + " dB is out of range; use -100 to 300 dB");
    }
    List<Integer> chosen =
        adjust.isNode() ? links.touching(adjust.target()) : links.matching(adjust.target());
    links.check(chosen, adjust.change());
    Map<LinkAdjustment, LinkAdjustment> shared = new HashMap<>();
    for (int link : chosen) {
      histories[link].add(
          frame, shared.computeIfAbsent(adjustment(link, frame), adjust.change()::applyTo));
    }
    linkChanges += chosen.size();
  }
}
