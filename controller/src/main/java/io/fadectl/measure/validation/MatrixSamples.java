package io.fadectl.measure.validation;

import io.fadectl.model.Link;
import io.fadectl.model.LinkMatrix;
import io.fadectl.model.antennas.AntennaPair;
import io.fadectl.model.antennas.ComplexMatrix;
import io.fadectl.model.antennas.SpatialModel;
import io.fadectl.model.fading.Fading;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * The antenna pairs of one link at the same instants. Those are spread evenly over the way that the
 * nodes travel, and thinned out to fit in memory. Immutable.
 */
final class MatrixSamples {
  private static final int MAX_VALUES = 1 << 21;
  private static final int MAX_TONES = 16;

  /** Closer samples add little that is new. */
  private static final double LEAST_STEP_PERIODS = 0.25;

  final Link link;

  /** In the order of their indices. */
  final List<AntennaPair> pairs;

  /** The link's taps, or some of a sounding's tones. */
  final int columns;

  /** How many nearly independent stretches the samples make. */
  final int batches;

  private final ObservedChannel observed;
  private final int[] kept;

  /** For each pair, ordered [sample][column][real, imaginary]. */
  private final List<float[]> values;

  MatrixSamples(ObservedChannel observed, LinkMatrix matrix) {
    this.observed = observed;
    link = matrix.pairs().get(0);
    List<Integer> rows =
        matrix.positions().stream()
            .sorted(Comparator.comparingInt(row -> observed.links().get(row).antennas().index()))
            .toList();
    pairs = rows.stream().map(row -> observed.links().get(row).antennas()).toList();
    columns =
        observed.isSounding() ? Math.min(MAX_TONES, observed.columns()) : link.delays().size();
    double periods = IntStream.range(0, observed.samples()).mapToDouble(this::periodsAt).sum();
    kept = spreadOver(periods, MAX_VALUES / pairs.size() / columns);
    batches = new Stretches(link, observed).shortBatches;
    values = rows.stream().map(this::load).toList();
  }

  int count() {
    return kept.length;
  }

  private int firstOfBatch(int batch) {
    return (int) ((long) batch * kept.length / batches);
  }

  Fading fadingAt(int sample) {
    return link.fadingAt(observed.timeNs().applyAsLong(kept[sample]));
  }

  /** Whether nothing is scattered, so that every sample has the same matrix but for its phase. */
  boolean isDirectOnly() {
    return link.fading() instanceof Fading.None || link.fading().meanLineOfSightShare() == 1;
  }

  /** The sum of h_i · conj(h_k), over the samples of a batch and the columns between the bounds. */
  Complex product(int i, int k, int batch, int fromColumn, int toColumn) {
    float[] x = values.get(i);
    float[] y = values.get(k);
    double real = 0;
    double imaginary = 0;
    for (int sample = firstOfBatch(batch); sample < firstOfBatch(batch + 1); sample++) {
      int end = 2 * (sample * columns + toColumn);
      for (int at = 2 * (sample * columns + fromColumn); at < end; at += 2) {
        real += (double) x[at] * y[at] + (double) x[at + 1] * y[at + 1];
        imaginary += (double) x[at + 1] * y[at] - (double) x[at] * y[at + 1];
      }
    }
    return new Complex(real, imaginary);
  }

  /**
   * At most so many matrices of a link with all its pairs, in the order of time. They are the
   * response at the carrier or, in a sounding of fading, on each tone in turn.
   */
  List<ComplexMatrix> responses(int most) {
    boolean eachTone = observed.isSounding() && !isDirectOnly();
    int count = Math.min(most, kept.length * (eachTone ? columns : 1));
    SpatialModel model = link.antennas().model();
    List<ComplexMatrix> responses = new ArrayList<>();
    for (int n = 0; n < count; n++) {
      int sample = (int) ((long) n * kept.length / count);
      int tone = eachTone ? n % columns : columns / 2;
      responses.add(
          new ComplexMatrix(
              model.receiverAntennas(),
              model.senderAntennas(),
              (r, s) -> response(new AntennaPair(model, s, r).index(), sample, tone)));
    }
    return responses;
  }

  private Complex response(int pair, int sample, int tone) {
    float[] own = values.get(pair);
    Complex sum = Complex.ZERO;
    for (int column = 0; column < columns; column++) {
      if (!observed.isSounding() || column == tone) {
        int at = 2 * (sample * columns + column);
        sum = sum.add(new Complex(own[at], own[at + 1]));
      }
    }
    return sum;
  }

  /** The Doppler periods from a sample to the next. Without scattering, any sample is as good. */
  private double periodsAt(int sample) {
    return isDirectOnly()
        ? 1
        : link.dopplerAt(observed.timeNs().applyAsLong(sample)).fasterHz() * observed.intervalS();
  }

  private int[] spreadOver(double periods, int most) {
    double step = Math.max(LEAST_STEP_PERIODS, periods / most);
    IntStream.Builder samples = IntStream.builder();
    double sinceLast = step;
    for (int sample = 0; sample < observed.samples(); sample++) {
      if (sinceLast >= step) {
        samples.add(sample);
        sinceLast = 0;
      }
      sinceLast += periodsAt(sample);
    }
    return samples.build().toArray();
  }

  private float[] load(int row) {
    float[] all = observed.loader().values(row);
    float[] own = new float[2 * kept.length * columns];
    for (int i = 0; i < own.length / 2; i++) {
      int column = i % columns;
      int original =
          observed.isSounding() ? (2 * column + 1) * observed.columns() / (2 * columns) : column;
      System.arraycopy(all, 2 * (kept[i / columns] * observed.columns() + original), own, 2 * i, 2);
    }
    return own;
  }
}
