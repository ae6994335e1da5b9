package io.fadectl.formats.samples;

import io.fadectl.InputException;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Numbers;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Writes IQ samples in the format that a name asks for, in constant memory. Closing it without a
 * commit leaves no file. One thread at a time.
 */
public final class SampleWriter implements AutoCloseable {
  private static final int BUFFER_SAMPLES = 1 << 13;

  /** A signal that is not this far above the rounding error gets a warning. */
  private static final double LEAST_SIGNAL_TO_ROUNDING_DB = 20;

  private final Path name;
  private final Container container;
  private final Datatype type;
  private final SampleDescription description;
  private final ByteBuffer bytes;
  private @Nullable OutputFile file;
  private long samples;
  private long clipped;
  private double energy;

  /** Of the clipped samples that are finite, and no less than full scale. */
  private double peak = 1;

  /**
   * Opens a regular file now, and a pipe at the first write, as that may have to wait.
   *
   * @param given the datatype, in place of the one that goes with the name
   */
  public SampleWriter(Path name, Optional<Datatype> given, SampleDescription description) {
    this.name = name;
    this.description = description;
    container = Container.of(name);
    Optional<Datatype> named = Datatype.ofExtension(name);
    type = datatype(name, given);
    if (named.isPresent() && !named.get().equals(type)) {
      throw new InputException(
          "%s is named as %s, so it would be misread as %s; rename it"
              .formatted(name, named.get(), type));
    }
    if (container == Container.WAV) {
      Wav.check(name, type, description.sampleRateHz());
    }
    if (container == Container.SIGMF_ARCHIVE && isPipe()) {
      throw new InputException(name + ": an archive cannot go into a pipe; name a regular file");
    }
    bytes = ByteBuffer.allocateDirect(BUFFER_SAMPLES * type.sampleBytes()).order(type.order());
    if (!isPipe()) {
      file();
    }
  }

  /** The one that an output of this name is written in. */
  public static Datatype datatype(Path name, Optional<Datatype> given) {
    return given
        .or(() -> Datatype.ofExtension(name))
        .orElse(Container.of(name) == Container.WAV ? Datatype.CS16 : Datatype.CF32);
  }

  /** The files that an output of this name consists of. The first has the samples. */
  public static List<Path> files(Path name) {
    return Container.of(name) == Container.SIGMF
        ? List.of(Sigmf.data(name), Sigmf.meta(name))
        : List.of(name);
  }

  public boolean isPipe() {
    return OutputFile.isStream(files(name).get(0));
  }

  /** Appends count samples, given as pairs of I and Q. */
  public void write(float[] values, int count) {
    samples += count;
    if (type.equals(Datatype.CF32)) {
      file().write(values, 2 * count);
      return;
    }
    for (int first = 0; first < count; first += BUFFER_SAMPLES) {
      bytes.clear();
      for (int i = first; i < Math.min(count, first + BUFFER_SAMPLES); i++) {
        encode(values[2 * i], values[2 * i + 1]);
      }
      file().write(bytes.flip());
    }
  }

  /** Completes the output, and gives a file its name. */
  public void commit() {
    if (container == Container.SIGMF_ARCHIVE) {
      file().write(Container.tarEnding(name, samples * type.sampleBytes(), metadata()));
    }
    file().rewriteStart(header(OptionalLong.of(samples)));
    file().commit();
    if (container == Container.SIGMF) {
      OutputFile.write(Sigmf.meta(name), metadata());
    }
  }

  /** What an integer datatype has cost the signal, if that matters. */
  public Optional<String> warning() {
    if (clipped > 0) {
      return Optional.of(
          "%s: %s of %s samples were clipped, the largest %s dB above the full scale of %s; lower the level, or write cf32"
              .formatted(name, clipped, samples, Numbers.fixed(20 * Math.log10(peak), 1), type));
    }
    double power = energy / samples;
    if (power > 0
        && power < type.roundingPower() * Decibels.powerRatio(LEAST_SIGNAL_TO_ROUNDING_DB)) {
      return Optional.of(
          "%s: the signal is at %s dBFS, and rounding to %s adds noise at %s dBFS; raise the level, or write cf32"
              .formatted(
                  name,
                  Numbers.fixed(10 * Math.log10(power), 1),
                  type,
                  Numbers.fixed(10 * Math.log10(type.roundingPower()), 1)));
    }
    return Optional.empty();
  }

  @Override
  public void close() {
    if (file != null) {
      file.close();
    }
  }

  private void encode(float i, float q) {
    boolean clippedI = type.encode(i, bytes);
    boolean clippedQ = type.encode(q, bytes);
    if (clippedI || clippedQ) {
      clipped++;
      float size = Math.max(Math.abs(i), Math.abs(q));
      peak = Float.isFinite(size) ? Math.max(peak, size) : peak;
    }
    energy += (double) i * i + (double) q * q;
  }

  private ByteBuffer header(OptionalLong count) {
    return switch (container) {
      case RAW, SIGMF -> ByteBuffer.allocate(0);
      case WAV -> Wav.header(type, description.sampleRateHz(), count);
      case SIGMF_ARCHIVE ->
          Container.tarHeader(name, ".sigmf-data", count.orElse(0) * type.sampleBytes());
    };
  }

  private String metadata() {
    return Json.text(description.metadata(type, samples));
  }

  private OutputFile file() {
    if (file == null) {
      file = OutputFile.open(files(name).get(0));
      file.write(header(OptionalLong.empty()));
    }
    return file;
  }
}
