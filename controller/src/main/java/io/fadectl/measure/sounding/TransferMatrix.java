package io.fadectl.measure.sounding;

import io.fadectl.InputException;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.SoundingSidecar;
import io.fadectl.model.antennas.ComplexMatrix;
import io.fadectl.model.numerics.Decibels;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * A, the measured way from one link's channels on the emulator to the radios' ports. Entry (p, q)
 * is what the sounder finds on antenna pair p while the emulator plays 1 on pair q alone. So it
 * covers the crosstalk at both ends, and every cable's loss and phase. Immutable.
 */
final class TransferMatrix {
  /** Noise alone exceeds this many times its power once in nine million entries. */
  private static final double SIGNIFICANT = 16;

  /** The precision of the sounding's floats, as a share of the power. */
  private static final double ROUNDING = 1e-14;

  private static final int ALIGNMENTS = 3;

  /**
   * The worst pair's own signal over the sum of what leaks into it, across the band.
   *
   * @param db the estimate; infinite if no leak shows above the noise
   * @param leastDb what is certain in spite of the noise, by two standard deviations
   */
  record Isolation(double db, double leastDb) {}

  private final List<String> pairs;
  private final int size;

  /** For each tone, the mean of the samples. */
  private final List<ComplexMatrix> tones = new ArrayList<>();

  /** For each row, the power of the noise in an entry of {@link #tones}. */
  private final double[] noise;

  /**
   * Reads one link of a sounding that was made in turns.
   *
   * @throws InputException if a pair has too few samples, or no signal
   */
  TransferMatrix(MeasuredArray file, SoundingSidecar sidecar, List<Integer> rows) {
    pairs = rows.stream().map(sidecar.links()::get).toList();
    size = rows.size();
    noise = new double[size];
    double scale = Decibels.amplitudeRatio(sidecar.backOffDb());
    List<int[]> samples = IntStream.range(0, size).mapToObj(q -> samples(sidecar, q)).toList();
    for (int tone = 0; tone < file.columns(); tone++) {
      Complex[][] means = new Complex[size][size];
      for (int p = 0; p < size; p++) {
        for (int q = 0; q < size; q++) {
          List<Complex> values = values(file, samples.get(q), rows.get(p), tone, scale);
          int count = values.size();
          Complex mean = values.stream().reduce(Complex.ZERO, Complex::add).divide(count);
          double scatter = values.stream().mapToDouble(value -> power(value.subtract(mean))).sum();
          noise[p] +=
              (scatter / (count - 1) / count + ROUNDING * power(mean)) / size / file.columns();
          means[p][q] = mean;
        }
      }
      tones.add(new ComplexMatrix(size, size, (p, q) -> means[p][q]));
    }
    requireSignals();
  }

  List<String> pairs() {
    return pairs;
  }

  /** The power of the noise in an entry of the {@link #mean}, in the noisiest row. */
  double noiseOfMean() {
    return DoubleStream.of(noise).max().orElseThrow() / tones.size();
  }

  /**
   * The mean over the band, in which entries that are no more than noise are 0. A delay that all
   * paths share turns each tone's whole matrix, so each is first turned back onto the mean.
   */
  ComplexMatrix mean() {
    ComplexMatrix mean = tones.get(tones.size() / 2);
    for (int i = 0; i < ALIGNMENTS; i++) {
      ComplexMatrix reference = mean;
      mean =
          tones.stream()
              .map(tone -> turnedOnto(reference, tone))
              .reduce(ComplexMatrix::plus)
              .orElseThrow()
              .times(1.0 / tones.size());
    }
    ComplexMatrix noisy = mean;
    return new ComplexMatrix(
        size,
        size,
        (p, q) ->
            power(noisy.get(p, q)) > SIGNIFICANT * noise[p] / tones.size()
                ? noisy.get(p, q)
                : Complex.ZERO);
  }

  /** The mean power of entry (p, p) of A·G across the band, without the noise. */
  double ownPower(ComplexMatrix g, int p) {
    double power = 0;
    for (ComplexMatrix tone : tones) {
      Complex sum = Complex.ZERO;
      for (int k = 0; k < size; k++) {
        sum = sum.add(tone.get(p, k).multiply(g.get(k, p)));
      }
      power += power(sum) / tones.size();
    }
    return power - noise[p] * IntStream.range(0, size).mapToDouble(k -> power(g.get(k, p))).sum();
  }

