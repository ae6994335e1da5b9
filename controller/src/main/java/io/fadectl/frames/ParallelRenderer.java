package io.fadectl.frames;

import io.fadectl.InputException;
import io.fadectl.model.Channel;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.kernel.LoopChoice;
import io.fadectl.model.kernel.Renderer;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Computes a channel's frames on one thread or several, which share out the links. The bits do not
 * depend on how many there are.
 */
public final class ParallelRenderer implements FrameSource {
  /** More parts than threads keep all of them busy, as long as parts stay wide. */
  private static final int PARTS_PER_THREAD = 32;

  private static final int LEAST_FLOATS_PER_PART = 4096;

  private final FrameTimes times;
  private final int mostThreads;
  private final Renderer[] parts;

  /** The first link of each part, and then the number of links. */
  private final int[] firstLinks;

  private int threads = 1;

  /** Sets the links up on that many threads, which is also the most that it will use. */
  public ParallelRenderer(Channel channel, FrameTimes times, int mostThreads) {
    requireMemory(channel, Runtime.getRuntime().maxMemory());
    this.times = times;
    int links = channel.links().size();
    int floats = channel.shape().floats();
    this.mostThreads = Math.min(mostThreads, links);
    int worthwhile = Math.min(PARTS_PER_THREAD * mostThreads, floats / LEAST_FLOATS_PER_PART);
    int count = mostThreads == 1 ? 1 : Math.min(links, Math.max(mostThreads, worthwhile));
    firstLinks =
        IntStream.rangeClosed(0, count).map(i -> (int) ((long) i * links / count)).toArray();
    parts = new Renderer[count];
    LoopChoice loops = LoopChoice.forWork(floats / 2, times);
    Workers.run(
        count,
        this.mostThreads,
        i -> parts[i] = new Renderer(channel, firstLinks[i], firstLinks[i + 1], loops));
  }

  /** Refuses at once what would otherwise fail after a long time of collecting garbage. */
  static void requireMemory(Channel channel, long heapBytes) {
    long bytes = Renderer.leastBytes(channel);
    if (bytes > heapBytes) {
      throw new InputException(
          "these links need over %s MiB of memory, and Java may use %s MiB; set, say, JAVA_OPTS=-Xmx%sg, or use fewer links or taps"
              .formatted(bytes >> 20, heapBytes >> 20, 1 + ((2 * bytes) >> 30)));
    }
  }

  /** A thread for each core, as long as each gets enough taps to be worth it. */
  public static int threadsFor(Channel channel) {
    int worthwhile = channel.shape().floats() / 1024;
    return Math.max(1, Math.min(worthwhile, Runtime.getRuntime().availableProcessors()));
  }

  @Override
  public int useThreads(int wanted) {
    threads = Math.min(wanted, mostThreads);
    return threads;
  }

  @Override
  public void render(long firstFrame, int count, float[] out) {
    if (threads == 1) {
      for (Renderer part : parts) {
        part.render(times, firstFrame, count, out);
      }
    } else {
      renderBeside(() -> {}, firstFrame, count, out);
    }
  }

  /** Renders, and has one of its threads do some other work first. */
  public void renderBeside(Runnable other, long firstFrame, int count, float[] out) {
    Workers.run(
        1 + parts.length,
        threads,
        task -> {
          if (task == 0) {
            other.run();
          } else {
            parts[task - 1].render(times, firstFrame, count, out);
          }
        });
  }

  @Override
  public void adjust(int link, LinkAdjustment adjustment) {
    int found = Arrays.binarySearch(firstLinks, link);
    parts[found >= 0 ? found : -found - 2].impose(link, adjustment);
  }
}
