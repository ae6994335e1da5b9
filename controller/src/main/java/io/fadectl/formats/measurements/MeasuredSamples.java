package io.fadectl.formats.measurements;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.formats.arrays.ArrayFile;
import io.fadectl.formats.samples.Datatype;
import io.fadectl.formats.samples.SampleFile;
import io.fadectl.formats.samples.Sigmf;
import io.fadectl.formats.samples.SigmfReader;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** Reads a SigMF recording, or raw samples, in place as a measurement. Each channel is a link. */
final class MeasuredSamples {
  private MeasuredSamples() {}

  /** Raw samples have no signature, so they need an extension such as .cu8. */
  static boolean recognises(Path path) {
    return Sigmf.isNamed(path) || Datatype.ofExtension(path).isPresent();
  }

  static MeasuredArray read(Path path) {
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
}
