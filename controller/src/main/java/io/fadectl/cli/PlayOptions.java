package io.fadectl.cli;

import io.fadectl.bench.Bench;
import io.fadectl.schedule.Run;
import io.fadectl.schedule.RunReport;
import io.fadectl.source.Programme;
import io.fadectl.time.NanoClock;
import io.fadectl.trace.Json;
import io.fadectl.trace.OutputFile;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of every command that plays, and the playing itself. */
final class PlayOptions {
  @Mixin private BenchOptions benchOptions = new BenchOptions();

  @Option(
      names = "--report",
      paramLabel = "JSON",
      description = "Write the run's report, however the run ends.")
  private @Nullable Path reportPath;

  List<Path> outputs() {
    return Stream.ofNullable(reportPath).toList();
  }

  int play(Programme programme, Subcommand command) {
    Bench bench = benchOptions.bench(programme, NanoClock.system(), command::warn);
    var status = new StatusLine(command.err(), programme.times());
    var run =
        new Run(
            programme, bench, benchOptions.runOptions(bench), NanoClock.system(), status::message);
    try (var signal = new StopSignal(run::stop);
        OutputFile reportFile = reportPath == null ? null : OutputFile.open(reportPath)) {
      RunReport report = status.during(run, run::play);
      int exitCode = exitCode(report);
      signal.setExitCode(exitCode);
      boolean reportIsOutput = reportPath != null && OutputFile.isStandardOutput(reportPath);
      ReportText.print(report, reportIsOutput ? command.err() : command.out());
      report.problems().forEach(problem -> command.err().println("fadectl: " + problem));
      if (reportFile != null) {
        reportFile.write(Json.text(report));
        reportFile.commit();
      }
      return exitCode;
    }
  }

  static int exitCode(RunReport report) {
    return switch (report.result()) {
      case CLEAN -> Main.CLEAN;
      case DEGRADED -> Main.DEGRADED;
      case DEVICE_FAULT -> Main.DEVICE_FAULT;
    };
  }
}
