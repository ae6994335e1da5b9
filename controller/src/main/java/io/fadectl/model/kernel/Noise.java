package io.fadectl.model.kernel;

import io.fadectl.model.numerics.Hash;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/** White complex Gaussian samples of a few processes, as pairs of real and imaginary part. */
interface Noise {
  /**
   * Where one process has its noise from: a weighted sum of the independent sequences of a key. The
   * antenna pairs of a link have the same keys and other weights, which correlates them.
   *
   * @param process tells apart the keys of a link that are in use at one time
   * @param amplitude the root of its power
   */
  record Source(long key, int process, List<Complex> weights, float amplitude) {
    /** The first sequence is that of a link with one antenna at each end. */
    long sequenceKey(int sequence) {
      return sequence == 0 ? key : Hash.of(Hash.of(key, Hash.ANTENNAS), sequence);
    }

    /** The sequences that have a weight. */
    int[] sequences() {
      return IntStream.range(0, weights.size()).filter(i -> weights.get(i).abs() > 0).toArray();
    }
  }

  /** A process has the same bits whichever others it is drawn with. */
  static Noise of(
      List<Source> sources, CorrelatedNoise.Sequences shared, WhiteNoise.Hashes hashes) {
    long[] keys = new long[sources.size()];
    float[] amplitudes = new float[keys.length];
    for (int i = 0; i < keys.length; i++) {
      Source source = sources.get(i);
      int[] used = source.sequences();
      if (used.length > 1 || !source.weights().get(used[0]).equals(Complex.ONE)) {
        return new CorrelatedNoise(sources, shared);
      }
      keys[i] = source.sequenceKey(used[0]);
      amplitudes[i] = source.amplitude();
    }
    return new WhiteNoise(keys, amplitudes, hashes);
  }

  /** The floats in one sample of all processes. */
  int width();

  /** Writes count samples, one after the other, from out[at] on. */
  void write(long firstSample, int count, float[] out, int at);
}
