package io.fadectl.iq;

import io.fadectl.iq.ports.SampleQueue;
import io.fadectl.model.numerics.GaussianNoise;
import io.fadectl.model.numerics.Oscillator;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** The thread that works out the samples of one receiver's antennas from those of its senders. */
final class ReceiverThread {
  /** Keeps the chunks of several links in the L2 cache. */
  private static final int CHUNK_SAMPLES = SampleQueue.CHUNK_SAMPLES / 2;

  private final ParallelFilter filter;
  private final Oscillator oscillator;
  private final List<Optional<GaussianNoise>> noises;
  private final int removedLatency;

  /**
   * How many input samples beyond the limit are read, to make up for the latency that is removed.
   * It is 0 with ZeroMQ, where asking for more could wait for ever.
   */
  private final int lookAhead;

  private final List<SampleQueue> feeds;
  private final List<SampleQueue> results;
  private long samplesWritten;

  /** The number of the next output sample. It begins at minus the filter's latency. */
  private long index;

  /**
   * The feeds are in the order of {@link RadioLinks#into}. There is a noise source and a queue of
   * results for each receiving antenna.
   */
  ReceiverThread(
      RadioLinks wiring,
      Radio radio,
      List<Optional<GaussianNoise>> noises,
      List<SampleQueue> feeds,
      List<SampleQueue> results) {
    this.noises = noises;
    this.feeds = feeds;
    this.results = results;
    filter = new ParallelFilter(wiring, radio, CHUNK_SAMPLES);
    oscillator = new Oscillator(-radio.oscillatorHz(), wiring.sampleRateHz);
    index = -wiring.latency;
    removedLatency = wiring.removesLatency() ? wiring.latency : 0;
    lookAhead = wiring.isEndless() ? 0 : removedLatency;
  }

  /**
   * Runs until every sender has ended, or the limit is reached. One that has ended is silent.
   *
   * @param handsOver whether the senders' ends are only those of this emulation, and the next has
   *     the samples that follow. Silence must then not stand in for those.
   */
  void run(LongSupplier limit, BooleanSupplier handsOver) {

    long taken = 0;
    while (true) {
      int count = next(limit.getAsLong() - taken + lookAhead, handsOver);
      if (count == 0) {
        break;
      }
      taken += count;
      receive(count, limit);
    }
    if (handsOver.getAsBoolean()) {
      return;
    }
    for (float[] input : filter.inputs) {
      Arrays.fill(input, 0);
    }
    long total = Math.min(taken, limit.getAsLong());
    receive(removedLatency, () -> total);
  }

  /**
   * Waits for every sender, takes the same number of samples from each, and returns that number. A
   * sender that has ended gives silence. Returns 0 once all have.
   */
  private int next(long most, BooleanSupplier handsOver) {
    int count = (int) Math.max(0, Math.min(most, CHUNK_SAMPLES));
    boolean any = false;
    for (int i = 0; i < feeds.size() && count > 0; i++) {
      int there = feeds.get(i).awaitSamples();
      if (there == 0 && handsOver.getAsBoolean()) {
        return 0;
      }
      count = there > 0 ? Math.min(count, there) : count;
      any |= there > 0;
    }
    for (int i = 0; i < feeds.size() && any; i++) {
      if (feeds.get(i).awaitSamples() > 0) {
        feeds.get(i).take(filter.inputs[i], count);
      } else {
        Arrays.fill(filter.inputs[i], 0, 2 * count, 0);
      }
    }
    return any ? count : 0;
  }

  /**
   * Filters count samples, and queues the result. The limit is read only after filtering, since the
   * run's end may become known while the filter waits for taps.
   */
  private void receive(int count, LongSupplier limit) {
    long first = index;
    index += count;
    float[][] outputs =
        filter.receive(
            count,
            (antenna, samples) -> {
              oscillator.shift(first, count, samples);
              noises.get(antenna).ifPresent(noise -> noise.add(first, count, samples));
            });
    int early = removedLatency == 0 ? 0 : (int) Math.max(0, Math.min(count, -first));
    int length = (int) Math.max(0, Math.min(limit.getAsLong() - samplesWritten, count - early));
    samplesWritten += length;
    boolean wanted = false;
    for (int antenna = 0; antenna < outputs.length; antenna++) {
      wanted |= results.get(antenna).put(outputs[antenna], early, length);
    }
    if (!wanted) {
      feeds.forEach(SampleQueue::close);
    }
  }
}
