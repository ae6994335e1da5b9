package io.fadectl.iq.job;

import io.fadectl.InputException;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.notation.Words;
import io.fadectl.run.report.Pace;
import io.fadectl.text.FileClaims;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The temporary file in which a running test reads the {@link Pace} so far. It is always replaced
 * whole. If that fails, it is removed with a warning, so that no test reads a stale one. One
 * thread.
 */
final class PaceFile implements AutoCloseable {
  static final String VARIABLE = "FADECTL_PACE_FILE";

  private final IqLog log;
  private @Nullable Path file;

  PaceFile(IqLog log) {
    this.log = log;
    try {
      file = Files.createTempDirectory("fadectl-").resolve("pace.json");
    } catch (IOException e) {
      warn("no temporary folder can be made: " + Words.reason(e));
    }
  }

  Optional<Path> path() {
    return Optional.ofNullable(file);
  }

  void write(Pace pace) {
    Path name = file;
    if (name == null) {
      return;
    }
    try {
      FileClaims.apart(
          () -> {
            OutputFile.write(name, Json.line(pace) + "\n");
            return name;
          });
    } catch (InputException e) {
      warn(Words.reason(e));
      close();
    }
  }

  @Override
  public void close() {
    path()
        .ifPresent(
            name -> Stream.of(name, name.getParent()).map(Path::toFile).forEach(File::delete));
    file = null;
  }

  private void warn(String cause) {
    log.warn("the test cannot be told the channel's time, because " + cause);
  }
}
