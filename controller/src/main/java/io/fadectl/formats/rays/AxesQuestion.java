package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.notation.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ObjLongConsumer;
import java.util.stream.Collectors;

/** The error that asks what an array's axes are, with an answer that suits its shape. */
final class AxesQuestion {
  /** Delays that drift with time may be sorted too, but in far smaller steps than paths. */
  private static final double SORTED_WEIGHT = 30;

  private AxesQuestion() {}

  /**
   * The example has the taps where the delays differ most or are sorted, and time on the longest
   * other axis.
   */
  static InputException about(String cause, NumericArray gains, NumericArray delaysS) {
    List<Long> lengths = gains.shape().stream().filter(size -> size > 1).toList();
    List<ArrayAxis> example = new ArrayList<>(Collections.nCopies(lengths.size(), ArrayAxis.LINK));
    List<Long> left = new ArrayList<>(lengths);
    ObjLongConsumer<ArrayAxis> name =
        (axis, length) -> {
          int at = left.lastIndexOf(length);
          if (length > 1 && at >= 0) {
            example.set(at, axis);
            left.set(at, 0L);
          }
        };
    name.accept(ArrayAxis.IQ, gains.isComplex() ? 0 : 2);
    name.accept(
        ArrayAxis.TAP,
        PathArrays.longAxes(delaysS.shape()).stream()
            .max(
                Comparator.comparing(
                    axis -> AxisSteps.ofDelays(delaysS, axis),
                    Comparator.comparingDouble(
                        steps -> steps.step() * (steps.rises() ? SORTED_WEIGHT : 1))))
            .map(delaysS.shape()::get)
            .orElse(0L));
    name.accept(ArrayAxis.TIME, left.stream().reduce(0L, Math::max));
    return asking(cause, List.of(example), "; a guess, which you must check, is %s");
  }

  /** Each example leaves out the axes of length 1. */
  static InputException between(String cause, List<List<ArrayAxis>> examples) {
    return asking(cause, examples, ", as in %s");
  }

  private static InputException asking(String cause, List<List<ArrayAxis>> examples, String offer) {
    Message message = Message.plain(cause);
    String lead = "name each axis in order as time, link, tap or iq" + offer;
    for (List<ArrayAxis> example : examples.stream().filter(axes -> !axes.isEmpty()).toList()) {
      message =
          message.remedy(
              lead,
              Setting.AXES.to(example.stream().map(Words::label).collect(Collectors.joining(","))));
      lead = "%s";
    }
    return new InputException(message);
  }
}
