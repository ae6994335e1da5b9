package io.fadectl.formats.measurements;

import io.fadectl.InputException;
import io.fadectl.formats.Signature;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.arrays.ArrayContainer;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.formats.arrays.Variable;
import io.fadectl.text.Json;
import io.fadectl.text.Timestamps;
import io.fadectl.text.table.Heading;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Picks the measurement among the arrays of a NumPy, MATLAB or HDF5 file. */
final class MeasuredVariable {
  private MeasuredVariable() {}

  static MeasuredArray read(
      ArrayContainer container, ReadOptions options, Consumer<String> warnings) {
    Path path = container.path();
    List<Variable> chosen =
        options.variables().isEmpty()
            ? choose(container)
            : options.variables().stream().map(container::variable).toList();
    NumericArray array =
        chosen.size() == 1 ? container.read(chosen.get(0)) : join(container, chosen);
    String name = chosen.stream().map(Variable::name).collect(Collectors.joining(" and "));
    boolean npy = container.format() == Signature.NPY;
    MeasuredArray read = ArrayLayout.arrange(path, name, array, options.axes(), npy);
    Optional<SoundingSidecar> sidecar = SoundingSidecar.read(read);
    if (sidecar.isPresent()) {
      return read.withNames(sidecar.get().links())
          .withTimes(row -> sidecar.get().timesS().get((int) row))
          .withMetadata(Json.tree(sidecar.get()))
          .withColumnAxis(ArrayAxis.TONE);
    }
    if (options.axes().isEmpty()
        && array.shape().size() == 2
        && read.links() > ArrayLayout.MOST_USUAL_LINKS) {
      warnings.accept(
          "the second axis is taken for "
              + read.links()
              + " links; if they are tones, give --axes time,tone");
    }
    List<Variable> others = new ArrayList<>(container.variables());
    others.removeAll(chosen);
    for (Variable other : others) {
      if (heading(other).isTime() && NumericArray.count(other.shape()) == read.rows()) {
        NumericArray times = container.read(other);
        Optional<Double> secondsPerUnit =
            Timestamps.secondsPerUnit(heading(other).name(), times.real(0));
        if (secondsPerUnit.isPresent()) {
          others.remove(other);
          double[] timesS =
              LongStream.range(0, read.rows())
                  .mapToDouble(row -> times.real(row) * secondsPerUnit.get())
                  .toArray();
          read = read.withTimes(row -> timesS[(int) row]).noting(List.of(other.name()), "the time");
          break;
        }
      }
    }
    for (Variable other : others) {
      if (heading(other).hertzPerUnit().isPresent()
          && read.columns() > 1
          && NumericArray.count(other.shape()) == read.columns()) {
        others.remove(other);
        double[] values =
            LongStream.range(0, read.columns()).mapToDouble(container.read(other)::real).toArray();
        read =
            read.withFrequencies(heading(other), values)
                .noting(List.of(other.name()), "the tones' frequencies");
        break;
      }
    }
    return read.noting(others.stream().map(Variable::name).toList(), "left out");
  }

  /** The only array that can be a channel, or the only pair of real and imaginary parts. */
  private static List<Variable> choose(ArrayContainer container) {
    List<Variable> all = container.variables();
    if (all.isEmpty()) {
      throw new InputException(
          container.path()
              + " has no array with numbers in it; text, tables and other objects cannot be read");
    }
    List<Variable> arrays =
        all.stream().filter(each -> NumericArray.count(each.shape()) > 1).toList();
    for (Variable real : arrays) {
      for (Variable imaginary : arrays.size() <= 3 ? arrays : List.<Variable>of()) {
        if (heading(real).imaginaryParts().contains(heading(imaginary).name())
            && arrays.stream()
                .allMatch(
                    each -> each.equals(real) || each.equals(imaginary) || !mayBeChannel(each))) {
          return List.of(real, imaginary);
        }
      }
    }
    List<Variable> candidates =
        all.size() == 1 ? all : arrays.stream().filter(MeasuredVariable::mayBeChannel).toList();
    if (candidates.size() != 1) {
      throw new InputException(
          "%s has %s; name the measurement with --variable"
              .formatted(container.path(), container.listing()));
    }
    return candidates;
  }

  private static boolean mayBeChannel(Variable variable) {
    return variable.isComplex() || heading(variable).evidence() != Heading.Evidence.SOMETHING_ELSE;
  }

  private static NumericArray join(ArrayContainer container, List<Variable> parts) {
    List<Long> shape = parts.get(0).shape();
    if (parts.size() == 2
        && parts.get(1).shape().equals(shape)
        && parts.stream().noneMatch(Variable::isComplex)) {
      NumericArray real = container.read(parts.get(0));
      NumericArray imaginary = container.read(parts.get(1));
      if (IntStream.range(0, shape.size())
          .allMatch(axis -> real.stride(axis) == imaginary.stride(axis))) {
        boolean columnMajor = shape.size() > 1 && real.stride(0) == 1;
        return new NumericArray(shape, columnMajor, real::real, imaginary::real);
      }
    }
    throw new InputException(
        "%s: %s are not a real and an imaginary part of one shape and order; name one array with --variable"
            .formatted(container.path(), parts));
  }

  /** The name without the groups or structs that it lies in. */
  private static Heading heading(Variable variable) {
    return Heading.of(variable.name().replaceFirst(".*[/.]", ""));
  }
}
