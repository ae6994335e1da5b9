package io.fadectl.cli.options;

import io.fadectl.InputException;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.console.StatusLine;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.notation.Words;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.ShutdownHook;
import io.fadectl.run.report.ReportFiles;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.schedule.StartTrigger;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.text.OutputFile;
import io.fadectl.web.WebServer;
import io.fadectl.web.attenuator.AttenuatorServer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of a job, whichever engine plays it: its reports, its recording and its servers. */
@About(Subject.REPORTS)
public final class JobFlags {
  @Option(
      names = "--report",
      paramLabel = "JSON",
      description = "Write the run's report, however a run ends once it has begun.")
  @Output
  private @Nullable Path reportPath;

  @Option(
      names = "--junit-xml",
      paramLabel = "XML",
      description = "Write the report for a CI server too.")
  @Output
  private @Nullable Path junitPath;

  @Option(
      names = "--record",
      paramLabel = "FILE",
      description = "Write a recording, for 'replay' and 'verify'.")
  @Output
  private @Nullable Path recordPath;

  @Option(names = "--force", description = "Let --record overwrite a file.")
  private boolean force;

  @Mixin private HttpOptions http = new HttpOptions();

  @About(Subject.LIVE)
  @Option(names = "--paused", description = "With --http: play nothing until told to start.")
  private boolean paused;

  @Mixin private AttenuatorOptions attenuator = new AttenuatorOptions();

  public boolean wantsReport() {
    return reportPath != null || junitPath != null;
  }

  public boolean takeStandardOutput() {
    return Stream.of(reportPath, junitPath, recordPath)
        .filter(Objects::nonNull)
        .anyMatch(OutputFile::isStandardOutput);
  }

  /** The test is the user's command, and may be empty. */
  public JobOptions jobOptions(
      ChannelSource source,
      Optional<Instant> startAt,
      Optional<String> expectedDigest,
      List<String> test,
      Subcommand command) {
    if (!test.equals(command.afterDashes()) && !test.isEmpty()) {
      throw new InputException(
          "unexpected argument "
              + Words.quote(test.get(0))
              + "; to run a command, put -- before it");
    }
    if (recordPath != null && recordPath.toString().equals("-")) {
      throw new InputException("--record needs a file's name");
    }
    if (startAt.isPresent() && paused) {
      throw new InputException("give either --start-at or --paused");
    }
    boolean overHttp = http.isGiven();
    if (paused && !overHttp) {
      throw new InputException("--paused needs --http, such as --http 127.0.0.1:8080");
    }
    boolean asAttenuator = attenuator.isGiven();
    return new JobOptions(
        source.description(),
        source.loop(),
        overHttp || asAttenuator,
        startAt
            .<StartTrigger>map(StartTrigger.At::new)
            .orElse(paused ? StartTrigger.When.RELEASED : StartTrigger.When.READY),
        Optional.ofNullable(recordPath),
        force,
        expectedDigest,
        test.isEmpty() ? Optional.empty() : Optional.of(Subcommand.userCommand(test)));
  }

  /** Plays a job, writes its reports however it ends, and returns the exit code. */
  @SuppressWarnings("try") // the servers only need to be open
  public int play(Job job, StatusLine status, Consumer<RunReport> summary, Subcommand command) {
    // The files come first: while a pipe waits for its reader, a signal should end the JVM at once.
    try (var files = new ReportFiles(reportPath, junitPath);
        ShutdownHook hook = Subcommand.onSignal(job::interrupt, job::mayBeUnsafe);
        WebServer server = http.serve(job, command);
        AttenuatorServer asAttenuator = attenuator.serve(job, command)) {
      RunReport report;
      try {
        report = status.play(job);
      } catch (RuntimeException | Error thrown) {
        files.write(job.report());
        throw thrown;
      }
      try {
        files.write(report);
      } finally {
        hook.onlyPrintingIsLeft();
        summary.accept(report);
      }
      return ExitCode.of(report.result());
    }
  }
}
