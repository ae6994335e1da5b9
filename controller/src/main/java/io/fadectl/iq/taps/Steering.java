package io.fadectl.iq.taps;

import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.time.Period;
import java.util.OptionalLong;

/** What live actions make of one link. Times are in nanoseconds since sample 0. */
interface Steering {
  /**
   * What holds until the next action, at endNs.
   *
   * @param channelNs while playing, what is added to the time since sample 0 to give the channel
   *     time; while paused, the channel time
   */
  record InForce(long endNs, long channelNs, boolean playing, LinkAdjustment adjustment) {
    long channelNs(long elapsedNs) {
      return playing ? channelNs + elapsedNs : channelNs;
    }
  }

  /** What holds at fromNs. Any action that is taken later has its effect after toNs. */
  InForce commit(long fromNs, long toNs);

  /** The adjustment at a time, as far as it is known. It commits nothing. */
  LinkAdjustment adjustment(long elapsedNs);

  /** Frames whose adjustments, if they have any, are already in them. */
  static Steering none(FrameSequence frames, int link) {
    FrameTimes times = frames.times();
    var whole = new InForce(Long.MAX_VALUE, times.startNs(), true, LinkAdjustment.NORMAL);
    return new Steering() {
      @Override
      public InForce commit(long fromNs, long toNs) {
        return whole;
      }

      @Override
      public LinkAdjustment adjustment(long elapsedNs) {
        return frames.liveAdjustment(
            link, Math.min(times.count() - 1, times.period().indexAt(elapsedNs)));
      }
    };
  }

  /** Follows a log, whose run began offsetNs before sample 0. */
  static Steering of(ActionLog log, int link, long offsetNs) {
    FrameSequence run = log.sequence();
    Period period = log.original().times().period();
    return new Steering() {
      @Override
      public LinkAdjustment adjustment(long elapsedNs) {
        return log.adjustment(link, period.indexAt(offsetNs + elapsedNs));
      }

      @Override
      public InForce commit(long fromNs, long toNs) {
        run.commit(period.indexAt(offsetNs + toNs) + 1);
        long frame = period.indexAt(offsetNs + fromNs);
        OptionalLong next = log.nextActionAfter(frame);
        boolean playing = log.isPlaying(frame);
        return new InForce(
            next.isPresent() ? period.timeNs(next.getAsLong()) - offsetNs : Long.MAX_VALUE,
            log.channelTimeNs(frame) + (playing ? offsetNs - period.timeNs(frame) : 0),
            playing,
            log.adjustment(link, frame));
      }
    };
  }
}
