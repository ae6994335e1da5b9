package io.fadectl.formats.samples;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.formats.Signature;
import io.fadectl.notation.FileErrors;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Where samples lie and how they are stored. A {@link SampleReader} reads them.
 *
 * @param data the file or pipe that has the samples
 * @param channels how many are interleaved
 * @param spans the parts of the data file that are samples, in order; none for a pipe
 * @param metadata what the file says of itself, in SigMF's terms whatever its format
 * @param format for people, such as "SigMF of ci16_le"
 */
public record SampleFile(
    Path data,
    Datatype datatype,
    int channels,
    List<Span> spans,
    JsonNode metadata,
    String format) {

  /** Consecutive bytes of a file. */
  public record Span(long offset, long bytes) {}

  /**
   * Recognises one channel of IQ samples by its content and its name. A pipe is not opened.
   *
   * @param given the datatype that the user has stated
   */
  public static SampleFile openIq(Path name, Optional<Datatype> given) {
    SampleFile file;
    try {
      file = recognise(name, given);
    } catch (IOException e) {
      throw FileErrors.unreadable(name, e);
    }
    if (!file.datatype.complex()) {
      throw new InputException(
          "%s has real samples (%s), and a channel needs I and Q".formatted(name, file.datatype));
    }
    if (file.channels != 1) {
      throw new InputException(
          "%s has %s channels, and a radio sends one; save each to a file of its own"
              .formatted(name, file.channels));
    }
    if (given.isPresent() && !given.get().toString().equals(file.datatype.toString())) {
      throw new InputException(
          "%s says that it is %s, not %s; leave its format out"
              .formatted(name, file.format, given.get()));
    }
    return file;
  }

  /** How many samples each channel has; unknown for a pipe. */
  public OptionalLong samples() {
    return spans.isEmpty()
        ? OptionalLong.empty()
        : OptionalLong.of(
            spans.stream().mapToLong(Span::bytes).sum() / datatype.sampleBytes() / channels);
  }

  public Optional<Double> sampleRateHz() {
    return Optional.of(metadata.at("/global/core:sample_rate").asDouble(Double.NaN))
        .filter(hz -> !hz.isNaN());
  }

  /** The centre frequencies of the captures, each once. A baseband recording's 0 is left out. */
  public List<Double> frequenciesHz() {
    return metadata.path("captures").findValues("core:frequency").stream()
        .map(JsonNode::asDouble)
        .filter(hz -> hz > 0)
        .distinct()
        .toList();
  }

  /** Refuses a length that is not a whole number of samples. */
  static void requireWhole(Path file, long bytes, long sampleBytes, Message advice) {
    if (bytes % sampleBytes != 0) {
      throw new InputException(
          Message.of(
              "%s ends in the middle of sample %s, after %s of its %s bytes; %s",
              file, bytes / sampleBytes, bytes % sampleBytes, sampleBytes, advice));
    }
  }

  private static SampleFile recognise(Path name, Optional<Datatype> given) throws IOException {
    if (Files.isDirectory(name)) {
      throw new InputException(name + " is a folder; name a file of samples");
    }
    if (Sigmf.isNamed(name)) {
      return SigmfReader.open(name);
    }
    if (OutputFile.isStream(name)) {
      return raw(name, given, OptionalLong.empty());
    }
    Optional<Path> describing = SigmfReader.describing(name);
    if (describing.isPresent()) {
      return SigmfReader.open(describing.get());
    }
    Optional<Signature> signature = Signature.of(name);
    if (signature.equals(Optional.of(Signature.TAR))) {
      return SigmfReader.openArchive(name);
    }
    if (signature.equals(Optional.of(Signature.WAV))
        || (Wav.isNamed(name) && signature.isEmpty())) {
      return Wav.open(name);
    }
    if (signature.isPresent() && given.isEmpty()) {
      throw new InputException(name + " " + signature.get().complaintAsSamples());
    }
    return raw(name, given, OptionalLong.of(Files.size(name)));
  }

  private static SampleFile raw(Path name, Optional<Datatype> given, OptionalLong bytes) {
    Datatype type = given.or(() -> Datatype.ofExtension(name)).orElse(Datatype.CF32);
    long size = bytes.orElse(0);
    requireWhole(
        name,
        size,
        type.sampleBytes(),
        Message.of(
            "if it is %s, cut it to %s bytes, and if not, give its format with %s",
            type, size - size % type.sampleBytes(), Setting.IN_FORMAT));
    List<Span> spans = bytes.isPresent() ? List.of(new Span(0, size)) : List.of();
    return new SampleFile(name, type, 1, spans, Json.object(), "raw " + type);
  }
}
