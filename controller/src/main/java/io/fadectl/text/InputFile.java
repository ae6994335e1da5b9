package io.fadectl.text;

import java.nio.file.Path;
import java.util.Optional;

/**
 * A file that something was read from.
 *
 * @param path or the name of a shipped file, or of a pipe
 * @param text as it was read, if it is a text file
 */
public record InputFile(Path path, Optional<String> text) {
  public InputFile(Path path) {
    this(path, Optional.empty());
  }

  public InputFile(TextFile file) {
    this(Path.of(file.name()), Optional.of(file.text()));
  }
}
