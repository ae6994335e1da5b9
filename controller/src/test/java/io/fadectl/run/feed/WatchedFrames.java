package io.fadectl.run.feed;

import io.fadectl.frames.DerivedFrames;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.time.Period;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/** A sequence whose sources tell of each call, after it. They pretend to have up to 8 threads. */
public record WatchedFrames(FrameSequence base, Watcher watcher, AtomicInteger sources)
    implements DerivedFrames {
  /** The sources are counted from 0, in the order in which they were opened. */
  @SuppressWarnings("ArrayRecordComponent") // calls are never compared
  public record Call(int source, long first, int count, int threads, float[] out) {}

  public interface Watcher {
    void rendered(Call call);
  }

  public WatchedFrames(FrameSequence base, Watcher watcher) {
    this(base, watcher, new AtomicInteger());
  }

  @Override
  public Optional<Origin> origin() {
    return base.origin();
  }

  @Override
  public FrameTimes times() {
    return base.times();
  }

  @Override
  public FrameSequence select(List<Integer> positions, Period period) {
    return new WatchedFrames(base.select(positions, period), watcher, sources);
  }

  @Override
  public FrameSource open() {
    FrameSource source = base.open();
    int index = sources.getAndIncrement();
    return new FrameSource() {
      private int threads = 1;

      @Override
      public void render(long firstFrame, int count, float[] out) {
        source.render(firstFrame, count, out);
        watcher.rendered(new Call(index, firstFrame, count, threads, out));
      }

      @Override
      public void adjust(int link, LinkAdjustment adjustment) {
        source.adjust(link, adjustment);
      }

      @Override
      public int useThreads(int wanted) {
        threads = Math.min(8, wanted);
        return threads;
      }
    };
  }
}
