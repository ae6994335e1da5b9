package io.fadectl.measure.validation.theory;

import io.fadectl.model.antennas.ComplexMatrix;
import io.fadectl.model.numerics.Decibels;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/** What the singular values of a link's matrices say of it. Immutable. */
public final class Eigenmodes {
  /** At each receiving antenna, on average. */
  public static final double SNR_DB = 10;

  /** A matrix of lower rank counts as having this condition number. */
  public static final double GREATEST_CONDITION_DB = 60;

  /** log₂ det(I + SNR/n·H·Hᴴ) for n senders, which do not know the channel. In bit/s/Hz. */
  public final double[] capacities;

  /** The greatest singular value over the least. */
  public final double[] conditionsDb;

  /** The matrices are first scaled together, so that their entries have a mean power of 1. */
  public Eigenmodes(List<ComplexMatrix> matrices) {
    List<double[]> powers = matrices.parallelStream().map(Eigenmodes::singularPowers).toList();
    double meanPower =
        powers.stream().mapToDouble(own -> DoubleStream.of(own).sum() / 2).average().orElseThrow();
    double snr = Decibels.powerRatio(SNR_DB) * matrices.get(0).rows() / (meanPower + 1e-300);
    capacities =
        powers.stream()
            .mapToDouble(
                own -> DoubleStream.of(own).map(p -> Math.log1p(snr * p) / Math.log(2)).sum() / 2)
            .toArray();
    conditionsDb =
        powers.stream()
            .mapToDouble(own -> Decibels.ofPowerRatio(own[0] / own[own.length - 1]))
            .map(db -> db < GREATEST_CONDITION_DB ? db : GREATEST_CONDITION_DB)
            .toArray();
  }

  /** The squares of the singular values from the greatest down, each of them twice. */
  private static double[] singularPowers(ComplexMatrix matrix) {
    RealMatrix real = matrix.realForm();
    return DoubleStream.of(new SingularValueDecomposition(real).getSingularValues())
        .map(value -> value * value)
        .toArray();
  }
}
