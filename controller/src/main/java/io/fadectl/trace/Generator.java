package io.fadectl.trace;

import io.fadectl.Futures;
import io.fadectl.channel.Channel;
import io.fadectl.channel.FrameTimes;
import io.fadectl.channel.Renderer;
import io.fadectl.profile.Profile;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Computes a profile's taps into a file, a block at a time, so memory does not grow with time. */
public final class Generator {
  /** One thread's block stays in its cache; threads share a larger one, to meet less often. */
  private static final int FLOATS_PER_BLOCK = 1 << 16;

  private static final int FLOATS_PER_SHARED_BLOCK = 1 << 21;

  /** A wide channel's filters leave the cache between blocks, so its blocks must be this long. */
  private static final int LEAST_FRAMES = 64;

  private static final int MOST_FLOATS = 1 << 25;

  private Generator() {}

  /** A thread for each core, as long as each gets enough taps to be worth it. */
  public static int threadsFor(Profile profile) {
    int worthwhile = profile.channel().floatsPerFrame() / 1024;
    return Math.max(1, Math.min(worthwhile, Runtime.getRuntime().availableProcessors()));
  }

  /** The bits do not depend on the number of threads, which share out the links. */
  public static void write(Profile profile, TapsFormat format, Path path, int threads) {
    Channel channel = profile.channel();
    FrameTimes times = profile.times();
    int parts = Math.min(threads, channel.links().size());
    int width = channel.floatsPerFrame();
    int wanted =
        Math.max(LEAST_FRAMES, (parts == 1 ? FLOATS_PER_BLOCK : FLOATS_PER_SHARED_BLOCK) / width);
    int block = (int) Math.min(times.count(), Math.min(wanted, Math.max(1, MOST_FLOATS / width)));
    ExecutorService pool = Executors.newFixedThreadPool(parts);
    try (TapsFormat.Writer writer = format.open(path, profile)) {
      Renderer[] renderers = new Renderer[parts];
      long links = channel.links().size();
      inParallel(
          pool,
          parts,
          i ->
              renderers[i] =
                  channel.renderer((int) (i * links / parts), (int) ((i + 1) * links / parts)));
      float[] frames = new float[block * width];
      for (long next = 0; next < times.count(); next += block) {
        long first = next;
        int count = (int) Math.min(block, times.count() - first);
        inParallel(pool, parts, i -> renderers[i].render(times, first, count, frames));
        writer.write(first, count, frames);
      }
      writer.commit();
    } finally {
      pool.shutdown();
    }
  }

  /** The calling thread takes the first part itself. */
  private static void inParallel(Executor pool, int parts, IntConsumer work) {
    List<CompletableFuture<Void>> others =
        IntStream.range(1, parts)
            .mapToObj(i -> CompletableFuture.runAsync(() -> work.accept(i), pool))
            .toList();
    work.accept(0);
    Futures.joinAll(others);
  }
}
