package io.fadectl.formats.arrays;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.formats.samples.Datatype;
import io.fadectl.formats.samples.SampleFile;
import io.fadectl.formats.samples.Sigmf;
import io.fadectl.formats.samples.SigmfReader;
import io.fadectl.notation.FileErrors;
import io.fadectl.text.FileClaims;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;

/**
 * Where an array's numbers lie in a .npy file or a file of samples, so that they can be read in
 * place. It holds nothing open.
 *
 * @param spans the parts of the file that have the numbers, in order
 * @param columnMajor whether the first index changes fastest
 * @param scaled whether integers stand for values from -1 to 1, as samples do
 * @param metadata SigMF's; empty for NumPy
 */
public record ArrayFile(
    Path path,
    Datatype type,
    List<SampleFile.Span> spans,
    List<Long> shape,
    boolean columnMajor,
    boolean scaled,
    JsonNode metadata) {

  /** Reads SigMF by its name, and anything else as NumPy. */
  public static ArrayFile open(Path path) {
    if (Sigmf.isNamed(path)) {
      return of(SigmfReader.open(path));
    }
    try {
      return NumpyFile.npy(path);
    } catch (InputException e) {
      throw e.at(path.toString());
    } catch (IOException e) {
      throw FileErrors.unreadable(path, e);
    }
  }

  /** Samples as [time, links, taps]. Each channel is a link, unless fadectl grouped them. */
  public static ArrayFile of(SampleFile file) {
    long rows = file.samples().orElse(0);
    if (rows == 0) {
      throw new InputException(file.data() + " is empty or a pipe; give a file with samples");
    }
    long taps = file.metadata().at("/global/fadectl:taps_per_link").asInt(1);
    if (taps < 1 || file.channels() % taps != 0) {
      throw new InputException(
          "%s: its %s channels are not links of %s taps"
              .formatted(file.data(), file.channels(), taps));
    }
    List<Long> shape = List.of(rows, file.channels() / taps, taps);
    return new ArrayFile(
        file.data(), file.datatype(), file.spans(), shape, false, true, file.metadata());
  }

  /** The same array as [time, links, columns]; an error if it has more axes, or is empty. */
  public ArrayFile withThreeAxes() {
    if (shape.isEmpty()
        || shape.size() > 3
        || shape.contains(0L)
        || shape.stream().skip(1).anyMatch(size -> size > 1 << 24)) {
      throw new InputException(
          "%s: the shape %s is wrong; expected [time], [time, links] or [time, links, tones], none empty"
              .formatted(path, shape));
    }
    List<Long> padded = NumericArray.padded(shape, 3);
    return new ArrayFile(path, type, spans, padded, columnMajor, scaled, metadata);
  }

  /** Maps the numbers into memory, where they stay until the array is garbage-collected. */
  public NumericArray map() {
    try (FileChannel file = FileChannel.open(FileClaims.input(path))) {
      return PackedNumbers.map(file, spans, type).shaped(shape, columnMajor, scaled);
    } catch (IOException e) {
      throw FileErrors.unreadable(path, e);
    }
  }
}
