package io.fadectl.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fadectl.InputException;
import io.fadectl.Wording;
import io.fadectl.cli.commands.CalibrateCommand;
import io.fadectl.cli.commands.CapacityCommand;
import io.fadectl.cli.commands.CheckCommand;
import io.fadectl.cli.commands.ConditionsCommand;
import io.fadectl.cli.commands.DevicesCommand;
import io.fadectl.cli.commands.EmulateCommand;
import io.fadectl.cli.commands.ExplainCommand;
import io.fadectl.cli.commands.ExportCommand;
import io.fadectl.cli.commands.FindCommand;
import io.fadectl.cli.commands.FitCommand;
import io.fadectl.cli.commands.GenerateCommand;
import io.fadectl.cli.commands.InitCommand;
import io.fadectl.cli.commands.PlotCommand;
import io.fadectl.cli.commands.ProbeCommand;
import io.fadectl.cli.commands.RunCommand;
import io.fadectl.cli.commands.ServeCommand;
import io.fadectl.cli.commands.SimCommand;
import io.fadectl.cli.commands.SoundCommand;
import io.fadectl.cli.commands.SweepCommand;
import io.fadectl.cli.commands.ValidateCommand;
import io.fadectl.cli.commands.VerifyCommand;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.console.StandardOutput;
import io.fadectl.cli.help.HelpLayout;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.device.DeviceException;
import io.fadectl.model.Channel;
import io.fadectl.notation.Words;
import io.fadectl.run.report.Release;
import io.fadectl.text.FileClaims;
import io.fadectl.wire.Messages;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** The entry point. Results go to standard output; progress and messages to standard error. */
@Command(
    name = "fadectl",
    description =
        "Plays indoor peer-to-peer fading into channel emulators, on time and repeatably.",
    scope = CommandLine.ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpAutoWidth = true,
    subcommands = {
      InitCommand.class,
      CheckCommand.class,
      ConditionsCommand.class,
      PlotCommand.class,
      GenerateCommand.class,
      RunCommand.class,
      EmulateCommand.class,
      ExportCommand.class,
      SweepCommand.class,
      ServeCommand.class,
      FindCommand.class,
      ExplainCommand.class,
      VerifyCommand.class,
      SoundCommand.class,
      FitCommand.class,
      ValidateCommand.class,
      CalibrateCommand.class,
      DevicesCommand.class,
      ProbeCommand.class,
      SimCommand.class,
      CapacityCommand.class,
      CommandLine.HelpCommand.class
    },
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:clean",
      "1:finished, but not clean, or a check, test or requirement failed",
      "2:bad usage or input, or an output that cannot be written",
      "3:device fault",
      "70:a bug in fadectl or in a driver",
      "130:stopped by SIGINT (143: by SIGTERM)"
    })
public final class Main {

  private Main() {}

  public static void main(String[] args) {
    var err = new PrintWriter(new FileOutputStream(FileDescriptor.err), true, UTF_8);
    System.exit(run(new StandardOutput(), err, args));
  }

  /** Runs a command line, and returns its exit code. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    try {
      int exitCode = FileClaims.during(() -> execute(out, err, args));
      Optional<String> lost = StandardOutput.problem(out);
      lost.ifPresent(problem -> err.println("fadectl: " + problem));
      return lost.isPresent() ? Math.max(exitCode, ExitCode.BAD_INPUT) : exitCode;
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int execute(PrintWriter out, PrintWriter err, String[] args) {
    try {
      return HelpLayout.apply(new CommandLine(new Main()))
          .setOut(out)
          .setErr(err)
          .setExpandAtFiles(false)
          .setExecutionStrategy(Main::claimFilesAndCall)
          .setParameterExceptionHandler(Main::badUsage)
          .setExecutionExceptionHandler((failure, command, parsed) -> failed(failure, err))
          .execute(args);
    } catch (OutOfMemoryError e) {
      err.println(
          "fadectl: this needs more than the "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MiB of memory that Java may use; set, say, JAVA_OPTS=-Xmx8g, or use fewer links"
              + " or taps");
      return ExitCode.BAD_INPUT;
    }
  }

  private static int claimFilesAndCall(ParseResult parsed) {
    Integer helped = CommandLine.executeHelpRequest(parsed);
    if (helped != null) {
      return helped;
    }
    for (CommandLine line : parsed.asCommandLineList()) {
      if (line.getCommand() instanceof Subcommand command) {
        try {
          command.claimFiles();
        } catch (InputException e) {
          return failed(e, line.getErr());
        }
      }
    }
    return new CommandLine.RunLast().execute(parsed);
  }

  private static int badUsage(ParameterException mistake, String[] args) {
    CommandLine command = mistake.getCommandLine();
    PrintWriter err = command.getErr();
    if (args.length == 0) {
      command.usage(err);
      return ExitCode.BAD_INPUT;
    }
    if (command.getParent() == null && !args[0].startsWith("-")) {
      err.println(
          "fadectl: " + Words.unknown("command", args[0], command.getSubcommands().keySet()));
    } else {
      err.println("fadectl: " + mistake.getMessage());
      CommandLine.UnmatchedArgumentException.printSuggestions(mistake, err);
    }
    err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.BAD_INPUT;
  }

  private static int failed(Exception failure, PrintWriter err) {
    if (failure instanceof InputException input) {
      err.println("fadectl: " + input.unworded().text(Wording.FLAGS));
      return ExitCode.BAD_INPUT;
    }
    if (failure instanceof DeviceException device) {
      err.println("fadectl: " + device.unworded().text(Wording.FLAGS));
      return ExitCode.DEVICE_FAULT;
    }
    err.println("fadectl: this is a bug in fadectl; please report it with what follows");
    failure.printStackTrace(err);
    return ExitCode.BUG;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {

      String versions = "fadectl %s, model version %s, protocol version %s";
      return new String[] {
        versions.formatted(Release.THIS, Channel.MODEL_VERSION, Messages.VERSION)
      };
    }
  }
}
