package io.fadectl.formats.measurements;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.arrays.ArrayContainer;
import io.fadectl.formats.arrays.ArrayFile;
import io.fadectl.formats.samples.Datatype;
import io.fadectl.formats.samples.SampleFile;
import io.fadectl.formats.samples.Sigmf;
import io.fadectl.formats.samples.SigmfReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** Reads a measurement in any format, which it tells by the content and the name. */
public final class MeasurementFile {
  private MeasurementFile() {}

  public static MeasuredArray read(Path path, ReadOptions options, Consumer<String> warnings) {
    MeasuredArray array = byFormat(path, options, warnings);
    if (options.taps() && options.axes().contains(ArrayAxis.TONE)) {
      throw new InputException("--taps contradicts the tone in --axes; give one of them");
    }
    return options.taps() ? array.withColumnAxis(ArrayAxis.TAP) : array;
  }

  /** Reads a NumPy or SigMF file whose axes are known to be [time, links, tones]. */
  public static MeasuredArray readSounding(Path path) {
    ArrayFile file = ArrayFile.open(path).withThreeAxes();
    List<ArrayAxis> axes = List.of(ArrayAxis.TIME, ArrayAxis.LINK, ArrayAxis.TONE);
    return ArrayLayout.arrange(file.path(), "", file.map(), axes, true);
  }

  private static MeasuredArray byFormat(Path path, ReadOptions options, Consumer<String> warnings) {
    if (Files.isDirectory(path) || TouchstoneFile.recognises(path)) {
      refuseSelection(options, path, "Touchstone");
      return Touchstone.read(path);
    }
    // Raw samples have no signature, so they need an extension such as .cu8.
    if (Sigmf.isNamed(path) || Datatype.ofExtension(path).isPresent()) {
      refuseSelection(options, path, "a recording");
      return readSamples(path);
    }
    if (ArrayContainer.recognises(path)) {
      ReadOptions.refuse(options.columns(), "--columns", path, "not a table");
      ReadOptions.refuse(options.groupBy(), "--group-by", path, "not a table");
      try (var container = ArrayContainer.open(path)) {
        return MeasuredVariable.read(container, options, warnings);
      }
    }
    ReadOptions.refuse(options.variables(), "--variable", path, "read as a table");
    return MeasurementCsv.read(path, options, warnings);
  }

  /** Reads a SigMF recording, or raw samples, in place. Each channel is a link. */
  private static MeasuredArray readSamples(Path path) {
    SampleFile file =
        Sigmf.isNamed(path) ? SigmfReader.open(path) : SampleFile.openIq(path, Optional.empty());
    JsonNode global = file.metadata().path("global");
    double rateHz = file.sampleRateHz().orElse(global.path("fadectl:update_rate_hz").asDouble());
    List<ArrayAxis> axes = List.of(ArrayAxis.TIME, ArrayAxis.LINK, ArrayAxis.TAP);
    return ArrayLayout.arrange(file.data(), file.format(), ArrayFile.of(file).map(), axes, true)
        .withNames(global.path("fadectl:links").findValuesAsText("name"))
        .withInterval(rateHz > 0 ? OptionalDouble.of(1 / rateHz) : OptionalDouble.empty())
        .withMetadata(file.metadata());
  }

  private static void refuseSelection(ReadOptions options, Path path, String what) {
    ReadOptions.refuse(options.variables(), "--variable", path, what);
    ReadOptions.refuse(options.axes(), "--axes", path, what);
    ReadOptions.refuse(options.columns(), "--columns", path, what);
    ReadOptions.refuse(options.groupBy(), "--group-by", path, what);
  }
}
