package io.fadectl.cli.commands;

import static java.util.stream.Collectors.toSet;

import io.fadectl.InputException;
import io.fadectl.Setting;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.DeviceOptions;
import io.fadectl.cli.options.FigureOptions;
import io.fadectl.cli.options.IqFlags;
import io.fadectl.cli.options.NoiseFlags;
import io.fadectl.cli.options.ProfileOptions;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.cli.options.SweepOptions;
import io.fadectl.cli.options.TapsOptions;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.iq.job.SamplePoints;
import io.fadectl.notation.Quantity;
import io.fadectl.run.ShutdownHook;
import io.fadectl.run.bench.BenchFile;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.run.sweep.CommandRadioTest;
import io.fadectl.run.sweep.DevicePoints;
import io.fadectl.run.sweep.PointJobs;
import io.fadectl.run.sweep.SweepPlan;
import io.fadectl.run.sweep.SweepRunner;
import io.fadectl.run.sweep.report.Findings;
import io.fadectl.run.sweep.results.Invocation;
import io.fadectl.run.sweep.results.SweepFolder;
import io.fadectl.text.InputFile;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Usage(
    task = Task.TEST,
    summary = "Run your test against seed, loss and fading",
    examples =
        "fadectl sweep profile.yaml -o tonight --seeds 1..20 --loss 0dB..40dB --require"
            + " 'mbps>=10@20dB' -- ./my-test",
    page = "sweeps.md")
