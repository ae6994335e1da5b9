package io.fadectl.cli;

import io.fadectl.device.DeviceContext;
import io.fadectl.text.FileErrors;
import io.fadectl.time.NanoClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that logs what is said to and by instruments. */
final class TranscriptOption {
  @Option(
      names = "--transcript",
      paramLabel = "FILE",
      description = "Add every line exchanged with an instrument to this file, with its time.")
  private @Nullable Path path;

  /** Each line is written at once, so that the log is whole up to any crash. */
  DeviceContext context(NanoClock clock) {
    if (path == null) {
      return new DeviceContext(clock, line -> {});
    }
    Path file = path;
    append(file, "");
    return new DeviceContext(clock, line -> append(file, Instant.now() + " " + line + "\n"));
  }

  private static synchronized void append(Path file, String text) {
    try {
      Files.writeString(file, text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      // Only the first, empty write may end the command: a full disk must not stop a safe state.
      if (text.isEmpty()) {
        throw FileErrors.unwritable(file, e);
      }
    }
  }
}
