package io.fadectl.cli.options;

import static java.util.Objects.requireNonNull;

import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.device.DeviceContext;
import io.fadectl.run.Transcript;
import io.fadectl.text.FileClaims;
import io.fadectl.time.NanoClock;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The option that logs what is said to and by instruments. */
@About(Subject.DEVICES)
public final class TranscriptOption {
  @Option(
      names = "--transcript",
      paramLabel = "FILE",
      description = "Add every line exchanged with an instrument to this file, with its time.")
  @Output
  private @Nullable Path path;

  @Spec(Spec.Target.MIXEE)
  private @Nullable CommandSpec command;

  private @Nullable Transcript transcript;

  public DeviceContext context(NanoClock clock) {
    if (path != null && transcript == null) {
      transcript = new Transcript(path, this::warn);
    }
    return new DeviceContext(
        clock, transcript == null ? line -> {} : transcript, this::warn, FileClaims::input);
  }

  private void warn(String text) {
    requireNonNull(command).root().commandLine().getErr().println("fadectl: warning: " + text);
  }
}
