package io.fadectl.formats.arrays;

import io.fadectl.InputException;
import io.fadectl.formats.Signature;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Words;
import io.fadectl.text.FileClaims;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.exceptions.HdfFilterException;
import io.jhdf.exceptions.UnsupportedHdfException;
import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;

/**
 * The arrays in a NumPy (.npy or .npz), MATLAB (v5 to v7.3) or HDF5 file, whatever its name.
 *
 * <p>Text, objects and empty arrays are not listed. MATLAB's cell and struct arrays are listed as
 * {@link CellStack} describes. An array that has been read outlives its container.
 */
public final class ArrayContainer implements AutoCloseable {
  private static final int MAX_LISTED = 12;

  private final Path path;
  private final Signature format;
  private final List<Variable> variables;
  private final Closeable file;
  private final Optional<HdfFile> hdf5;

  private ArrayContainer(Path path, Signature format, List<Variable> variables) {
    this(path, format, variables, () -> {}, Optional.empty());
  }

  private ArrayContainer(
      Path path,
      Signature format,
      List<Variable> variables,
      Closeable file,
      Optional<HdfFile> hdf5) {
    this.path = path;
    this.format = format;
    this.variables = variables.stream().filter(each -> !each.shape().contains(0L)).toList();
    this.file = file;
    this.hdf5 = hdf5;
  }

  /** Whether it is for {@link #open} to read or to refuse, by its content or its name. */
  public static boolean recognises(Path path) {
    return path.toString().matches("(?is).*\\.(npy|npz|h5|hdf5)")
        || Signature.of(path).filter(Signature::isForeignBinary).isPresent();
  }

  public static ArrayContainer open(Path path) {
    if (!Files.exists(path)) {
      throw FileErrors.unreadable(path, new NoSuchFileException(path.toString()));
    }
    Signature format =
        Signature.of(path)
            .filter(Signature::isForeignBinary)
            .orElseThrow(
                () -> new InputException(path + ": this is not a NumPy, MATLAB or HDF5 file"));
    Optional<String> complaint = format.complaintAsArrays();
    if (complaint.isPresent()) {
      throw new InputException(path + " " + complaint.get());
    }
    return decode(
        path.toString(),
        format,
        () ->
            switch (format) {
              case NPY -> {
                ArrayFile only = NumpyFile.npy(path);
                var variable = new Variable("", only.shape(), only.type().complex(), only::map);
                yield new ArrayContainer(path, format, List.of(variable));
              }
              case NPZ -> new ArrayContainer(path, format, NumpyFile.npz(path));
              case MAT_5 -> new ArrayContainer(path, format, MatlabFile.variables(path));
              default -> hdf5(path, format);
            });
  }

  public Path path() {
    return path;
  }

  public Signature format() {
    return format;
  }

  public List<Variable> variables() {
    return variables;
  }

  /**
   * An HDF5 name may start with a slash. A name that is missing is an error that lists the others.
   */
  public Variable variable(String name) {
    return variables.stream()
        .filter(each -> name.equals(each.name()) || name.equals("/" + each.name()))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "%s has no array of numbers named %s; it has %s"
                        .formatted(path, Words.quote(name), listing())));
  }

  public NumericArray read(Variable variable) {
    String name = Words.printable(variable.name());
    return decode(path + (name.isEmpty() ? "" : ": " + name), format, variable.reader()::get);
  }

  /** An attribute of an HDF5 group in which a variable is listed, if it is a single number. */
  public Optional<Double> attribute(String group, String name) {
    return decode(
        path + ": " + Words.printable(group),
        format,
        () ->
            hdf5.map(root -> root.getByPath(group).getAttribute(name))
                .filter(found -> found.getSize() == 1)
                .map(Attribute::getData)
                .map(data -> data.getClass().isArray() ? Array.get(data, 0) : data)
                .filter(Number.class::isInstance)
                .map(number -> ((Number) number).doubleValue()));
  }

  /** The variables with their shapes, for a message. */
  public String listing() {
    if (variables.isEmpty()) {
      return "none";
    }
    int more = variables.size() - MAX_LISTED;
    return variables.stream()
            .limit(MAX_LISTED)
            .map(Variable::toString)
            .collect(Collectors.joining(", "))
        + (more > 0 ? " and " + more + " more" : "");
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw FileErrors.unreadable(path, e);
    }
  }

  /** The library is given an open file, as it leaves its own open if it refuses the content. */
  private static ArrayContainer hdf5(Path path, Signature format) throws IOException {
    FileChannel file = FileChannel.open(FileClaims.input(path));
    try {
      var root = new HdfFile(file);
      List<Variable> variables = Hdf5File.variables(root, format == Signature.MAT_73);
      return new ArrayContainer(path, format, variables, file, Optional.of(root));
    } catch (RuntimeException | Error e) {
      file.close();
      throw e;
    }
  }

  /**
   * The libraries trust the sizes and addresses in a file, so damage shows as any exception at all,
   * as one vast allocation or as endless recursion. None of these leaves anything behind.
   */
  private static <T> T decode(String place, Signature format, Callable<T> decoder) {
    try {
      return decoder.call();
    } catch (Exception | OutOfMemoryError | StackOverflowError | InternalError e) {
      Throwable root = e;
      while (!(root instanceof InputException) && root.getCause() != null) {
        root = root.getCause();
      }
      if (root instanceof InputException known) {
        throw known.at(place);
      }

      throw new InputException(
          "%s: cannot read it as %s: %s".formatted(place, format.description(), cause(root)), e);
    }
  }

  private static String cause(Throwable root) {
    String message = Words.printable(String.valueOf(root.getMessage()));
    if (root instanceof OutOfMemoryError) {
      return "it is damaged, or too large for the memory";
    }
    if (message.startsWith("Unrecognized datatype version '5'")) {
      return "it has a type in the form that HDF5 2.0 brought; save it as .npz, or by h5py without"
          + " libver='latest' and with complex numbers as pairs of r and i";
    }
    return root instanceof UnsupportedHdfException || root instanceof HdfFilterException
        ? message
        : "it is damaged or truncated";
  }
}
