package io.fadectl.cli.commands;

import io.fadectl.InputException;
import io.fadectl.Setting;
import io.fadectl.cli.console.ReportText;
import io.fadectl.cli.console.StatusLine;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.BenchOptions;
import io.fadectl.cli.options.JobFlags;
import io.fadectl.cli.options.NoiseFlags;
import io.fadectl.cli.options.ProfileOptions;
import io.fadectl.cli.options.StartTime;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.cli.options.TapsOptions;
import io.fadectl.notation.Words;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.run.setup.UserSettings;
import io.fadectl.time.NanoClock;
import java.time.Clock;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Usage(
    task = Task.PLAY,
    summary = "Play a channel on devices, in real time",
    examples = {
      "fadectl run office-8x8 --duration 10s",
      "fadectl run profile.yaml --device tcp://emulator:5025 -- ./my-test",
      "fadectl replay night.fadectl --loop 72s..74s"
    },
    page = "running.md")
@Command(
    name = "run",
    aliases = "replay",
    description = "Plays a profile, a recording, a file of taps or a ray trace in real time.")
public final class RunCommand extends Subcommand {
  @Mixin private ProfileOptions profileOptions = new ProfileOptions();
  @Mixin private TapsOptions tapsOptions = new TapsOptions();
  @Mixin private BenchOptions benchOptions = new BenchOptions();
  @Mixin private NoiseFlags noiseFlags = new NoiseFlags();
  @Mixin private JobFlags jobFlags = new JobFlags();

  @About(Subject.CHANNEL)
  @Option(
      names = "--loop",
      paramLabel = "FROM..TO",
      description =
          "Play this interval again and again, such as 70s..75s, until stopped or for --duration.")
  private @Nullable String loop;

  @About(Subject.TIMING)
  @Option(
      names = "--start-at",
      paramLabel = "INSTANT",
      description =
          "Time zero on this host's clock, such as 2030-01-31T14:00:00Z, or in seconds since 1970.")
  private @Nullable String startAt;

  @About(Subject.REPORTS)
  @Option(
      names = "--expect-digest",
      paramLabel = "HEX",
      description =
          "Fail unless the run has this digest: that of its frames, or that as played, which also"
              + " covers levels and noise.")
  private @Nullable String expectedDigest;

  @Parameters(
      index = "1..*",
      paramLabel = "COMMAND",
      description = "After --: your test. It starts at time zero, and its end ends the run.")
  private List<String> test = new ArrayList<>();

  @Override
  public Integer call() {
    UserSettings settings = profileOptions.settings().with(Setting.LOOP, loop);
    try (ChannelSource source = tapsOptions.open(profileOptions.file(this), settings, this)) {
      JobOptions options =
          jobFlags.jobOptions(
              source,
              option(
                  "--start-at",
                  startAt,
                  text -> StartTime.parse(text, Clock.system(ZoneId.systemDefault()))),
              option("--expect-digest", expectedDigest, RunCommand::digest),
              test,
              this);
      NanoClock clock = NanoClock.system();
      BenchSetup setup = benchOptions.setup(this).with(noiseFlags::addTo);
      source.missingNoise(setup.settings()).ifPresent(this::warn);
      Bench bench = setup.bench(source.frames(), benchOptions.context(clock));
      var status = new StatusLine(err(), /* showsProgress= */ true);
      Job job =
          Job.onDevices(
              source.frames(), bench, setup.runOptions(bench), options, clock, status::message);
      return jobFlags.play(job, status, this::summarise, this);
    }
  }

  private void summarise(RunReport report) {
    ReportText.print(report, jobFlags.takeStandardOutput() ? err() : out());
    report.problems().forEach(this::complain);
  }

  private static String digest(String text) {
    if (!text.strip().matches("\\p{XDigit}{64}")) {
      throw new InputException(
          Words.quote(text) + " is not a digest; give the 64 hex digits of a run's report");
    }
    return Words.lower(text.strip());
  }
}