@Command(
    name = "sweep",
    description =
        "Runs your test once for each seed, added loss and fading, and judges its figures. It plays"
            + " on devices as 'run' does or, given radios' samples, as 'emulate' does.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class SweepCommand extends Subcommand {
  private static final long TIME_LIMIT_NS = 600 * Times.SECOND;

  @Spec private CommandSpec spec;
  @Mixin private ProfileOptions profileOptions = new ProfileOptions();
  @Mixin private TapsOptions tapsOptions = new TapsOptions();
  @Mixin private SweepOptions sweepOptions = new SweepOptions();

  @About(Subject.POINTS)
  @Option(
      names = "--loss-links",
      paramLabel = "LINK",
      split = ",",
      description = "Add the loss only to these links, and not, say, to an interferer's.")
  private List<String> lossLinks = new ArrayList<>();

  @Mixin private FigureOptions figureOptions = new FigureOptions();
  @Mixin private DeviceOptions deviceOptions = new DeviceOptions();
  @Mixin private NoiseFlags noiseFlags = new NoiseFlags();
  @Mixin private IqFlags iqFlags = new IqFlags(noiseFlags);

  @About(Subject.TEST)
  @Option(
      names = "--time-limit",
      paramLabel = "TIME",
      description =
          "With samples: how long the command may run (default: 10min). On devices it has the"
              + " channel's duration.")
  private @Nullable String timeLimit;

  @About(Subject.TEST)
  @Option(
      names = "--settle",
      paramLabel = "TIME",
      description =
          "With radios on ZeroMQ that stay up: pass this much signal through each point's channel"
              + " before the command starts (default: 0s).")
  private @Nullable String settle;

  @Parameters(
      index = "1..*",
      paramLabel = "COMMAND",
      description = "After --: your test. The last JSON object that it prints holds its figures.")
  private List<String> words = new ArrayList<>();

  @Override
  public Integer call() throws DeviceException {
    if (words.isEmpty() || !words.equals(afterDashes())) {
      throw new InputException(
          "end the line with -- and your test's command, and put only the profile and options"
              + " before it");
    }

    if (profileOptions.settings().has(Setting.SEED)
        && givenOf("sweepOptions").anyMatch("--seeds"::equals)) {
      throw new InputException("give either --seed or --seeds");
    }
    boolean ofSamples = isOfSamples();
    if (ofSamples) {
      tapsOptions.spreadAt(() -> Optional.of(iqFlags.check(this)), /* looksAhead= */ true);
    }
    try (ChannelSource source = profileOptions.open(tapsOptions, this)) {
      Optional<BenchSetup> devices =
          ofSamples
              ? Optional.empty()
              : Optional.of(deviceOptions.setup(iqFlags.bench(this), this).with(noiseFlags::addTo));
      SweepPlan plan =
          sweepOptions.plan(source.frames(), lossLinks, invocation(), inputs(source, devices));
      CommandRadioTest test = figureOptions.test(words, plan.criteria());
      return sweep(
          new SweepRunner(plan, jobs(source.frames(), devices), test, this::note, this::warn),
          plan);
    }
  }

  private int sweep(SweepRunner runner, SweepPlan plan) throws DeviceException {
    try (ShutdownHook hook = onSignal(runner::interrupt, runner::mayBeUnsafe)) {
      Findings findings = runner.run();
      hook.onlyPrintingIsLeft();
      findings.summary().forEach(this::print);
      out().flush();
      findings.caveats().forEach(this::warn);
      findings.problems().forEach(this::complain);
      print(findings.result() + ": see " + plan.folder().resolve(SweepFolder.PAGE));
      out().flush();
      return findings.hasDeviceFault()
          ? ExitCode.DEVICE_FAULT
          : findings.passed() ? ExitCode.OK : ExitCode.DEGRADED;
    }
  }

  private boolean isOfSamples() {
    return givenOf("iqFlags").anyMatch(name -> !name.equals("--bench"))
        || iqFlags
            .bench(this)
            .map(BenchFile::open)
            .filter(top -> top.find("radios").isPresent() && top.find("devices").isEmpty())
            .isPresent();
  }

  private List<InputFile> inputs(ChannelSource source, Optional<BenchSetup> devices) {
    List<InputFile> inputs = new ArrayList<>(source.files());
    inputs.addAll(
        devices
            .map(BenchSetup::files)
            .orElseGet(() -> iqFlags.bench(this).stream().map(InputFile::new).toList()));
    return inputs;
  }

  private PointJobs jobs(FrameSequence channel, Optional<BenchSetup> devices) {
    if (devices.isPresent()) {
      if (timeLimit != null) {
        throw new InputException("on devices the channel's end is the time limit; use --duration");
      }
      if (settle != null) {
        throw new InputException(
            "--settle is for radios on ZeroMQ; on devices, let the command wait");
      }
      BenchSetup setup = devices.get();
      DeviceContext context = deviceOptions.context(NanoClock.system());
      return new DevicePoints(
          () -> setup.bench(channel, context), setup::runOptions, context.clock(), this::note);
    }
    Optional<String> stray = givenOf("deviceOptions").findFirst();
    if (stray.isPresent()) {
      throw new InputException(
          stray.get() + " is for devices, and this sweep is of radios' samples; leave it out");
    }
    long limitNs = timeNs("--time-limit", timeLimit, Times.MS).orElse(TIME_LIMIT_NS);
    long settleNs = timeNs("--settle", settle, 0).orElse(0L);
    if (settleNs > 0) {
      note(
          "the command starts once the radios have passed "
              + Quantity.formatNs(settleNs)
              + " of signal, so start them apart from it");
    }
    return new SamplePoints(
        iqFlags
            .jobs(profileOptions.settings(), Optional.of(limitNs), /* digests= */ false, this)
            .settling(settleNs));
  }

  /** All that it takes to play a point again, besides the point itself. */
  private Invocation invocation() {
    Set<String> aboutPoints =
        Stream.concat(givenOf("sweepOptions"), Stream.of("--seed", "--wait")).collect(toSet());
    List<String> options = new ArrayList<>();
    for (OptionSpec option : spec.commandLine().getParseResult().matchedOptionsSet()) {
      String name = option.longestName();
      if (!aboutPoints.contains(name)) {
        options.addAll(
            option.arity().max() == 0
                ? List.of(name)
                : option.originalStringValues().stream().map(value -> name + "=" + value).toList());
      }
    }
    return new Invocation(spec.positionalParameters().get(0).getValue(), options, words);
  }
}
