package io.fadectl.cli.commands;

import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.BenchOptions;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.ProfileOptions;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.formats.measurements.SoundingSidecar;
import io.fadectl.frames.FrameSequence;
import io.fadectl.measure.sounding.OffsetCalibration;
import io.fadectl.measure.sounding.Sounding;
import io.fadectl.measure.sounding.SoundingOptions;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.run.ShutdownHook;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.report.ReportFiles;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import io.fadectl.time.VirtualClock;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Usage(
    task = Task.MEASURE,
    summary = "Measure each link's frequency response",
    examples = "fadectl sound office-8x8 -o sounding.npy",
    page = "measuring.md")
@Command(
    name = "sound",
    description =
        "Measures each link's frequency response with a switched-array sounder, while the profile"
            + " plays.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class SoundCommand extends Subcommand {
  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "NPY",
      description = "H[time, link, tone]. Its sidecar is NAME.json.")
  @Output
  private Path output;

  @Option(
      names = "--truth",
      paramLabel = "NPY",
      description = "Also write the exact H at the same instants.")
  @Output
  private @Nullable Path truth;

  @About(Subject.SOUNDER)
  @Option(
      names = "--snr",
      paramLabel = "DB",
      description = "Of a simulated sounder, per tone and before averaging (default: 30).")
  private @Nullable String snr;

  @About(Subject.SOUNDER)
  @Option(
      names = "--interval",
      paramLabel = "TIME",
      description = "Between samples (default: 113 s / 300).")
  private @Nullable String interval;

  @About(Subject.SOUNDER)
  @Option(
      names = "--burst",
      paramLabel = "N",
      description = "Scans that are averaged into a sample (default: 4).")
  private @Nullable String burst;

  @About(Subject.SOUNDER)
  @Option(names = "--tones", paramLabel = "N", description = "Default: 121.")
  private @Nullable String tones;

  @About(Subject.SOUNDER)
  @Option(
      names = "--bandwidth",
      paramLabel = "RATE",
      description = "From the first tone to the last (default: 30MHz).")
  private @Nullable String bandwidth;

  @About(Subject.SOUNDER)
  @Option(
      names = "--guard",
      paramLabel = "TIME",
      description = "For the switches to settle (default: 4us; 25ms with a network analyser).")
  private @Nullable String guard;

  @About(Subject.SOUNDER)
  @Option(
      names = "--through",
      paramLabel = "NPY",
      description = "Divide by this sounding of a through connection.")
  private @Nullable Path through;

  @About(Subject.CHANNEL)
  @Option(
      names = "--unfaded",
      description =
          "Play every link as a plain connection, for 'calibrate' or --through. A link's"
              + " antenna pairs take turns.")
  private boolean unfaded;

  @About(Subject.TIMING)
  @Option(
      names = "--real-time",
      description = "Play in real time even on a lone sim: device, which otherwise runs faster.")
  private boolean realTime;

  @Option(
      names = "--report",
      paramLabel = "JSON",
      description = "Write the report of the run that played.")
  @Output
  private @Nullable Path reportPath;

  @Mixin private ProfileOptions profileOptions = new ProfileOptions();
  @Mixin private BenchOptions benchOptions = new BenchOptions();

  @Override
  public Integer call() {
    Profile loaded = profileOptions.file(this).profile(profileOptions.settings());
    Profile profile = unfaded ? OffsetCalibration.unfaded(loaded) : loaded;
    Stream.of(output, truth).filter(Objects::nonNull).forEach(SoundingSidecar::claim);
    FrameSequence sequence = FrameSequence.of(profile);
    NanoClock clock = NanoClock.system();
    BenchSetup setup = benchOptions.setup(this);
    Bench bench = setup.bench(sequence, benchOptions.context(clock));
    if (!realTime && bench.isSelfContained()) {
      clock = new VirtualClock();
      bench = setup.bench(sequence, benchOptions.context(clock));
    }
    if (bench.isSelfContained()) {
      options().lowSnrWarning(profile).ifPresent(this::warn);
    }
    var sounding =
        new Sounding(profile, bench, setup.runOptions(bench), options(), clock, this::warn);
    var exitCode = new AtomicInteger(ExitCode.DEVICE_FAULT);
    try (var reportFiles = new ReportFiles(reportPath, null);
        ShutdownHook hook =
            onSignal(sounding::stop, () -> exitCode.get() == ExitCode.DEVICE_FAULT)) {
      var paths =
          new Sounding.Paths(output, Optional.ofNullable(truth), Optional.ofNullable(through));
      Sounding.Summary result;
      try {
        result = sounding.perform(paths);
      } finally {
        exitCode.set(sounding.report().map(run -> ExitCode.of(run.result())).orElse(ExitCode.OK));
        sounding.report().ifPresent(reportFiles::write);
      }
      result.failure().ifPresent(failure -> exitCode.set(ExitCode.DEVICE_FAULT));
      hook.onlyPrintingIsLeft();
      String planned = Words.count(result.planned(), "sample");
      String links = Words.count(profile.links().size(), "link");
      String where = result.samples() == 0 ? "; nothing was written" : " in " + output;
      print(result.samples() + " of " + planned + " of " + links + where);
      result.failure().ifPresent(this::complain);
      result.run().ifPresent(run -> run.problems().forEach(this::complain));

      return exitCode.get();
    }
  }

  private SoundingOptions options() {
    SoundingOptions paper = SoundingOptions.DEFAULT;
    return new SoundingOptions(
        timeNs("--interval", interval, 1000).map(Period::ofNs).orElse(paper.interval()),
        count("--burst", burst, 1, 1000).orElse(paper.burst()),
        count("--tones", tones, 1, 100_001).orElse(paper.tones()),
        option("--bandwidth", bandwidth, text -> Quantity.FREQUENCY.parse(text, 1e3, 1e11))
            .orElse(paper.bandwidthHz()),
        option("--guard", guard, text -> Quantity.parseNs(text, 0, 10 * Times.SECOND)),
        decibels("--snr", snr).orElse(paper.snrDb()),
        unfaded);
  }
}
