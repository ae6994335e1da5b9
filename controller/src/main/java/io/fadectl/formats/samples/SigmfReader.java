package io.fadectl.formats.samples;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.formats.Signature;
import io.fadectl.formats.samples.SampleFile.Span;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Words;
import io.fadectl.text.FileClaims;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarFile;

/** Finds the samples of a SigMF recording: in a pair of files, or in place within an archive. */
public final class SigmfReader {
  /** Parsed, it is many times as large. */
  private static final long MAX_METADATA_BYTES =
      Math.max(32 << 20, Runtime.getRuntime().maxMemory() / 16);

  /** What messages call the metadata. */
  private final String place;

  private final JsonNode metadata;

  private SigmfReader(String place, JsonNode metadata) {
    this.place = place;
    this.metadata = metadata;
    if (!metadata.path("global").isObject()) {
      throw error("this is not SigMF metadata: it has no \"global\" object");
    }
    if (metadata.at("/global/core:metadata_only").asBoolean()) {
      throw error("it has core:metadata_only, so it came without its samples");
    }
    JsonNode rate = metadata.at("/global/core:sample_rate");
    if (!rate.isMissingNode() && !rate.isNull() && Double.isNaN(rate.asDouble(Double.NaN))) {
      throw error("core:sample_rate must be a number, not " + Words.quote(rate.toString()));
    }
  }

  /** Opens a recording of any datatype and any number of channels, by any of its files' names. */
  public static SampleFile open(Path name) {
    Path meta = Sigmf.meta(name);
    Path reading = name;
    try {
      if (Sigmf.isArchiveName(name) && (Files.exists(name) || !Files.exists(meta))) {
        return openArchive(name);
      }
      reading = meta;
      requireSmall(meta.toString(), Files.size(meta));
      var reader = new SigmfReader(meta.toString(), Json.read(meta));
      // A pair that has been renamed may still give its old name as the dataset.
      Path paired = Sigmf.data(name);
      reading =
          reader
              .dataset()
              .map(meta::resolveSibling)
              .filter(named -> Files.exists(named) || !Files.exists(paired))
              .orElse(paired);
      if (OutputFile.isStream(reading)) {
        return reader.inPipe(reading);
      }
      return reader.within(reading, new Span(0, Files.size(FileClaims.input(reading))), "SigMF");
    } catch (IOException e) {
      throw FileErrors.unreadable(reading, e);
    }
  }

  /** The metadata file beside a file of another name, if its core:dataset names that file. */
  static Optional<Path> describing(Path data) throws IOException {
    Path meta = OutputFile.beside(data, ".sigmf-meta");
    boolean describes =
        Files.isRegularFile(meta)
            && Files.size(meta) <= MAX_METADATA_BYTES
            && Json.readUnclaimed(meta)
                .at("/global/core:dataset")
                .asText()
                .equals(data.getFileName().toString());
    return describes ? Optional.of(meta) : Optional.empty();
  }

  static SampleFile openArchive(Path name) throws IOException {
    if (!Files.exists(name)) {
      throw new NoSuchFileException(name.toString());
    }
    Optional<Signature> signature = Signature.of(name);
    if (signature.isEmpty() || signature.get() == Signature.TEXT) {
      throw new InputException(
          name
              + " is not a SigMF archive, which is a tar file; the two files of a recording end"
              + " in .sigmf-data and .sigmf-meta");
    }
    if (signature.get() != Signature.TAR) {
      throw new InputException(name + " " + signature.get().complaintAsSamples());
    }
    try (FileChannel file = FileChannel.open(FileClaims.input(name));
        var tar = new TarFile(file)) {
      TarArchiveEntry meta = onlyMetadata(name, tar.getEntries());
      String place = name + ": " + Words.printable(meta.getName());
      requireSmall(place, meta.getRealSize());
      var reader = new SigmfReader(place, Json.read(place, tar.getInputStream(meta)));
      String folder = meta.getName().substring(0, meta.getName().lastIndexOf('/') + 1);
      String wanted =
          reader.dataset().map(folder::concat).orElse(meta.getName().replaceFirst("meta$", "data"));
      TarArchiveEntry data =
          tar.getEntries().stream()
              .filter(entry -> entry.getName().equals(wanted))
              .findFirst()
              .orElseThrow(() -> reader.error("the archive lacks " + Words.quote(wanted)));
      if (data.isSparse() || data.isLink() || data.isSymbolicLink()) {
        throw reader.error("its samples are stored as a link or with holes; unpack the archive");
      }
      return reader.within(name, new Span(data.getDataOffset(), data.getSize()), "a SigMF archive");
    } catch (IOException | IllegalArgumentException e) {
      throw new InputException(
          name + ": the archive is damaged or cut short: " + Words.reason(e), e);
    }
  }

