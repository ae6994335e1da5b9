package io.fadectl.formats.samples;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.formats.Signature;
import io.fadectl.formats.samples.Datatype.Kind;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.text.FileClaims;
import io.fadectl.text.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * WAV files with I in the left channel and Q in the right, as SDR programs record them. Those above
 * 4 GiB are RF64 (EBU Tech 3306), which Java's own WAV reader does not know.
 */
final class Wav {
  private static final int PCM = 1;
  private static final int IEEE_FLOAT = 3;
  private static final int EXTENSIBLE = 0xfffe;

  /** The size of a chunk that has its true size in the ds64 chunk, or that went into a pipe. */
  private static final long UNKNOWN_SIZE = 0xffff_ffffL;

  private static final int DS64_BYTES = 28;
  private static final int HEADER_BYTES = 80;
  private static final int MOST_CHUNKS = 1000;

  private final Path name;
  private final FileChannel file;
  private final ObjectNode metadata = Json.object();
  private @Nullable Datatype type;
  private long longDataBytes = UNKNOWN_SIZE;

  private Wav(Path name, FileChannel file) {
    this.name = name;
    this.file = file;
  }

  static boolean isNamed(Path name) {
    return Words.lower(name.toString()).endsWith(".wav");
  }

  static SampleFile open(Path name) throws IOException {
    try (FileChannel file = FileChannel.open(FileClaims.input(name))) {
      return new Wav(name, file).read();
    }
  }

  /** Refuses what a WAV file cannot hold. */
  static void check(Path name, Datatype type, double sampleRateHz) {
    if (!type.order().equals(LITTLE_ENDIAN) || type.kind() == Kind.UNSIGNED || type.bytes() == 1) {
      throw new InputException(
          "%s: WAV is not written as %s; use cs16, cs32, cf32 or cf64".formatted(name, type));
    }
    if (Math.abs(sampleRateHz - Math.rint(sampleRateHz)) > 1e-6
        || sampleRateHz * type.sampleBytes() > UNKNOWN_SIZE) {
      throw new InputException(
          "%s: WAV cannot state a sample rate of %s; write SigMF"
              .formatted(name, Quantity.FREQUENCY.format(sampleRateHz, 12)));
    }
  }

