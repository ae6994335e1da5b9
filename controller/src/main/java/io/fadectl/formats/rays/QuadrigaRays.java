package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.formats.arrays.NumericArray;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/**
 * One channel of QuaDRiGa: coeff of [rx_ant, tx_ant, path, snapshot], and delay of the same shape
 * or of [path, snapshot].
 */
final class QuadrigaRays {
  static final int RANK = 4;

  private QuadrigaRays() {}

  /**
   * Reads the arrays.
   *
   * @param imaginary if coeff is only the real part, as quadriga-lib gives it
   */
  static RayTrace read(
      NumericArray coeff,
      Optional<NumericArray> imaginary,
      NumericArray delay,
      Optional<Double> carrierHz) {
    List<Long> shape = NumericArray.padded(coeff.shape(), RANK);
    boolean individual = NumericArray.padded(delay.shape(), RANK).equals(shape);
    if (shape.size() > RANK
        || delay.isComplex()
        || !(individual || NumericArray.padded(delay.shape(), 2).equals(shape.subList(2, RANK)))
        || !imaginary.orElse(coeff).shape().equals(coeff.shape())) {
      throw new InputException(
          "coeff of %s and delay of %s are not one channel of QuaDRiGa, which has [rx_ant, tx_ant, path, snapshot] and either the same or [path, snapshot]"
              .formatted(coeff.shape(), delay.shape()));
    }
    List<AntennaIndices> pairs = AntennaIndices.all(1, shape.get(1), 1, shape.get(0));
    return new RayTrace(
        "QuaDRiGa's coeff and delay",
        pairs.stream().map(AntennaIndices::id).toList(),
        RayTrace.limited((double) shape.get(3), RayTrace.MAX_FRAMES, "frames"),
        Optional.empty(),
        carrierHz,
        (frame, link) ->
            LongStream.range(0, shape.get(2))
                .mapToObj(
                    path -> {
                      AntennaIndices pair = pairs.get(link);
                      long[] index = {pair.receiverAntenna(), pair.senderAntenna(), path, frame};
                      double delayS = individual ? delay.realAt(index) : delay.realAt(path, frame);
                      return imaginary.isPresent()
                          ? new Ray(
                              delayS * 1e9, coeff.realAt(index), imaginary.get().realAt(index))
                          : Ray.of(delayS, coeff, coeff.offset(index));
                    }));
  }
}
