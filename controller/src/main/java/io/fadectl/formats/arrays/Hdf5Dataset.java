package io.fadectl.formats.arrays;

import io.fadectl.InputException;
import io.fadectl.formats.samples.Datatype;
import io.fadectl.notation.Words;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.CompoundDataType.CompoundDataMember;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/** Reads the numbers of one HDF5 dataset. */
record Hdf5Dataset(Dataset dataset, List<Long> shape, boolean columnMajor) {
  private static final int DEFLATE = 1;
  private static final int CHECKSUM_BYTES = 4;

  /** HDF5 has no complex type; these are the names that programs give to the two parts. */
  private static final Map<String, String> IMAGINARY_OF_REAL =
      Map.of("r", "i", "re", "im", "real", "imag", "i", "q");

  /** A number at some bytes from the start of each element. */
  private record Field(Datatype type, int offset) {
    LongToDoubleFunction in(ByteBuffer elements, int elementBytes) {
      ByteBuffer ordered = elements.slice().order(type.order());
      return at -> type.number(ordered, (int) (at * elementBytes) + offset);
    }
  }

  /** One variable without a name, or for a table, one for each of its numeric fields. */
  static List<Variable> variables(Dataset dataset, List<Long> shape, boolean columnMajor) {
    var reader = new Hdf5Dataset(dataset, shape, columnMajor);
    Map<String, Field> fields = new LinkedHashMap<>();
    if (dataset.getDataType() instanceof CompoundDataType compound) {
      for (CompoundDataMember member : compound.getMembers()) {
        reader
            .field(member.getDataType(), member.getOffset())
            .ifPresent(field -> fields.put("." + member.getName(), field));
      }
    } else {
      reader.field(dataset.getDataType(), 0).ifPresent(field -> fields.put("", field));
    }
    if (fields.size() == 2) {
      Map<String, Field> parts = new HashMap<>();
      fields.forEach((name, field) -> parts.put(Words.lower(name.substring(1)), field));
      for (Map.Entry<String, String> names : IMAGINARY_OF_REAL.entrySet()) {
        Field real = parts.get(names.getKey());
        Field imaginary = parts.get(names.getValue());
        if (real != null && imaginary != null) {
          return List.of(reader.variable("", real, imaginary));
        }
      }
    }
    return fields.entrySet().stream()
        .map(field -> reader.variable(field.getKey(), field.getValue(), null))
        .toList();
  }

  /** All of a dataset's elements: mapped if they are stored as they are, and otherwise unpacked. */
  static ByteBuffer bytes(Dataset dataset) {
    double size = bytes(dataset, dataset.getDimensions());
    if (dataset instanceof ChunkedDataset chunked) {
      UnpackLimit.check(size);
      checkChunks(chunked);
    } else if (size > Integer.MAX_VALUE) {
      throw new InputException(
          "an HDF5 dataset may have up to 2 GB; save a part of it, or save it as .npy");
    }
    ByteBuffer bytes = ((DatasetBase) dataset).getDataBuffer();
    if (bytes.remaining() < size) {
      throw new InputException("it is damaged: its numbers do not fill its shape");
    }
    return bytes;
  }

  private Optional<Field> field(DataType stored, int offset) {
    Optional<Datatype> type = Optional.empty();
    if (stored instanceof FloatingPoint floating) {
      type = Datatype.of('f', stored.getSize(), false, floating.getByteOrder());
    } else if (stored instanceof FixedPoint fixed
        && fixed.getBitPrecision() == 8 * stored.getSize()) {
      type =
          Datatype.of(fixed.isSigned() ? 'i' : 'u', stored.getSize(), false, fixed.getByteOrder());
    }
    boolean fits = offset >= 0 && offset <= dataset.getDataType().getSize() - stored.getSize();
    return type.filter(known -> fits).map(known -> new Field(known, offset));
  }

  private Variable variable(String name, Field real, @Nullable Field imaginary) {
    int elementBytes = dataset.getDataType().getSize();
    return new Variable(
        name,
        shape,
        imaginary != null,
        () -> {
          ByteBuffer elements = bytes(dataset);
          return new NumericArray(
              shape,
              columnMajor,
              real.in(elements, elementBytes),
              imaginary == null ? null : imaginary.in(elements, elementBytes));
        });
  }

  /**
   * The library inflates a chunk to whatever size it comes to, and gives zeros for one that was
   * never written, whatever the dataset's fill value.
   */
  private static void checkChunks(ChunkedDataset dataset) {
    int[] sizes = dataset.getDimensions();
    int[] chunk = dataset.getChunkDimensions();
    int chunkBytes = UnpackLimit.check(bytes(dataset, chunk));
    boolean deflated = dataset.getFilters().stream().anyMatch(filter -> filter.getId() == DEFLATE);
    int[] corner = new int[sizes.length];
    for (int axis = 0; axis >= 0; ) {
      ByteBuffer packed;
      try {
        packed = dataset.getRawChunkBuffer(corner);
      } catch (HdfException e) {
        throw new InputException(
            "it has no values at %s: the file is truncated, or that part was never written"
                .formatted(Arrays.toString(corner)));
      }
      if (deflated && inflatesBeyond(packed, (long) chunkBytes + CHECKSUM_BYTES)) {
        throw new InputException("it is damaged: a chunk unpacks to more than its size");
      }
      for (axis = sizes.length - 1;
          axis >= 0 && chunk[axis] >= sizes[axis] - corner[axis];
          axis--) {
        corner[axis] = 0;
      }
      if (axis >= 0) {
        corner[axis] += chunk[axis];
      }
    }
  }

  private static boolean inflatesBeyond(ByteBuffer packed, long limitBytes) {
    byte[] bytes = new byte[packed.remaining()];
    packed.get(bytes);
    try (var in = new InflaterInputStream(new ByteArrayInputStream(bytes))) {
      return in.skip(limitBytes + 1) > limitBytes;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static double bytes(Dataset dataset, int[] sizes) {
    if (IntStream.of(sizes).anyMatch(size -> size < 1)) {
      throw new InputException("it is damaged: it has the shape " + Arrays.toString(sizes));
    }
    return IntStream.of(sizes)
        .asDoubleStream()
        .reduce(dataset.getDataType().getSize(), (a, b) -> a * b);
  }
}
