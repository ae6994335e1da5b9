package io.fadectl.cli;

import io.fadectl.InputException;
import io.fadectl.profile.Shipped;
import io.fadectl.trace.OutputFile;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "init", description = "Writes a commented profile to start from.")
final class InitCommand extends Subcommand {
  private static final String SCHEMA = "profile.schema.json";

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "Where to write it (default: profile.yaml); - is the standard output.")
  private Path path = Path.of("profile.yaml");

  @Option(
      names = "--schema",
      description = "Also write " + SCHEMA + " beside it, for editors to check and complete it by.")
  private boolean schema;

  @Option(names = "--force", description = "Overwrite a profile that is there.")
  private boolean force;

  @Override
  public Integer call() {
    Path target = Files.isDirectory(path) ? path.resolve("profile.yaml") : path;
    if (!force && !OutputFile.isStream(target) && Files.exists(target)) {
      throw new InputException(
          target + " exists; choose another name, or overwrite it with --force");
    }
    String text = Shipped.profile("starter").orElseThrow().text();
    OutputFile.write(
        target, (schema ? "# yaml-language-server: $schema=" + SCHEMA + "\n" : "") + text);
    if (schema) {
      OutputFile.write(
          OutputFile.isStream(target) ? Path.of(SCHEMA) : target.resolveSibling(SCHEMA),
          Shipped.profileSchema());
    }
    if (!OutputFile.isStream(target)) {
      err()
          .println("wrote " + target + "; 'fadectl check' explains it, and 'fadectl run' plays it");
    }
    return Main.CLEAN;
  }
}