  /** Of A·G. It is infinite for a single pair. */
  Isolation isolation(ComplexMatrix g) {
    double[] leaks = leaks(g);
    ComplexMatrix gram = g.adjoint().times(g);
    // The noise of a row of A·G has the covariance noise × GᴴG, and its power is estimated twice.
    double spread = gram.realForm().getFrobeniusNorm() / Math.sqrt(tones.size());
    double trace = gram.realForm().getTrace() / 2;
    double estimate = Double.POSITIVE_INFINITY;
    double least = Double.POSITIVE_INFINITY;
    for (int p = 0; size > 1 && p < size; p++) {
      double leakNoise = noise[p] * (trace - gram.get(p, p).getReal());
      double leak = Math.max(0, leaks[p] - leakNoise);
      // G has fitted one tone's worth of the noise: that is missing here, and leaks when played.
      double doubt = 2 * noise[p] * spread + 2 * leakNoise / tones.size();
      double own = Math.max(Double.MIN_NORMAL, ownPower(g, p));
      estimate = Math.min(estimate, own / (leak > doubt ? leak : 0));
      least = Math.min(least, own / (leak + doubt));
    }
    return new Isolation(Decibels.ofPowerRatio(estimate), Decibels.ofPowerRatio(least));
  }

  /** For each row of A·G, the mean power off the diagonal, noise included. */
  private double[] leaks(ComplexMatrix g) {
    RealMatrix realG = g.realForm();
    double[] leaks = new double[size];
    for (ComplexMatrix tone : tones) {
      // The upper half of a real form has each entry's real part and its imaginary part, negated.
      RealMatrix product =
          tone.realForm().getSubMatrix(0, size - 1, 0, 2 * size - 1).multiply(realG);
      for (int p = 0; p < size; p++) {
        for (int k = 0; k < 2 * size; k++) {
          leaks[p] += k % size == p ? 0 : Math.pow(product.getEntry(p, k), 2) / tones.size();
        }
      }
    }
    return leaks;
  }

  private int[] samples(SoundingSidecar sidecar, int pair) {
    List<Integer> turns = sidecar.turns().orElseThrow().ofSamples();
    int[] samples =
        IntStream.range(0, turns.size())
            .filter(i -> turns.get(i) >= 0 && turns.get(i) % size == pair)
            .toArray();
    if (samples.length < 2) {
      throw new InputException(
          "fewer than two samples were taken while %s was on; sound with a longer --duration"
              .formatted(pairs.get(pair)));
    }
    return samples;
  }

  private List<Complex> values(MeasuredArray file, int[] samples, int row, int tone, double scale) {
    List<Complex> values = new ArrayList<>();
    for (int sample : samples) {
      var value = new Complex(file.real(sample, row, tone), file.imaginary(sample, row, tone));
      if (value.isNaN() || value.isInfinite()) {
        throw new InputException("time sample " + sample + " is not a finite number; sound again");
      }
      values.add(value.multiply(scale));
    }
    return values;
  }

  private void requireSignals() {
    boolean[] heard = new boolean[size];
    boolean[] hears = new boolean[size];
    for (int p = 0; p < size; p++) {
      for (int q = 0; q < size; q++) {
        boolean signal = meanPower(p, q) > 3 * noise[p];
        hears[p] |= signal;
        heard[q] |= signal;
      }
    }
    for (int i = 0; i < size; i++) {
      if (!heard[i] || !hears[i]) {
        throw new InputException(
            (heard[i] ? "the sounder hears nothing on " : "no port hears the channel of ")
                + pairs.get(i)
                + ": it is dead, buried in noise or not steady; check its cables");
      }
    }
  }

  private double meanPower(int p, int q) {
    return tones.stream().mapToDouble(tone -> power(tone.get(p, q))).average().orElseThrow();
  }

  private ComplexMatrix turnedOnto(ComplexMatrix reference, ComplexMatrix tone) {
    Complex product = Complex.ZERO;
    for (int p = 0; p < size; p++) {
      for (int q = 0; q < size; q++) {
        product = product.add(reference.get(p, q).multiply(tone.get(p, q).conjugate()));
      }
    }
    Complex turn = ComplexUtils.polar2Complex(1, product.getArgument());
    return new ComplexMatrix(size, size, (p, q) -> tone.get(p, q).multiply(turn));
  }

  private static double power(Complex value) {
    return value.getReal() * value.getReal() + value.getImaginary() * value.getImaginary();
  }
}
