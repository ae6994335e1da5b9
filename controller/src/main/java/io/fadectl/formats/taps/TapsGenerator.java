package io.fadectl.formats.taps;

import io.fadectl.Futures;
import io.fadectl.frames.FrameSequence.BlockConsumer;
import io.fadectl.model.Channel;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.kernel.Renderer;
import io.fadectl.profile.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Computes a profile's taps on several threads, a block at a time, so memory does not grow with
 * time.
 */
public final class TapsGenerator implements AutoCloseable {
  /**
   * One thread's block stays in its cache; several threads share a larger one, so that they
   * synchronise less often.
   */
  private static final int FLOATS_PER_BLOCK = 1 << 16;

  private static final int FLOATS_PER_SHARED_BLOCK = 1 << 21;

  /** A wide channel's filters leave the cache between blocks, so its blocks must be this long. */
  private static final int LEAST_FRAMES = 64;

  private static final int LEAST_SHARED_FRAMES = 128;

  private static final int MOST_FLOATS = 1 << 26;

  /** More parts than threads keep all of them busy while one writes, as long as parts stay wide. */
  private static final int PARTS_PER_THREAD = 8;

  private static final int LEAST_FLOATS_PER_PART = 4096;

  private final FrameTimes times;
  private final int threads;
  private final int blockFrames;
  private final float[][] buffers;
  private final Renderer[] renderers;
  private final ExecutorService pool;

  /** Sets the links up, with at most that many threads. */
  public TapsGenerator(Profile profile, int mostThreads) {
    Channel channel = profile.channel();
    long links = channel.links().size();
    int width = channel.shape().floats();
    times = profile.times();
    threads = (int) Math.min(mostThreads, links);
    int wanted =
        threads == 1
            ? Math.max(LEAST_FRAMES, FLOATS_PER_BLOCK / width)
            : Math.max(LEAST_SHARED_FRAMES, FLOATS_PER_SHARED_BLOCK / width);
    blockFrames = (int) Math.min(times.count(), Math.min(wanted, Math.max(1, MOST_FLOATS / width)));
    buffers = new float[Math.min(2, threads)][blockFrames * width];
    int worthwhile = Math.min(PARTS_PER_THREAD * threads, width / LEAST_FLOATS_PER_PART);
    int parts = threads == 1 ? 1 : (int) Math.min(links, Math.max(threads, worthwhile));
    renderers = new Renderer[parts];
    pool = Executors.newFixedThreadPool(threads);
    runAll(
        IntStream.range(0, parts)
            .<Runnable>mapToObj(
                i ->
                    () ->
                        renderers[i] =
                            new Renderer(
                                channel,
                                (int) (i * links / parts),
                                (int) ((i + 1) * links / parts)))
            .toList());
  }

  /** A thread for each core, as long as each gets enough taps to be worth it. */
  public static int threadsFor(Profile profile) {
    int worthwhile = profile.channel().shape().floats() / 1024;
    return Math.max(1, Math.min(worthwhile, Runtime.getRuntime().availableProcessors()));
  }

  /** The bits do not depend on the number of threads, which share out the links and the writing. */
  public static void forEachBlock(Profile profile, int threads, BlockConsumer consumer) {
    try (var generator = new TapsGenerator(profile, threads)) {
      generator.generate(0, profile.times().count(), consumer);
    }
  }

  public int blockFrames() {
    return blockFrames;
  }

  /** Hands count frames over, in order and a block at a time, on any of the threads. */
  public void generate(long firstFrame, long count, BlockConsumer consumer) {
    List<Runnable> tasks = new ArrayList<>();
    int buffer = 0;
    for (long next = firstFrame; next < firstFrame + count; next += blockFrames) {
      long first = next;
      int length = (int) Math.min(blockFrames, firstFrame + count - first);
      float[] frames = buffers[buffer];
      buffer = (buffer + 1) % buffers.length;
      Stream.of(renderers)
          .forEach(renderer -> tasks.add(() -> renderer.render(times, first, length, frames)));
      runAll(tasks);
      // This block is handed over while the next is computed.
      tasks.clear();
      tasks.add(() -> consumer.accept(first, length, frames));
    }
    runAll(tasks);
  }

  @Override
  public void close() {
    pool.shutdown();
  }

  /** Each thread, the caller's among them, takes the next task until none is left. */
  private void runAll(List<Runnable> tasks) {
    var next = new AtomicInteger();
    Runnable work =
        () -> {
          for (int i = next.getAndIncrement(); i < tasks.size(); i = next.getAndIncrement()) {
            tasks.get(i).run();
          }
        };
    List<CompletableFuture<Void>> others =
        IntStream.range(1, threads).mapToObj(i -> CompletableFuture.runAsync(work, pool)).toList();
    work.run();
    Futures.joinAll(others);
  }
}
