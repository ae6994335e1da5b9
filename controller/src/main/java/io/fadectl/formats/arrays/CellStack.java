package io.fadectl.formats.arrays;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Presents a MATLAB cell or struct array as plain arrays, one for each field. Their axes are those
 * of the cell array and then those of the field: a [3, 3, 10] cell array c whose cells have a [1,
 * 4] field iq gives c.iq of [3, 3, 10, 1, 4]. Where a cell is empty or smaller than the others, the
 * values are NaN. A lone cell or struct adds no axes.
 */
final class CellStack {
  private CellStack() {}

  /**
   * Joins the variables of the same name.
   *
   * @param cells the variables in each cell, in column-major order
   */
  static List<Variable> of(List<Long> cellShape, List<List<Variable>> cells) {
    if (cells.size() == 1) {
      return cells.get(0);
    }
    Map<String, Map<Integer, Variable>> fields = new LinkedHashMap<>();
    for (int cell = 0; cell < cells.size(); cell++) {
      for (Variable part : cells.get(cell)) {
        if (!part.shape().contains(0L)) {
          fields.computeIfAbsent(part.name(), name -> new HashMap<>()).put(cell, part);
        }
      }
    }
    return fields.entrySet().stream()
        .map(field -> stack(field.getKey(), cellShape, field.getValue()))
        .toList();
  }

  private static Variable stack(String name, List<Long> cellShape, Map<Integer, Variable> parts) {
    List<Long> largest = new ArrayList<>();
    for (Variable part : parts.values()) {
      for (int axis = 0; axis < part.shape().size(); axis++) {
        if (axis == largest.size()) {
          largest.add(1L);
        }
        largest.set(axis, Math.max(largest.get(axis), part.shape().get(axis)));
      }
    }
    List<Long> shape = Stream.concat(cellShape.stream(), largest.stream()).toList();
    boolean complex = parts.values().stream().anyMatch(Variable::isComplex);
    return new Variable(name, shape, complex, () -> copy(shape, cellShape.size(), complex, parts));
  }

  private static NumericArray copy(
      List<Long> shape, int cellAxes, boolean complex, Map<Integer, Variable> parts) {
    long count = NumericArray.count(shape);
    UnpackLimit.check((double) count * Double.BYTES * (complex ? 2 : 1));
    double[] real = new double[(int) count];
    double[] imaginary = new double[complex ? real.length : 0];
    Arrays.fill(real, Double.NaN);
    Arrays.fill(imaginary, Double.NaN);
    var stack =
        new NumericArray(
            shape, true, at -> real[(int) at], complex ? at -> imaginary[(int) at] : null);
    parts.forEach(
        (cell, variable) -> {
          NumericArray part = variable.reader().get();
          long elements = NumericArray.count(part.shape());
          for (long element = 0; element < elements; element++) {
            long from = 0;
            long to = cell;
            long rest = element;
            for (int axis = 0; axis < part.shape().size(); axis++) {
              long index = rest % part.shape().get(axis);
              rest /= part.shape().get(axis);
              from += index * part.stride(axis);
              to += index * stack.stride(cellAxes + axis);
            }
            real[(int) to] = part.real(from);
            if (complex) {
              imaginary[(int) to] = part.imaginary(from);
            }
          }
        });
    return stack;
  }
}
