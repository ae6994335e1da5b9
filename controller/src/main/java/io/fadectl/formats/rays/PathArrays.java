package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.formats.arrays.ArrayAxes;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.notation.Words;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Gains and delays whose axes are known.
 *
 * @param axes of the gains
 * @param delayAxes for each axis of the delays that is longer than 1, in order, that of the gains
 *     with which it runs
 */
record PathArrays(
    NumericArray gains, ArrayAxes axes, NumericArray delaysS, List<Integer> delayAxes) {
  /** Finds out from their lengths which of the gains' axes the delays have. */
  static PathArrays aligned(NumericArray gains, ArrayAxes axes, NumericArray delaysS) {
    RayTrace.limited((double) axes.size(ArrayAxis.LINK), RayTrace.MAX_LINKS, "links");
    List<Integer> own = longAxes(delaysS.shape());
    List<Long> lengths = own.stream().map(delaysS.shape()::get).toList();
    List<Integer> all =
        longAxes(axes.shape()).stream()
            .filter(axis -> axes.names().get(axis) != ArrayAxis.IQ)
            .toList();
    List<List<Integer>> fitting =
        IntStream.range(0, 1 << all.size())
            .mapToObj(
                subset -> BitSet.valueOf(new long[] {subset}).stream().mapToObj(all::get).toList())
            .filter(some -> some.stream().map(axes.shape()::get).toList().equals(lengths))
            .filter(
                some ->
                    axes.size(ArrayAxis.TAP) == 1
                        || some.contains(axes.names().indexOf(ArrayAxis.TAP)))
            .toList();
    if (delaysS.shape().size() == gains.shape().size() && fitting.contains(own)) {
      return new PathArrays(gains, axes, delaysS, own);
    }
    if (fitting.size() != 1) {
      throw new InputException(
          "delays of %s %s gains of %s with %s; save them with the gains' axes, of length 1 where they do not change"
              .formatted(
                  delaysS.shape(),
                  fitting.isEmpty() ? "do not suit" : "could belong to several axes of",
                  gains.shape(),
                  Words.count(axes.size(ArrayAxis.TAP), "tap")));
    }
    return new PathArrays(gains, axes, delaysS, fitting.get(0));
  }

  /** The positions of the axes that are longer than 1. */
  static List<Integer> longAxes(List<Long> shape) {
    return IntStream.range(0, shape.size()).filter(axis -> shape.get(axis) > 1).boxed().toList();
  }

  /** With links that share no node: tx1:rx1, tx2:rx2 and so on. */
  RayTrace numbered(String format) {
    int links = RayTrace.limited((double) axes.size(ArrayAxis.LINK), RayTrace.MAX_LINKS, "links");
    return trace(
        format,
        IntStream.rangeClosed(1, links).mapToObj(n -> new LinkId("tx" + n, "rx" + n)).toList(),
        link -> link);
  }

  /**
   * With the given links.
   *
   * @param position where each of those is, as {@link ArrayAxes#index} counts
   */
  RayTrace trace(String format, List<LinkId> links, IntToLongFunction position) {
    int iq = axes.names().indexOf(ArrayAxis.IQ);
    long[] delayStrides = longAxes(delaysS.shape()).stream().mapToLong(delaysS::stride).toArray();
    long taps = axes.size(ArrayAxis.TAP);
    return new RayTrace(
        format,
        links,
        RayTrace.limited((double) axes.size(ArrayAxis.TIME), RayTrace.MAX_FRAMES, "frames"),
        Optional.empty(),
        Optional.empty(),
        /* holds= */ false,
        (frame, link) ->
            LongStream.range(0, taps)
                .mapToObj(
                    tap ->
                        ray(axes.index(frame, position.applyAsLong(link), tap), iq, delayStrides)));
  }

  private Ray ray(long[] index, int iq, long[] delayStrides) {
    long delayAt = 0;
    for (int i = 0; i < delayStrides.length; i++) {
      delayAt += index[delayAxes.get(i)] * delayStrides[i];
    }
    double delayS = delaysS.real(delayAt);
    long at = gains.offset(index);
    return iq < 0
        ? Ray.of(delayS, gains, at)
        : new Ray(delayS * 1e9, gains.real(at), gains.real(at + gains.stride(iq)));
  }
}
