package io.fadectl.formats.measurements;

import io.fadectl.InputException;
import io.fadectl.formats.arrays.ArrayAxes;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.notation.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Arranges an array of any shape as a measurement, given what each axis runs over. */
final class ArrayLayout {
  private static final int MAX_LINKS = 1 << 20;
  private static final int MAX_COLUMNS = 1 << 24;

  /** A matrix with more columns than this may as well be one link's tones. */
  static final int MOST_USUAL_LINKS = 16;

  private static final List<ArrayAxis> USUAL =
      List.of(ArrayAxis.TIME, ArrayAxis.LINK, ArrayAxis.TONE);

  private ArrayLayout() {}

  /**
   * Arranges the array by the given axes, or if there are none, as [time, links, tones].
   *
   * @param name the variable's, or empty
   * @param usualOrder whether the format is known to have the usual order, whatever the shape
   */
  static MeasuredArray arrange(
      Path path, String name, NumericArray array, List<ArrayAxis> given, boolean usualOrder) {
    List<Long> shape = array.shape();
    ArrayAxes named;
    try {
      named = ArrayAxes.of(array, given.isEmpty() ? assume(shape, usualOrder) : given);
    } catch (InputException e) {
      throw e.at(path + (name.isEmpty() ? "" : ": " + Words.printable(name)));
    }
    List<ArrayAxis> axes = named.names();
    int time = axes.indexOf(ArrayAxis.TIME);
    int column = Math.max(axes.indexOf(ArrayAxis.TONE), axes.indexOf(ArrayAxis.TAP));
    int iq = axes.indexOf(ArrayAxis.IQ);
    long links = named.size(ArrayAxis.LINK);
    if (links > MAX_LINKS || (column >= 0 && shape.get(column) > MAX_COLUMNS)) {
      throw new InputException(
          path
              + ": the shape "
              + shape
              + " has too many links or tones; give its order with --axes");
    }
    long rowStride = array.stride(time);
    long columnStride = column < 0 ? 0 : array.stride(column);
    List<MeasuredArray.Series> series = new ArrayList<>();
    for (int link = 0; link < links; link++) {
      long first = array.offset(named.index(0, link, 0));
      MeasuredArray.Part imaginary =
          iq < 0
              ? (row, at) -> array.imaginary(first + row * rowStride + at * columnStride)
              : (row, at) ->
                  array.real(first + row * rowStride + at * columnStride + array.stride(iq));
      series.add(
          new MeasuredArray.Series(
              Integer.toString(link),
              name,
              shape.get(time),
              (row, at) -> array.real(first + row * rowStride + at * columnStride),
              imaginary));
    }
    String layout =
        IntStream.range(0, axes.size())
            .filter(i -> i == time || shape.get(i) > 1)
            .mapToObj(
                i ->
                    axes.get(i) == ArrayAxis.IQ
                        ? "I and Q"
                        : Words.count(shape.get(i), Words.label(axes.get(i))))
            .collect(Collectors.joining(" by "));
    return new MeasuredArray(
        path,
        series,
        column < 0 ? 1 : shape.get(column).intValue(),
        array.isComplex() || iq >= 0,
        column < 0 || given.isEmpty() ? Optional.empty() : Optional.of(axes.get(column)),
        name.isEmpty() ? layout : Words.printable(name) + ": " + layout);
  }

  private static List<ArrayAxis> assume(List<Long> shape, boolean usualOrder) {
    if (NumericArray.count(shape) == 1 && (shape.isEmpty() || !usualOrder)) {
      throw new InputException("it is a single number");
    }
    boolean isVector = shape.stream().filter(size -> size > 1).count() == 1;
    if (isVector && !(usualOrder && shape.size() == USUAL.size())) {
      return shape.stream().map(size -> size > 1 ? ArrayAxis.TIME : ArrayAxis.LINK).toList();
    }
    boolean looksUsual =
        shape.get(0).equals(Collections.max(shape))
            && (shape.size() != 2 || shape.get(1) <= MOST_USUAL_LINKS);
    if (shape.size() <= USUAL.size() && (usualOrder || looksUsual)) {
      return USUAL.subList(0, shape.size());
    }
    throw new InputException(
        "the shape %s does not say what its axes are; name each in order as time, link, tone, tap or iq, as in --axes %s"
            .formatted(
                shape,
                "time,"
                    + "link,"
                        .repeat(
                            (int) Math.max(0, shape.stream().filter(size -> size > 1).count() - 2))
                    + "tone"
                    + (shape.stream().filter(size -> size > 1).count() == 2
                        ? " or --axes time,link"
                        : "")));
  }
}
