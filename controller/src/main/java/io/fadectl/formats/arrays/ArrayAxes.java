package io.fadectl.formats.arrays;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** An array's shape, with what each axis runs over. */
public record ArrayAxes(List<Long> shape, List<ArrayAxis> names) {
  /** The axes as a user has named them, who may leave out all those of length 1. */
  public static ArrayAxes of(NumericArray array, List<ArrayAxis> given) {
    List<Long> shape = array.shape();
    List<ArrayAxis> names = new ArrayList<>(given);
    if (given.size() != shape.size()) {
      if (given.size() != shape.stream().filter(size -> size > 1).count()) {
        throw new InputException(
            Message.of("it has the shape %s, and %s names %s", shape, Setting.AXES, given.size()));
      }
      IntStream.range(0, shape.size())
          .filter(i -> shape.get(i) == 1)
          .forEach(i -> names.add(i, ArrayAxis.LINK));
    }
    var axes = new ArrayAxes(shape, names);
    if (names.contains(ArrayAxis.IQ) && (array.isComplex() || axes.size(ArrayAxis.IQ) != 2)) {
      throw new InputException(
          "an iq axis needs two real numbers, and the shape is "
              + shape
              + (array.isComplex() ? ", complex" : ""));
    }
    return axes;
  }

  /** The product of the lengths of all axes of that name; 1 if there is none. */
  public long size(ArrayAxis name) {
    return NumericArray.count(
        IntStream.range(0, names.size())
            .filter(i -> names.get(i) == name)
            .mapToObj(shape::get)
            .toList());
  }

  /**
   * An element's index on each axis; on iq, that of the real part.
   *
   * @param link counted with the last of the links' axes changing fastest
   * @param column the tone or the tap
   */
  public long[] index(long time, long link, long column) {
    long[] index = new long[names.size()];
    long rest = link;
    for (int axis = index.length - 1; axis >= 0; axis--) {
      switch (names.get(axis)) {
        case TIME -> index[axis] = time;
        case TONE, TAP -> index[axis] = column;
        case LINK -> {
          index[axis] = rest % shape.get(axis);
          rest /= shape.get(axis);
        }
        case IQ -> {}
      }
    }
    return index;
  }
}
