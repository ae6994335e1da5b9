package io.fadectl.iq;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.fadectl.frames.Workers;
import io.fadectl.iq.filter.ReceiverFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Filters all that one radio hears. One part has its senders' first antennas, another their second
 * ones, and so on. Threads share the parts, which are then added in that order, so the number of
 * cores changes no bit. One thread calls it.
 */
final class ParallelFilter {
  /** The outputs have an array for each receiving antenna. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Part(
      ReceiverFilter filter, List<BulkDelay> delays, float[][] inputs, float[][] outputs) {
    void filter(int count) {
      for (int i = 0; i < inputs.length; i++) {
        delays.get(i).apply(inputs[i], count);
      }
      filter.receive(inputs, count, outputs);
    }
  }

  /**
   * The last step for each antenna's samples, such as adding noise. Any of the threads may call it.
   */
  interface Finish {
    void apply(int antenna, float[] samples);
  }

  /** For the caller to fill, in the order of {@link RadioLinks#into}. */
  final float[][] inputs;

  private final List<Part> parts = new ArrayList<>();
  private final int threads;

  ParallelFilter(RadioLinks wiring, Radio radio, int chunkSamples) {
    // Live radios and their sockets need a core, and taking turns with them costs more than it
    // gains.
    int cores = Runtime.getRuntime().availableProcessors();
    threads = wiring.isEndless() ? Math.max(1, cores - 1) : cores;
    List<Feed> feeds = wiring.into(radio);
    inputs = new float[feeds.size()][2 * chunkSamples];
    for (List<Integer> members :
        IntStream.range(0, feeds.size())
            .boxed()
            .collect(groupingBy(i -> feeds.get(i).sender().index(), TreeMap::new, toList()))
            .values()) {
      List<Feed> own = members.stream().map(feeds::get).toList();
      parts.add(
          new Part(
              wiring.filter(own),
              own.stream().map(feed -> new BulkDelay((int) feed.bulkSamples())).toList(),
              members.stream().map(i -> inputs[i]).toArray(float[][]::new),
              new float[radio.out().size()][2 * chunkSamples]));
    }
  }

  /**
   * Filters count samples of the inputs, and returns each antenna's output, which the next call
   * overwrites.
   */
  float[][] receive(int count, Finish finish) {
    Workers.run(
        parts.size(), Math.min(threads, parts.size()), part -> parts.get(part).filter(count));
    float[][] sums = parts.get(0).outputs();
    Workers.run(
        sums.length,
        Math.min(threads, sums.length),
        antenna -> {
          for (Part part : parts.subList(1, parts.size())) {
            add(part.outputs()[antenna], sums[antenna], 2 * count);
          }
          finish.apply(antenna, sums[antenna]);
        });
    return sums;
  }

  private static void add(float[] values, float[] sums, int length) {
    for (int i = 0; i < length; i++) {
      sums[i] += values[i];
    }
  }
}