  private static TarArchiveEntry onlyMetadata(Path name, List<TarArchiveEntry> entries) {
    // macOS adds a "._" file of attributes for each file.
    List<TarArchiveEntry> found =
        entries.stream()
            .filter(entry -> entry.getName().matches("(.*/)?(?!\\._)[^/]*\\.sigmf-meta"))
            .toList();
    if (found.isEmpty()) {
      throw new InputException(name + " is a tar archive with no SigMF recording in it");
    }
    if (found.size() > 1) {
      throw new InputException(
          "%s holds %s recordings; unpack it, and give %s"
              .formatted(
                  name,
                  found.size(),
                  Words.either(found.stream().map(e -> Words.quote(e.getName())).toList())));
    }
    return found.get(0);
  }

  private static void requireSmall(String place, long bytes) {
    if (bytes > MAX_METADATA_BYTES) {
      throw new InputException(
          "%s: the metadata is larger than the limit of %s MiB"
              .formatted(place, MAX_METADATA_BYTES >> 20));
    }
  }

  private Optional<String> dataset() {
    JsonNode name = metadata.at("/global/core:dataset");
    if (name.isMissingNode()) {
      return Optional.empty();
    }
    if (!name.asText().matches("(?!\\.+$)[^/\\\\\\p{Cntrl}]+")) {
      throw error(
          "core:dataset must name a file in the same folder, not " + Words.quote(name.asText()));
    }
    return Optional.of(name.asText());
  }

  private SampleFile inPipe(Path pipe) {
    if (Stream.of("core:header_bytes", "core:trailing_bytes")
        .flatMap(key -> metadata.findValues(key).stream())
        .anyMatch(bytes -> bytes.asLong() != 0)) {
      throw error("header and trailing bytes can be skipped only in a regular file");
    }
    return new SampleFile(
        pipe, datatype(), channels(), List.of(), metadata, "SigMF of " + datatype());
  }

  /** Leaves out each capture's header bytes, and the trailing bytes. */
  private SampleFile within(Path data, Span dataset, String container) {
    long sampleBytes = (long) channels() * datatype().sampleBytes();
    long end =
        dataset.offset()
            + dataset.bytes()
            - whole(metadata.path("global"), "core:trailing_bytes", 0);
    List<Span> spans = new ArrayList<>();
    long at = dataset.offset();
    long sample = Sigmf.firstIndex(metadata);
    for (JsonNode capture : metadata.path("captures")) {
      long headerBytes = whole(capture, "core:header_bytes", 0);
      if (headerBytes > 0) {
        long start = whole(capture, "core:sample_start", 0);
        if (start < sample || start - sample > (end - at) / sampleBytes) {
          throw error("the capture at sample " + start + " is out of order, or beyond the data");
        }
        if (start > sample) {
          spans.add(new Span(at, (start - sample) * sampleBytes));
        }
        at += (start - sample) * sampleBytes + headerBytes;
        sample = start;
      }
    }
    if (at > end) {
      throw error("its header and trailing bytes are more than " + data + " has");
    }
    spans.add(new Span(at, end - at));
    SampleFile.requireWhole(
        data,
        spans.stream().mapToLong(Span::bytes).sum(),
        sampleBytes,
        Message.of("the file is truncated, or it is not %s", datatype()));
    return new SampleFile(
        data,
        datatype(),
        channels(),
        List.copyOf(spans),
        metadata,
        container + " of " + datatype());
  }

  private Datatype datatype() {
    String name = metadata.at("/global/core:datatype").asText(Datatype.CF32.toString());
    return Datatype.named(name)
        .orElseThrow(
            () -> error("cannot use core:datatype " + Words.quote(name) + "; use, say, cf32_le"));
  }

  private int channels() {
    long channels = whole(metadata.path("global"), "core:num_channels", 1);
    if (channels < 1 || channels > Integer.MAX_VALUE) {
      throw error("cannot use core:num_channels " + channels);
    }
    return (int) channels;
  }

  private long whole(JsonNode object, String key, long otherwise) {
    JsonNode value = object.path(key);
    if (value.isMissingNode() || value.isNull()) {
      return otherwise;
    }
    double number = value.asDouble(-1); // Some writers put numbers in quotes.
    if (number != Math.rint(number) || number < 0 || number > 1e18) {
      throw error(key + " must be a whole number from 0, not " + Words.quote(value.toString()));
    }
    return value.asLong();
  }

  private InputException error(String cause) {
    return new InputException(cause).at(place);
  }
}
