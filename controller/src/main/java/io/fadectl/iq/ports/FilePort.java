package io.fadectl.iq.ports;

import io.fadectl.formats.samples.Datatype;
import io.fadectl.formats.samples.SampleDescription;
import io.fadectl.formats.samples.SampleFile;
import io.fadectl.formats.samples.SampleReader;
import io.fadectl.formats.samples.SampleWriter;
import io.fadectl.text.FileClaims;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Samples in a file or a pipe: raw, WAV or SigMF.
 *
 * @param format the datatype, if the user has stated it
 */
public record FilePort(Path path, Optional<Datatype> format) implements SamplePort {
  @Override
  public String toString() {
    return path.toString();
  }

  /** Whether it is a pipe or a device, whose samples come only once. */
  public boolean isStream() {
    return isStandard() || FileClaims.isStream(path);
  }

  /** Whether it is standard input or output. */
  public boolean isStandard() {
    return path.toString().equals("-");
  }

  /**
   * Only a pipe or a device is shared in this sense. A regular file can be read twice, and {@link
   * FileClaims} refuses to write it twice.
   */
  @Override
  public boolean sharesSamplesWith(SamplePort other, boolean sameWay) {
    return sameWay
        && other instanceof FilePort file
        && fullName().equals(file.fullName())
        && isStream()
        && !List.of("/dev/null", "/dev/zero").contains(path.toString());
  }

  private Path fullName() {
    return path.toAbsolutePath().normalize();
  }

  /** Recognises and checks the file as an input. A pipe is not opened. */
  public SampleFile file() {
    return SampleFile.openIq(path, format);
  }

  /** The file is opened by the first read, as a pipe may have to wait. */
  public SampleInput input() {
    var reader = new SampleReader(file(), format.isEmpty());
    return new SampleInput() {
      @Override
      public int read(float[] into) throws IOException {
        return reader.read(into);
      }

      @Override
      public void close() {
        reader.close();
      }
    };
  }

  public SampleOutput output(SampleDescription description, IqLog log) {
    var writer = new SampleWriter(path, format, description);
    boolean draft = !writer.isPipe();
    return new SampleOutput() {
      @Override
      public boolean isDraft() {
        return draft;
      }

      @Override
      public int accept(int offered) {
        return offered;
      }

      @Override
      public void write(float[] samples, int count) {
        writer.write(samples, count);
      }

      @Override
      public void commit() {
        writer.commit();
        writer.warning().ifPresent(log::warn);
      }

      @Override
      public void close() {
        writer.close();
      }
    };
  }
}
