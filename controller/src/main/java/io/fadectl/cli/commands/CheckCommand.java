package io.fadectl.cli.commands;

import io.fadectl.InputException;
import io.fadectl.Wording;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.console.ProfileText;
import io.fadectl.cli.console.ReportText;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.BenchOptions;
import io.fadectl.cli.options.NoiseFlags;
import io.fadectl.cli.options.ProfileOptions;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.cli.options.TapsOptions;
import io.fadectl.device.DeviceException;
import io.fadectl.device.RunSetup;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.PlayedSnr;
import io.fadectl.frames.UnfadedLinks;
import io.fadectl.frames.mapping.MappingCost;
import io.fadectl.frames.mapping.MappingOptions;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.lock.Claim;
import io.fadectl.run.schedule.DevicePlan;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.time.NanoClock;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Usage(
    task = Task.DESCRIBE,
    summary = "Explain a channel, and whether a device can play it",
    examples = {
      "fadectl check relay",
      "fadectl check profile.yaml --device minicircuits://10.0.0.5"
    },
    page = "profiles.md")
@Command(
    name = "check",
    description = "Explains a channel, and whether a device can play it. It changes no setting.")
public final class CheckCommand extends Subcommand {
  @Mixin private ProfileOptions profileOptions = new ProfileOptions();
  @Mixin private TapsOptions tapsOptions = new TapsOptions();
  @Mixin private BenchOptions benchOptions = new BenchOptions();
  @Mixin private NoiseFlags noiseFlags = new NoiseFlags();

  @About(Subject.DEVICES)
  @Option(
      names = "--offline",
      description = "Do not contact the devices: judge by their URIs and data sheets alone.")
  private boolean offline;

  @Override
  public Integer call() throws DeviceException {
    try (ChannelSource source = profileOptions.open(tapsOptions, this)) {
      FrameSequence frames = source.frames();
      frames.profile().ifPresentOrElse(this::explain, () -> describeStored(frames));
      if (namesDevices()) {
        checkDevices(frames);
      } else {
        new UnfadedLinks(frames)
            .warning(MappingOptions.DEFAULT.levelToleranceDb())
            .ifPresent(this::warn);
      }
      return ExitCode.OK;
    }
  }

  /** Noise alone is for the default device. */
  private boolean namesDevices() {
    return benchOptions.namesDevices() || anyGiven("noiseFlags");
  }

  private void explain(Profile profile) {
    ProfileText.print(profile, out());
    ProfileText.warnOfEvents(profile, this::warn);
    if (!namesDevices()) {
      profile.undersampling().ifPresent(text -> warn(text + ", or 'run' will refuse it"));
    }
  }

  private void describeStored(FrameSequence frames) {
    FrameTimes times = frames.times();
    print(
        "%s: stored frames of %s, from %s to %s"
            .formatted(
                frames.name(),
                ProfileText.size(frames.linkIds(), frames.tapsPerLink(), times.period()),
                Quantity.formatNs(times.startNs()),
                Quantity.formatNs(times.endNs())));
  }

  private void checkDevices(FrameSequence sequence) throws DeviceException {
    BenchSetup setup = benchOptions.setup(this).with(noiseFlags::addTo);
    Bench bench = setup.bench(sequence, benchOptions.context(NanoClock.system()));
    RunOptions options = setup.runOptions(bench);
    List<DevicePlan> plans = DevicePlan.of(sequence, bench, options);
    if (!offline) {
      var unused = Claim.of(bench);
    }
    Map<String, String> identities = new HashMap<>();
    try {
      for (BenchDevice benchDevice : bench.devices()) {
        if (!offline || benchDevice.isEmbedded()) {
          identities.put(
              benchDevice.name(), ProbeCommand.identify(benchDevice.name(), benchDevice.device()));
        }
      }
      plans = identities.isEmpty() ? plans : DevicePlan.of(sequence, bench, options);
    } catch (DeviceException e) {
      printPlans(plans, Map.of());
      throw e;
    }
    printPlans(plans, identities);
  }

  private void printPlans(List<DevicePlan> plans, Map<String, String> identities) {
    for (DevicePlan plan : plans) {
      String name = plan.benchDevice().name();
      RunSetup setup = plan.setup();
      String identity = identities.get(name);
      Optional<String> rangeProblem =
          plan.mapping().rangeIsAssumed() ? plan.mapping().foreseeProblem() : Optional.empty();
      MappingCost estimate = plan.mapping().estimate();
      if (estimate.problem().isPresent() && !plan.mapping().rangeIsAssumed()) {
        throw new InputException(estimate.problem().get())
            .at(plan.mapping().sequence().name() + " on " + name);
      }
      String unasked = " was not asked. As far as is known without it, it";
      String subject = name + (identity == null ? unasked : " (" + identity + ")");
      String verb = rangeProblem.isEmpty() ? "can play" : "needs more than the usual range to play";
      String size =
          ProfileText.size(
              plan.mapping().sequence().linkIds(), setup.tapsPerLink(), setup.period());
      out().println();
      print(subject + " " + verb + " " + size + ".");
      plan.notes().forEach(line -> print("  " + line));
      ReportText.noise(plan.snrs()).forEach(line -> print("  " + line));
      FrameSequence played = plan.mapping().sequence();
      Map<String, Double> statedDb = new LinkedHashMap<>();
      plan.snrs().forEach(snr -> statedDb.put(snr.link(), snr.snrDb()));
      ReportText.snrDifferences(
              PlayedSnr.of(
                  statedDb,
                  played,
                  new PlayedSnr.Span(played.times().durationNs(), /* holdsFrames= */ true)))
          .forEach(line -> print("  " + line));
      plan.warnings(Wording.FLAGS).forEach(line -> warn(name + ": " + line));
      if (rangeProblem.isPresent()) {
        warn(
            name
                + ": unless the unit has a wider range, 'run' will refuse this (give its range with"
                + " max= in the URI): "
                + rangeProblem.get());
      }
      List<String> cost = estimate.describe();
      (cost.isEmpty() ? List.of("the mapping changes nothing") : cost)
          .forEach(line -> print("  " + line));
    }
  }
}
