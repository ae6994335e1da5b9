package io.fadectl.model.kernel;

import io.fadectl.model.numerics.Hash;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;
import us.hebi.matlab.mat.types.Source;

/**
 * Noise for antenna pairs, C·w. Correlating commutes with the Doppler filter, and is cheapest
 * before it, where samples are fewest. So all later stages treat a pair like any other link, and a
 * pair can be computed without the others. The order of the additions is part of the model version.
 */
final class CorrelatedNoise implements Noise {
  /** The latest block of independent sequences, so that a link's pairs draw each only once. */
  static final class Sequences {
    /** Enough for all of a link with 64 pairs and 32 taps. Larger ones draw some again. */
    private static final int SLOTS = 65 * 64;

    private final @Nullable NoiseBlock[] slots = new NoiseBlock[SLOTS];
    private float[] sum = new float[0];

    private NoiseBlock draw(int slot, long key, long firstSample, int count) {
      NoiseBlock block = slots[slot];
      if (block == null) {
        block = new NoiseBlock();
        slots[slot] = block;
      }
      if (block.key != key || block.firstSample != firstSample || block.count < count) {
        block.draw(key, firstSample, count);
      }
      return block;
    }

    private float[] emptySum(int floats) {
      if (sum.length < floats) {
        sum = new float[floats];
      }
      // Adding to a negative zero changes no bit.
      Arrays.fill(sum, 0, floats, -0f);
      return sum;
    }
  }

  /** Samples of unit power, as pairs of real and imaginary part. */
  private static final class NoiseBlock {
    long key;
    long firstSample;
    int count;
    float[] samples = new float[0];

    void draw(long newKey, long first, int length) {
      key = newKey;
      firstSample = first;
      count = length;
      if (samples.length < 2 * length) {
        samples = new float[2 * length];
      }
      for (int i = 0; i < length; i++) {
        long bits = Hash.of(newKey, first + i);
        samples[2 * i] = WhiteNoise.gaussian((int) bits);
        samples[2 * i + 1] = WhiteNoise.gaussian((int) (bits >>> 32));
      }
    }
  }

  /** One sequence's part in a process. The weight includes the amplitude. */
  private record Term(int slot, long key, float real, float imaginary) {}

  private final Term[][] processes;
  private final Sequences shared;

  CorrelatedNoise(List<Source> sources, Sequences shared) {
    this.shared = shared;
    processes = sources.stream().map(CorrelatedNoise::terms).toArray(Term[][]::new);
  }

  private static Term[] terms(Source source) {
    return Arrays.stream(source.sequences())
        .mapToObj(
            sequence -> {
              Complex weight = source.weights().get(sequence).multiply(source.amplitude());
              return new Term(
                  (source.process() * source.weights().size() + sequence) % Sequences.SLOTS,
                  source.sequenceKey(sequence),
                  (float) weight.getReal(),
                  (float) weight.getImaginary());
            })
        .toArray(Term[]::new);
  }

  @Override
  public int width() {
    return 2 * processes.length;
  }

  @Override
  public void write(long firstSample, int count, float[] out, int at) {
    int width = width();
    for (int process = 0; process < processes.length; process++) {
      float[] sum = shared.emptySum(2 * count);
      for (Term term : processes[process]) {
        float[] samples = shared.draw(term.slot, term.key, firstSample, count).samples;
        add(term.real, samples, sum, 2 * count);
        if (term.imaginary != 0) {
          addTurned(term.imaginary, samples, sum, 2 * count);
        }
      }
      for (int i = 0, to = at + 2 * process; i < 2 * count; i += 2, to += width) {
        out[to] = sum[i];
        out[to + 1] = sum[i + 1];
      }
    }
  }

  private static void add(float weight, float[] samples, float[] sum, int floats) {
    for (int i = 0; i < floats; i++) {
      sum[i] += weight * samples[i];
    }
  }

  /** Adds j × weight × the samples. */
  private static void addTurned(float weight, float[] samples, float[] sum, int floats) {
    for (int i = 0; i < floats; i += 2) {
      sum[i] -= weight * samples[i + 1];
      sum[i + 1] += weight * samples[i];
    }
  }
}
