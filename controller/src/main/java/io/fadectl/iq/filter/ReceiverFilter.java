package io.fadectl.iq.filter;

import io.fadectl.iq.taps.TapSegments;
import java.util.List;

/**
 * What a receiver's antennas pick up from some inputs: y_r[n] = Σ_s Σ_l h_rsl(n / fs) · x_s(n −
 * d_sl), over the inputs s and their taps l. One thread at a time.
 *
 * <p>Weights are worked out anew at anchors that depend on the taps and the sample's index alone,
 * so the output has the same bits however the input is cut.
 */
public final class ReceiverFilter {
  public static final int MAX_DELAY_SAMPLES = 1 << 20;

  /** A sending antenna, and those of its pairs that have these delays. */
  public record Input(List<Double> delaysSamples, List<Pair> pairs) {}

  /** The taps from an input to one of the receiver's antennas, which are counted from 0. */
  public record Pair(TapSegments taps, int antenna) {}

  private final InputFilter[] inputs;
  private final SampleBlock block;

  /** The number of the next output sample. It begins at minus the latency. */
  private long index;

  /** The latest start and the earliest end of the pairs' current segments. */
  private long segmentStart;

  private long segmentEnd = Long.MIN_VALUE;

  /** The latency, in samples, makes up for the look-ahead of fractional delays. */
  public ReceiverFilter(List<Input> inputs, int antennas, int latency) {
    block = new SampleBlock(antennas);
    this.inputs =
        inputs.stream()
            .map(input -> new InputFilter(input, latency, block))
            .toArray(InputFilter[]::new);
    index = -latency;
  }

  /** Turns count samples of each input into as many of each antenna. */
  public void receive(float[][] in, int count, float[][] out) {
    for (int done = 0, length; done < count; done += length, index += length) {
      if (index >= segmentEnd) {
        segmentStart = index;
        segmentEnd = Long.MAX_VALUE;
        for (InputFilter input : inputs) {
          segmentEnd = Math.min(segmentEnd, input.moveTo(index));
        }
      }
      long blockStart = index - Math.floorMod(index, SampleBlock.MAX_SAMPLES);
      long blockEnd = Math.min(segmentEnd, blockStart + SampleBlock.MAX_SAMPLES);
      length = (int) Math.min(count - done, blockEnd - index);
      block.begin(Math.max(segmentStart, blockStart), index, length);
      for (int i = 0; i < inputs.length; i++) {
        inputs[i].filter(in[i], done, length);
      }
      for (int antenna = 0; antenna < out.length; antenna++) {
        block.store(antenna, out[antenna], done);
      }
    }
  }
}
