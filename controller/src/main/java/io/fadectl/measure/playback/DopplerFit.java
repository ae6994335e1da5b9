package io.fadectl.measure.playback;

import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.model.fading.Sosf;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.special.BesselJ;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/**
 * The Doppler of a link with one moving end, by least squares on the autocorrelation. That of the
 * complex values is used if their phase holds from sample to sample, and else that of the power.
 *
 * @param scattered the edge of the classical spectrum, in cycles for each time sample or in hertz
 * @param lineOfSight its shift, likewise; 0 if only the power was used, which cannot show its sign
 */
record DopplerFit(double scattered, double lineOfSight) {
  /** With fewer samples to a Doppler period, the autocorrelation is over before the first lag. */
  static final double LEAST_SAMPLES_PER_PERIOD = 3;

  private static final int LAGS = 32;
  private static final int MOST_PAIRS = 30_000;
  private static final double COHERENT = 0.5;
  private static final int GRID = 12;
  private static final int REFINEMENTS = 3;

  /**
   * For complex values, or magnitudes with no imaginary part.
   *
   * @param period about how many time samples a Doppler period has
   */
  static DopplerFit of(
      MeasuredArray.Series link, int columns, boolean isComplex, Sosf fading, double period) {
    int stride = (int) Math.max(1, period / LAGS * 1.5);
    int[] lags =
        IntStream.iterate(
                stride,
                lag -> lag <= Math.min(1.5 * period, link.rows() / 2.0),
                lag -> lag + stride)
            .toArray();
    List<Correlation> seen =
        IntStream.of(lags).mapToObj(lag -> Correlation.of(link, columns, lag)).toList();
    boolean coherent =
        isComplex
            && seen.get(0).ofValues().abs()
                > COHERENT * Math.sqrt(Math.max(COHERENT, seen.get(0).ofPowers()));
    DopplerFit best = new DopplerFit(1 / period, 0);
    double span = 1;
    for (int round = 0; round <= REFINEMENTS; round++, span *= 2.0 / GRID) {
      DopplerFit centre = best;
      double leastError = Double.POSITIVE_INFINITY;
      for (int i = -GRID; i <= GRID; i++) {
        double scattered = centre.scattered() * Math.pow(3, span * i / GRID);
        double[] once =
            IntStream.of(lags)
                .mapToDouble(lag -> BesselJ.value(0, 2 * Math.PI * scattered * lag))
                .toArray();
        double[] twice =
            IntStream.of(lags)
                .mapToDouble(
                    lag -> Math.pow(BesselJ.value(0, Math.sqrt(2) * Math.PI * scattered * lag), 2))
                .toArray();
        DoubleUnaryOperator error =
            shift ->
                new DopplerFit(scattered, shift).error(fading, lags, once, twice, seen, coherent);
        double shift = coherent ? least(error, 2 / period) : 0;
        if (error.applyAsDouble(shift) < leastError) {
          best = new DopplerFit(scattered, shift);
          leastError = error.applyAsDouble(shift);
        }
      }
    }
    return best;
  }

  /** Where the error is least within a reach of 0, on ever finer grids. */
  private static double least(DoubleUnaryOperator error, double reach) {
    double best = 0;
    double step = reach / GRID;
    for (int round = 0; round <= REFINEMENTS; round++, step *= 2.0 / GRID) {
      double centre = best;
      double leastError = Double.POSITIVE_INFINITY;
      for (int i = -GRID; i <= GRID; i++) {
        double found = error.applyAsDouble(centre + i * step);
        best = found < leastError ? centre + i * step : best;
        leastError = Math.min(found, leastError);
      }
    }
    return best;
  }

  DopplerFit inHertz(double intervalS) {
    return new DopplerFit(scattered / intervalS, lineOfSight / intervalS);
  }

  /**
   * Noise lowers all lags alike, and shadowing raises those of the power alike, so neither counts.
   */
  private double error(
      Sosf fading,
      int[] lags,
      double[] once,
      double[] twice,
      List<Correlation> seen,
      boolean coherent) {
    var line = new SimpleRegression(!coherent);
    double a = fading.a();
    double b = fading.b();
    for (int i = 0; i < lags.length; i++) {
      double diffuse = Sosf.singleShare(a, b) * once[i] + a * twice[i];
      double turn = 2 * Math.PI * lineOfSight * lags[i];
      if (coherent) {
        line.addData(diffuse + b * Math.cos(turn), seen.get(i).ofValues().getReal());
        line.addData(b * Math.sin(turn), seen.get(i).ofValues().getImaginary());
      } else {
        line.addData(
            diffuse * diffuse + 2 * b * diffuse + 2 * a * a * twice[i], seen.get(i).ofPowers());
      }
    }
    return line.getSlope() > 0 ? line.getSumSquaredErrors() : Double.POSITIVE_INFINITY;
  }

  /**
   * Between samples some lag apart; both are 1 at lag 0. That of the powers is without their mean.
   */
  private record Correlation(Complex ofValues, double ofPowers) {
    static Correlation of(MeasuredArray.Series link, int columns, int lag) {
      long count = Math.min(MOST_PAIRS, (link.rows() - lag) * columns);
      Complex sum = Complex.ZERO;
      double power = 0;
      var powers = new SimpleRegression();
      for (long i = 0; i < count; i++) {
        long row = i * (link.rows() - lag) / count;
        int column = (int) (i % columns);
        var early = new Complex(link.real().at(row, column), link.imaginary().at(row, column));
        var late =
            new Complex(link.real().at(row + lag, column), link.imaginary().at(row + lag, column));
        if (Double.isFinite(early.abs() + late.abs())) {
          sum = sum.add(late.multiply(early.conjugate()));
          power += (Math.pow(early.abs(), 2) + Math.pow(late.abs(), 2)) / 2;
          powers.addData(Math.pow(early.abs(), 2), Math.pow(late.abs(), 2));
        }
      }
      return new Correlation(sum.divide(power), powers.getR());
    }
  }
}
