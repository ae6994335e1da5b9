package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.formats.arrays.NumericArray;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * What Sionna's paths.cir() gives: a of [rx, rx_ant, tx, tx_ant, path, time], and tau without the
 * time axis. For a synthetic array tau also lacks the antennas' axes. Before version 1 both begin
 * with a batch axis. Where snapshots have been stacked along a route, tau may have a time axis too.
 */
final class SionnaRays {
  static final int RANK = 6;

  private final NumericArray a;
  private final NumericArray tau;

  /** Whether the first axis of a holds the real and the imaginary part, as version 1 gives them. */
  private final boolean inParts;

  private final boolean batched;

  /** Of a, without a first axis of those two kinds. */
  private final List<Long> shape;

  /** Which axes of that shape tau has. */
  private final List<Integer> tauAxes;

  private SionnaRays(NumericArray a, NumericArray tau) {
    this.a = a;
    this.tau = tau;
    List<Long> whole = NumericArray.padded(a.shape(), RANK);
    inParts = whole.size() == RANK + 1 && !a.isComplex() && whole.get(0) == 2;
    batched = whole.size() == RANK + 1 && !inParts;
    if (batched && whole.get(0) > 1) {
      throw new InputException(
          "a has a batch of %s channels; save one of them, as a[:1] and tau[:1]"
              .formatted(whole.get(0)));
    }
    shape = whole.subList(whole.size() - RANK, whole.size());
    tauAxes =
        Stream.of(
                List.of(0, 1, 2, 3, 4),
                List.of(0, 2, 4),
                List.of(0, 1, 2, 3, 4, 5),
                List.of(0, 2, 4, 5))
            .filter(axes -> whole.size() <= RANK + 1 && !tau.isComplex() && suitsTau(axes))
            .findFirst()
            .orElseThrow(
                () ->
                    new InputException(
                        "a of %s and tau of %s are not Sionna's [rx, rx_ant, tx, tx_ant, path, time] and real [rx, tx, path] or [rx, rx_ant, tx, tx_ant, path]"
                            .formatted(a.shape(), tau.shape())));
  }

  static RayTrace read(NumericArray a, NumericArray tau, Optional<Double> rateHz) {
    var arrays = new SionnaRays(a, tau);
    List<Long> shape = arrays.shape;
    List<AntennaIndices> pairs =
        AntennaIndices.all(shape.get(2), shape.get(3), shape.get(0), shape.get(1));
    return new RayTrace(
        "Sionna's a and tau",
        pairs.stream().map(AntennaIndices::id).toList(),
        RayTrace.limited((double) shape.get(5), RayTrace.MAX_FRAMES, "frames"),
        rateHz.map(RayTrace::periodOf),
        Optional.empty(),
        (frame, link) ->
            LongStream.range(0, shape.get(4))
                .mapToObj(path -> arrays.ray(pairs.get(link), path, frame)));
  }

  private boolean suitsTau(List<Integer> axes) {
    List<Long> wanted =
        Stream.concat(batched ? Stream.of(1L) : Stream.empty(), axes.stream().map(shape::get))
            .toList();
    return NumericArray.padded(tau.shape(), wanted.size()).equals(wanted);
  }

  private Ray ray(AntennaIndices pair, long path, int frame) {
    long[] index = {
      pair.receiver(), pair.receiverAntenna(), pair.sender(), pair.senderAntenna(), path, frame
    };
    long[] tauIndex = tauAxes.stream().mapToLong(axis -> index[axis]).toArray();
    double delayS = tau.realAt(batched ? inFirst(tauIndex) : tauIndex);
    long offset = a.offset(batched || inParts ? inFirst(index) : index);
    return inParts
        ? new Ray(delayS * 1e9, a.real(offset), a.real(offset + a.stride(0)))
        : Ray.of(delayS, a, offset);
  }

  /** The same index within element 0 of another axis in front. */
  private static long[] inFirst(long[] index) {
    return LongStream.concat(LongStream.of(0), LongStream.of(index)).toArray();
  }
}
