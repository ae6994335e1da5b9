package io.fadectl.cli.commands;

import io.fadectl.InputException;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.profile.ShippedFiles;
import io.fadectl.text.FileClaims;
import io.fadectl.text.OutputFile;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Usage(
    task = Task.DESCRIBE,
    summary = "Write a commented profile to start from",
    examples = {"fadectl init", "fadectl init office.yaml --schema"},
    page = "profiles.md")
@Command(name = "init", description = "Writes a commented profile to start from.")
public final class InitCommand extends Subcommand {
  private static final String SCHEMA = "profile.schema.json";
  private static final String SCHEMA_LINE = "# yaml-language-server: $schema=" + SCHEMA;

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "Where to write it (default: profile.yaml); - is the standard output.")
  @Output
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
    boolean keep = !force && !OutputFile.isStream(target) && Files.exists(target);
    if (keep && !schema) {
      throw new InputException(
          target + " exists; choose another name, or overwrite it with --force");
    }
    if (schema) {
      Path beside = OutputFile.isStream(target) ? Path.of(SCHEMA) : target.resolveSibling(SCHEMA);
      FileClaims.output(beside);
      OutputFile.write(beside, ShippedFiles.profileSchema());
    }
    if (keep) {
      note("wrote " + SCHEMA + "; to use it, begin " + target + " with: " + SCHEMA_LINE);
      return ExitCode.OK;
    }
    OutputFile.write(
        target,
        (schema ? SCHEMA_LINE + "\n" : "") + ShippedFiles.profile("starter").orElseThrow().text());
    if (!OutputFile.isStream(target)) {
      note("wrote " + target + "; 'fadectl check' explains it, and 'fadectl run' plays it");
    }
    return ExitCode.OK;
  }
}
