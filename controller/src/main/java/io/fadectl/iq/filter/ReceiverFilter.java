package io.fadectl.iq.filter;

import io.fadectl.iq.taps.TapSegments;
import io.fadectl.model.kernel.LoopChoice;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a receiver's antennas pick up from some inputs: y_r[n] = Σ_s Σ_l h_rsl(n / fs) · x_s(n −
 * d_sl), over the inputs s and their taps l. One thread at a time.
 *
 * <p>A sample's arithmetic depends on the taps and its index alone, so the output has the same bits
 * however the input is cut, and no sample waits for a later one. An FFT would give up one of the
 * two, as its rounding depends on a whole block.
 */
public final class ReceiverFilter {
  public static final int MAX_DELAY_SAMPLES = 1 << 20;

  private static final int BLOCK = FilterLoops.BLOCK_SAMPLES;

  /** After so many products of a weight and a sample, the vector loops repay their compilation. */
  private static final long PLAIN_PRODUCTS = 100_000_000;

  /** For each float of a block, the number of its sample. */
  private static final float[] COUNTING = new float[2 * BLOCK];

  static {
    for (int i = 0; i < BLOCK; i++) {
      COUNTING[2 * i] = i;
      COUNTING[2 * i + 1] = i;
    }
  }

  /** A sending antenna, and those of its pairs that have these delays. */
  public record Input(List<Double> delaysSamples, List<Pair> pairs) {}

  /** The taps from an input to one of the receiver's antennas, which are counted from 0. */
  public record Pair(TapSegments taps, int antenna) {}

  private final InputFilter[] inputs;
  private final float[][] sums;

  /** For each float of the block, the samples since {@link #elapsedSince}. */
  private final float[] elapsed = new float[2 * BLOCK + FilterLoops.SLACK];

  private long elapsedSince;
  private final FilterLoops plain = new PlainFilterLoops();
  private final Optional<LoopChoice> imposed = LoopChoice.imposed();
  private final long vectorFromSample;

  /** The number of the next output sample. It begins at minus the latency. */
  private long index;

  /** The earliest end of the pairs' current segments. */
  private long segmentEnd = Long.MIN_VALUE;

  /** The latency, in samples, makes up for the look-ahead of fractional delays. */
  public ReceiverFilter(List<Input> inputs, int antennas, int latency) {
    this.inputs =
        inputs.stream().map(input -> new InputFilter(input, latency)).toArray(InputFilter[]::new);
    sums = new float[antennas][elapsed.length];
    index = -latency;
    long productsPerSample =
        Stream.of(this.inputs)
            .mapToLong(input -> (long) input.line.starts.length * input.pairs.length)
            .sum();
    vectorFromSample = PLAIN_PRODUCTS / Math.max(1, productsPerSample);
  }

  /** Turns count samples of each input into as many of each antenna. */
  public void receive(float[][] in, int count, float[][] out) {
    FilterLoops loops = loops();
    for (int done = 0, length; done < count; done += length, index += length) {
      if (index >= segmentEnd) {
        segmentEnd = Long.MAX_VALUE;
        for (InputFilter input : inputs) {
          segmentEnd = Math.min(segmentEnd, input.moveTo(index));
        }
      }
      long blockEnd = index - Math.floorMod(index, BLOCK) + BLOCK;
      length = (int) Math.min(count - done, Math.min(segmentEnd, blockEnd) - index);
      filterBlock(in, 2 * done, 2 * length, loops);
      for (int antenna = 0; antenna < out.length; antenna++) {
        System.arraycopy(sums[antenna], 0, out[antenna], 2 * done, 2 * length);
      }
    }
  }

  /** They give the same bits, so the choice can change at any sample. */
  private FilterLoops loops() {
    if (imposed.isPresent()) {
      return imposed.get() == LoopChoice.VECTOR ? VectorWarmUp.LOOPS.orElse(plain) : plain;
    }
    return index < vectorFromSample ? plain : VectorWarmUp.compiled().orElse(plain);
  }

  private void filterBlock(float[][] in, int from, int floats, FilterLoops loops) {
    for (float[] sum : sums) {
      // Adding to -0 changes no value, not even the sign of a zero.
      Arrays.fill(sum, 0, floats, -0f);
    }
    elapsedSince = Long.MIN_VALUE;
    for (int i = 0; i < inputs.length; i++) {
      DelayLine line = inputs[i].line;
      line.append(in[i], from, floats, loops);
      for (PairWeights pair : inputs[i].pairs) {
        if (pair.isPlainGain()) {
          addScaled(pair.values[0], line.values, line.starts[0], sums[pair.antenna], floats);
        } else {
          countFrom(pair.firstSample(), floats);
          loops.addWeighted(
              pair.values, line.values, line.starts, elapsed, sums[pair.antenna], floats);
        }
      }
    }
  }

  /**
   * Unlike a complex product, this lets a gain of 1 pass every bit, of infinities and zeros too.
   */
  private static void addScaled(float gain, float[] values, int from, float[] sum, int floats) {
    for (int i = 0; i < floats; i++) {
      sum[i] += gain * values[from + i];
    }
  }

  /** By way of the block's start, so that a count too great for a float rounds alike in any cut. */
  private void countFrom(long firstSample, int floats) {
    if (firstSample == elapsedSince) {
      return;
    }
    int intoBlock = Math.floorMod(index, BLOCK);
    float untilBlock = (float) (index - intoBlock - firstSample);
    System.arraycopy(COUNTING, 2 * intoBlock, elapsed, 0, floats);
    for (int i = 0; i < floats; i++) {
      elapsed[i] += untilBlock;
    }
    elapsedSince = firstSample;
  }
}
