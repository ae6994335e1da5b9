package io.fadectl.run.serve;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a server remembers of a case, whose files may be deleted at any time.
 *
 * @param withFiles its summary if its files are there, with the command that needs none
 * @param replay the command to give in place of that while the recording is there
 */
record CaseRecord(Case.Summary withFiles, Optional<String> replay) {
  Case.Summary summary() {
    Case.Summary all = withFiles;
    Optional<String> recording = ifThere(all.recording());
    return new Case.Summary(
        all.number(),
        all.name(),
        all.client(),
        all.profile(),
        all.seedText(),
        all.startedAt(),
        all.phase(),
        all.result(),
        all.problems(),
        all.warnings(),
        ifThere(all.report()).orElse(null),
        recording.orElse(null),
        recording.flatMap(any -> replay).orElse(all.command()));
  }

  private static Optional<String> ifThere(@Nullable String file) {
    return Optional.ofNullable(file).filter(name -> Files.isRegularFile(Path.of(name)));
  }
}
