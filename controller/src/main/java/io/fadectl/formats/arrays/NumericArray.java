package io.fadectl.formats.arrays;

import io.fadectl.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A real or complex array with any number of axes. They are in the order in which the program that
 * wrote the file shows them, however the file stores them. Any thread may read.
 */
public final class NumericArray {
  private final List<Long> shape;
  private final boolean columnMajor;
  private final long[] strides;
  private final LongToDoubleFunction real;
  private final @Nullable LongToDoubleFunction imaginary;

  /**
   * Makes an array from functions of an element's {@link #offset}.
   *
   * @param columnMajor whether the first index changes fastest, as in MATLAB
   */
  public NumericArray(
      List<Long> shape,
      boolean columnMajor,
      LongToDoubleFunction real,
      @Nullable LongToDoubleFunction imaginary) {
    this.shape = List.copyOf(shape);
    this.columnMajor = columnMajor;
    this.real = real;
    this.imaginary = imaginary;
    strides = new long[shape.size()];
    long stride = 1;
    for (int i = 0; i < strides.length; i++) {
      int axis = columnMajor ? i : strides.length - 1 - i;
      strides[axis] = stride;
      stride *= shape.get(axis);
    }
  }

  /** The elements in an array of that shape, or Long.MAX_VALUE if they are more. */
  public static long count(List<Long> shape) {
    return (long) shape.stream().mapToDouble(size -> size).reduce(1, (a, b) -> a * b);
  }

  /** A shape with axes of length 1 added up to the rank. MATLAB drops those. */
  public static List<Long> padded(List<Long> shape, int rank) {
    List<Long> longer = new ArrayList<>(shape);
    while (longer.size() < rank) {
      longer.add(1L);
    }
    return longer;
  }

  public List<Long> shape() {
    return shape;
  }

  public boolean isComplex() {
    return imaginary != null;
  }

  /** By how much the offset grows with each step along an axis. */
  public long stride(int axis) {
    return strides[axis];
  }

  /**
   * The place of an element, given an index from 0 for each axis. Missing indices are 0. Further
   * ones do not count, so they may be those of the {@link #padded} shape.
   */
  public long offset(long... index) {
    long offset = 0;
    for (int axis = 0; axis < Math.min(index.length, strides.length); axis++) {
      offset += Objects.checkIndex(index[axis], shape.get(axis)) * strides[axis];
    }
    return offset;
  }

  /** The index on one axis of the element at an offset. */
  public long index(long offset, int axis) {
    return offset / strides[axis] % shape.get(axis);
  }

  /** The complex array whose real part this is. */
  public NumericArray withImaginary(NumericArray part) {
    if (!part.shape.equals(shape) || isComplex() || part.isComplex()) {
      throw new InputException(
          "its real and imaginary parts, of %s and %s, must be real and of one shape"
              .formatted(shape, part.shape));
    }
    return new NumericArray(
        shape,
        columnMajor,
        real,
        part.columnMajor == columnMajor
            ? part.real
            : at ->
                part.realAt(
                    IntStream.range(0, strides.length)
                        .mapToLong(axis -> index(at, axis))
                        .toArray()));
  }

  public double real(long offset) {
    return real.applyAsDouble(offset);
  }

  /** The real part of the element at those indices. */
  public double realAt(long... index) {
    return real(offset(index));
  }

  /** It is 0 in a real array. */
  public double imaginary(long offset) {
    return imaginary == null ? 0 : imaginary.applyAsDouble(offset);
  }
}
