package io.fadectl.formats.rays;

import io.fadectl.formats.arrays.ArrayAxes;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.notation.Words;
import java.util.List;
import java.util.function.Supplier;

/** The axes of an array that is no tracer's, and whose delays the user lists. */
final class PlainTaps {
  static final List<ArrayAxis> USUAL = List.of(ArrayAxis.TIME, ArrayAxis.LINK, ArrayAxis.TAP);

  /** Fewer values cannot be told from a curve. */
  private static final int FEWEST_ON_A_CURVE = 16;

  private PlainTaps() {}

  /**
   * Whether an array of up to three axes may well not start with time. A matrix must have more rows
   * than columns. With three axes there may be more links than frames, unless the values follow a
   * curve from link to link, as they do from frame to frame.
   */
  static boolean isDoubtful(List<Long> shape, Supplier<NumericArray> values) {
    if (shape.size() < 2 || shape.get(0) > shape.get(1) || shape.get(1) == 1) {
      return false;
    }
    return shape.size() == 2
        || (shape.get(1) >= FEWEST_ON_A_CURVE
            && AxisSteps.of(values.get(), 1, at -> true).isSmooth());
  }

  /**
   * As [frames, links, taps], or as [frames, taps] if a matrix has a delay for each column.
   *
   * @param delaysS as listed
   */
  static ArrayAxes assumed(NumericArray taps, NumericArray delaysS) {
    List<Long> shape = taps.shape();
    long delays = NumericArray.count(delaysS.shape());
    String cause = "the shape %s does not say what its axes are".formatted(shape);
    if (shape.size() > USUAL.size() || isDoubtful(shape, () -> taps)) {
      if (delays == 0 && shape.size() == 2 && shape.get(0) > 1) {
        throw AxesQuestion.between(
            cause, List.of(List.of(ArrayAxis.TAP, ArrayAxis.TIME), USUAL.subList(0, 2)));
      }
      throw AxesQuestion.about(cause, taps, delaysS);
    }
    var axes =
        new ArrayAxes(
            shape,
            shape.size() == 2 && shape.get(1) == delays
                ? List.of(ArrayAxis.TIME, ArrayAxis.TAP)
                : USUAL.subList(0, shape.size()));
    if (delays > 0 && delays != axes.size(ArrayAxis.TAP) && shape.contains(delays)) {
      throw AxesQuestion.about(
          "as [frames, links, taps], the shape %s does not suit %s"
              .formatted(shape, Words.count(delays, "delay")),
          taps,
          delaysS);
    }
    return axes;
  }
}