  /** All that precedes the samples. It is equally long whatever their number, if that is known. */
  static ByteBuffer header(Datatype type, double sampleRateHz, OptionalLong samples) {
    long dataBytes = samples.orElse(0) * type.sampleBytes();
    long riffBytes = HEADER_BYTES - 8 + dataBytes;
    boolean large = riffBytes >= UNKNOWN_SIZE;
    boolean sized = samples.isPresent() && !large;
    ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES).order(LITTLE_ENDIAN);
    chunk(header, large ? "RF64" : "RIFF", sized ? riffBytes : UNKNOWN_SIZE)
        .put("WAVE".getBytes(ISO_8859_1));
    chunk(header, large ? "ds64" : "JUNK", DS64_BYTES)
        .putLong(riffBytes)
        .putLong(dataBytes)
        .putLong(samples.orElse(0))
        .putInt(0);
    chunk(header, "fmt ", 16)
        .putShort((short) (type.kind() == Kind.FLOAT ? IEEE_FLOAT : PCM))
        .putShort((short) 2)
        .putInt((int) Math.round(sampleRateHz))
        .putInt((int) (Math.round(sampleRateHz) * type.sampleBytes()))
        .putShort((short) type.sampleBytes())
        .putShort((short) (Byte.SIZE * type.bytes()));
    return chunk(header, "data", sized ? dataBytes : UNKNOWN_SIZE).flip();
  }

  private static ByteBuffer chunk(ByteBuffer into, String id, long bytes) {
    return into.put(id.getBytes(ISO_8859_1)).putInt((int) bytes);
  }

  private SampleFile read() throws IOException {
    if (!Signature.WAV.matches(name)) {
      throw error("it does not begin as a WAV file does; if it is raw, rename it, say, to .cs16");
    }
    long at = 12;
    for (int chunks = 0; chunks < MOST_CHUNKS; chunks++) {
      ByteBuffer head = bytesAt(at, 8);
      long size = Integer.toUnsignedLong(head.getInt(4));
      at += 8;
      switch (id(head)) {
        case "fmt " -> readFormat(bytesAt(at, (int) Math.max(16, Math.min(size, 40))));
        case "ds64" -> longDataBytes = bytesAt(at, 16).getLong(8);
        case "auxi" -> readFrequency(bytesAt(at, (int) Math.min(size, 36)));
        case "data" -> {
          return samples(at, size == UNKNOWN_SIZE ? longDataBytes : size);
        }
        default -> {}
      }
      at += size + size % 2;
    }
    throw error("it has no data chunk");
  }

  private void readFormat(ByteBuffer chunk) {
    boolean extensible = chunk.getChar(0) == EXTENSIBLE && chunk.limit() >= 26;
    int encoding = chunk.getChar(extensible ? 24 : 0);
    int channels = chunk.getChar(2);
    if (channels != 2) {
      throw error(
          "it has "
              + Words.count(channels, "channel")
              + (channels == 1 ? ", so it is audio and not IQ" : "")
              + "; IQ needs two, I and Q");
    }
    int bits = chunk.getChar(14);
    int bytes = (bits + 7) / Byte.SIZE;
    boolean floats = encoding == IEEE_FLOAT && (bits == 32 || bits == 64);
    boolean integers = encoding == PCM && bytes >= 1 && bytes <= 4;
    if (!(floats || integers) || chunk.getChar(12) != 2 * bytes) {
      throw error(
          "its encoding (number %s, with %s bits) is not read; save it as PCM or as floats"
              .formatted(encoding, bits));
    }
    Kind kind = floats ? Kind.FLOAT : bytes == 1 ? Kind.OFFSET_BINARY : Kind.SIGNED;
    type = new Datatype(kind, bytes, true, LITTLE_ENDIAN);
    metadata.putObject("global").put("core:sample_rate", Integer.toUnsignedLong(chunk.getInt(4)));
  }

  /**
   * SpectraVue's chunk, which HDSDR and others write too: two times that each begin with the year,
   * then the centre frequency. Some programs put XML under the same name.
   */
  private void readFrequency(ByteBuffer chunk) {
    if (chunk.limit() == 36 && chunk.getChar(0) > 1900 && chunk.getChar(0) < 2200) {
      metadata
          .putArray("captures")
          .addObject()
          .put("core:sample_start", 0)
          .put("core:frequency", Integer.toUnsignedLong(chunk.getInt(32)));
    }
  }

  /** A recorder that wrote to a pipe or was killed has left the size open, or at 0. */
  private SampleFile samples(long at, long statedBytes) throws IOException {
    if (type == null) {
      throw error("it has no fmt chunk before its samples");
    }
    long present = file.size() - at;
    long bytes = statedBytes == UNKNOWN_SIZE || statedBytes == 0 ? present : statedBytes;
    if (bytes < 0 || bytes > present) {
      throw error(
          "the file is truncated: its header promises %s bytes of samples, and it holds %s"
              .formatted(Long.toUnsignedString(bytes), present));
    }
    if (present - bytes >= 8 && !id(bytesAt(at + bytes, 4)).matches("[\\w ]{4}")) {
      throw error(
          "its header promises %s bytes of samples, and %s follow; the recorder did not finish it"
              .formatted(bytes, present));
    }
    SampleFile.requireWhole(
        name, bytes, type.sampleBytes(), Message.plain("the file is truncated"));
    List<SampleFile.Span> spans = List.of(new SampleFile.Span(at, bytes));
    return new SampleFile(name, type, 1, spans, metadata, "WAV of " + type);
  }

  private static String id(ByteBuffer chunk) {
    return ISO_8859_1.decode(chunk.slice(0, 4)).toString();
  }

  private ByteBuffer bytesAt(long position, int count) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(count).order(LITTLE_ENDIAN);
    while (bytes.hasRemaining()) {
      if (file.read(bytes, position + bytes.position()) < 0) {
        throw error("the file is truncated before its samples");
      }
    }
    return bytes.flip();
  }

  private InputException error(String cause) {
    return new InputException(cause).at(name.toString());
  }
}
