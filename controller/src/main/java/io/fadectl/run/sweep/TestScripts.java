package io.fadectl.run.sweep;

import io.fadectl.Digests;
import io.fadectl.run.sweep.results.InputCopies;
import io.fadectl.text.FileClaims;
import io.fadectl.text.InputFile;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The scripts that a test's command names, be it as its program or as an argument. */
final class TestScripts {
  private TestScripts() {}

  static List<InputFile> of(List<String> command) {
    return command.stream()
        .distinct()
        .map(File::new)
        .filter(File::isFile)
        .map(File::toPath)
        .filter(TestScripts::isScript)
        .map(InputFile::new)
        .toList();
  }

  /** Empty if there are none. */
  static Optional<String> digest(List<InputFile> scripts) {
    return scripts.stream()
        .map(script -> InputCopies.sha256(script.path()))
        .reduce((one, other) -> Digests.ofText(one + other));
  }

  private static boolean isScript(Path file) {
    return FileClaims.apart(
        () -> {
          try (InputStream in = Files.newInputStream(FileClaims.input(file))) {
            return file.toString().matches("(?s).*\\.(py|sh)")
                || Arrays.equals(in.readNBytes(2), new byte[] {'#', '!'});
          } catch (IOException shownWhenTheTestStarts) {
            return false;
          }
        });
  }
}
