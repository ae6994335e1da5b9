package io.fadectl.formats.arrays;

import io.fadectl.notation.Words;
import java.util.List;
import java.util.function.Supplier;

/**
 * An array in a file.
 *
 * @param name such as h, run1/csi in HDF5, or trace.csi for a field. In a .npy file it is empty.
 * @param reader is for {@link ArrayContainer#read}, which puts its failures into words
 */
public record Variable(
    String name, List<Long> shape, boolean isComplex, Supplier<NumericArray> reader) {
  public Variable {
    shape = List.copyOf(shape);
  }

  /** The same array as a part of something else, whose name goes in front. */
  Variable within(String prefix) {
    return new Variable(prefix + name, shape, isComplex, reader);
  }

  /** As in "csi [566, 256] complex". */
  @Override
  public String toString() {
    return (Words.printable(name) + " " + shape + (isComplex ? " complex" : "")).strip();
  }
}
