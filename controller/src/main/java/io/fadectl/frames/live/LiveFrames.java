package io.fadectl.frames.live;

import io.fadectl.frames.DerivedFrames;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.ScaledLinks;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.time.Period;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The frames of a run: a channel with the actions of an {@link ActionLog} applied. It may cover
 * only a part of the channel, that is, some of its links at a rate of their own. A "log frame" is
 * an index at the whole channel's rate, in which the log counts.
 */
final class LiveFrames implements DerivedFrames {
  private final ActionLog actionLog;
  private final FrameSequence part;
  private final List<Integer> positions;
  private final Period logPeriod;
  private final Period period;

  /** A warm-up may read beyond the end, where stored frames have only their last one to give. */
  private final long lastFrame;

  /** The positions are those of the part's links in the whole channel. */
  LiveFrames(ActionLog actionLog, FrameSequence part, List<Integer> positions) {
    this.actionLog = actionLog;
    this.part = part;
    this.positions = positions;
    logPeriod = actionLog.original().times().period();
    period = part.times().period();
    lastFrame = part.profile().isPresent() ? Long.MAX_VALUE : part.times().count() - 1;
  }

  @Override
  public FrameSequence base() {
    return part;
  }

  @Override
  public Optional<Origin> origin() {
    return part.origin();
  }

  @Override
  public FrameTimes times() {
    return new FrameTimes(part.times().startNs(), period, ownCount(actionLog.mostFrames()));
  }

  @Override
  public FrameSource open() {
    return new Source();
  }

  @Override
  public FrameSequence select(List<Integer> chosen, Period ownPeriod) {
    return new LiveFrames(
        actionLog, part.select(chosen, ownPeriod), chosen.stream().map(positions::get).toList());
  }

  @Override
  public long channelTimeNs(long frame) {
    return part.times().timeNs(channelFrame(actionLog.rangeAt(logFrame(frame)), frame));
  }

  @Override
  public FrameSequence original() {
    return part;
  }

  @Override
  public LinkAdjustment liveAdjustment(int link, long frame) {
    return actionLog.adjustment(positions.get(link), logFrame(frame));
  }

  @Override
  public boolean isOpenEnded() {
    return actionLog.isOpenEnded();
  }

  @Override
  public long commit(long frames) {
    return ownCount(actionLog.commit(frames <= 0 ? 0 : logFrame(frames - 1) + 1));
  }

  private long ownCount(long logFrames) {
    return logFrames == actionLog.original().times().count()
        ? part.times().count()
        : period.countBefore(logPeriod.timeNs(logFrames));
  }

  private long logFrame(long frame) {
    return period.equals(logPeriod) ? frame : logPeriod.indexAt(period.timeNs(frame));
  }

  /** The index in the part of the frame that the run plays at the given index. */
  private long channelFrame(ActionLog.CursorRange range, long frame) {
    long logFrame = logFrame(frame);
    long shown = actionLog.channelFrame(range.cursor(), logFrame);
    if (period.equals(logPeriod)) {
      return Math.min(shown, lastFrame);
    }
    long withinNs =
        range.cursor().playing() ? period.timeNs(frame) - logPeriod.timeNs(logFrame) : 0;
    long index = period.indexAt(logPeriod.timeNs(shown) + withinNs);
    return Math.min(Math.max(index, part.times().firstFrom(0)), lastFrame);
  }

  private final class Source implements FrameSource {
    private final FrameSource original =
        part.profile().isPresent() ? part.open() : new ScaledLinks(part.open(), shape());
    private final LinkAdjustment[] adjustments = new LinkAdjustment[positions.size()];
    private final int width = shape().floats();
    private float[] scratch = new float[0];
    private ActionLog.CursorRange range = actionLog.rangeAt(0);
    private int revision = -1;

    /** As many as it was allowed; 0 if it was never given any, and so is not a player's. */
    private int threads;

    private long lastShown;

    Source() {
      Arrays.fill(adjustments, LinkAdjustment.NORMAL);
    }

    @Override
    public int useThreads(int wanted) {
      threads = original.useThreads(wanted);
      return threads;
    }

    /** Renders frames that are also consecutive in the channel with a single call. */
    @Override
    public void render(long firstFrame, int count, float[] out) {
      for (int done = 0, length; done < count; done += length) {
        long frame = firstFrame + done;
        moveTo(logFrame(frame));
        long shown = channelFrame(range, frame);
        int step = range.cursor().playing() ? 1 : 0;
        length = 1;
        while (done + length < count
            && logFrame(frame + length) < range.to()
            && channelFrame(range, frame + length) == shown + (long) step * length) {
          length++;
        }
        int distinct = step == 0 ? 1 : length;
        if (done == 0) {
          renderOriginal(shown, distinct, out);
        } else {
          scratch = scratch.length < distinct * width ? new float[out.length] : scratch;
          renderOriginal(shown, distinct, scratch);
          System.arraycopy(scratch, 0, out, done * width, distinct * width);
        }
        for (int repeated = distinct; repeated < length; repeated++) {
          System.arraycopy(out, done * width, out, (done + repeated) * width, width);
        }
      }
    }

    /** After a seek, or at a loop's end, every link starts anew, which is worth all the cores. */
    private void renderOriginal(long shown, int count, float[] out) {
      boolean jumps = threads > 0 && (shown < lastShown || shown > lastShown + 1);
      if (jumps) {
        original.useThreads(Integer.MAX_VALUE);
      }
      original.render(shown, count, out);
      if (jumps) {
        original.useThreads(threads);
      }
      lastShown = shown + count - 1;
    }

    private void moveTo(long logFrame) {
      int latest = actionLog.revision();
      if (latest == revision && logFrame >= range.from() && logFrame < range.to()) {
        return;
      }
      revision = latest;
      range = actionLog.rangeAt(logFrame);
      for (int link = 0; link < adjustments.length; link++) {
        LinkAdjustment adjustment = actionLog.adjustment(positions.get(link), logFrame);
        if (!adjustment.equals(adjustments[link])) {
          adjustments[link] = adjustment;
          original.adjust(link, adjustment);
        }
      }
    }
  }
}
