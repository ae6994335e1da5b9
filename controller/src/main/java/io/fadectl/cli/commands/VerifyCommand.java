package io.fadectl.cli.commands;

import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.run.recording.Recording;
import io.fadectl.run.recording.RecordingVerifier;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Usage(
    task = Task.TEST,
    summary = "Check a recording",
    examples = "fadectl verify night.fadectl",
    page = "recordings.md")
@Command(
    name = "verify",
    description = "Checks a recording, and compares its frames with the channel computed anew.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class VerifyCommand extends Subcommand {
  @Parameters(paramLabel = "RECORDING", description = "What 'run --record' wrote.")
  private Path path;

  @Override
  public Integer call() {
    try (Recording recording = Recording.open(path)) {
      recording.cutOff().ifPresent(this::warn);
      var verification = new RecordingVerifier(recording);
      verification.facts().forEach(out()::println);
      verification.problems().forEach(problem -> print("FAILED: " + problem));
      if (!verification.problems().isEmpty()) {
        return ExitCode.DEGRADED;
      }
      print(
          verification.wasRecomputed()
              ? "verified: every frame equals the channel computed anew"
              : "verified: every checksum holds; there is no profile to compute the frames"
                  + " from");
      return ExitCode.OK;
    }
  }
}
