package io.fadectl.cli.commands;

import io.fadectl.InputException;
import io.fadectl.Setting;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.MeasurementOptions;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.ProfileOptions;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.cli.options.TapsOptions;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.MeasurementFile;
import io.fadectl.frames.FrameSequence;
import io.fadectl.measure.validation.ObservedChannel;
import io.fadectl.measure.validation.StatisticalCheck;
import io.fadectl.measure.validation.Validation;
import io.fadectl.model.Link;
import io.fadectl.notation.Words;
import io.fadectl.profile.LinkPattern;
import io.fadectl.profile.Profile;
import io.fadectl.run.recording.Recording;
import io.fadectl.run.recording.RunHistory;
import io.fadectl.run.setup.ChannelFile;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.run.setup.UserSettings;
import io.fadectl.text.OutputFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Usage(
    task = Task.MEASURE,
    summary = "Hold a channel against its profile's theory",
    examples = {
      "fadectl validate relay -o report.html",
      "fadectl validate office-8x8 --sounding sounding.npy"
    },
    page = "validating.md")
@Command(
    name = "validate",
    description =
        "Compares generated, captured or sounded fading with the profile's theory. In place of a"
            + " profile, it also takes a recording, which has its own.")
public final class ValidateCommand extends Subcommand {
  @Option(
      names = {"-o", "--output"},
      paramLabel = "HTML",
      description = "Write the report with its plots.")
  @Output
  private @Nullable Path output;

  @Option(
      names = {"--capture", "--sounding"},
      paramLabel = "FILE",
      description = "Taps, a recording or a sounding to judge, in place of generated fading.")
  private @Nullable Path data;

  @Mixin private ProfileOptions profileOptions = new ProfileOptions();
  @Mixin private MeasurementOptions measurementOptions = new MeasurementOptions();

  @Override
  public Integer call() {
    if (anyGiven("measurementOptions") && (data == null || Recording.isRecording(data))) {
      throw new InputException(
          "--variable, --axes, --columns and --group-by need an array or a table as --capture");
    }
    ChannelFile file = profileOptions.file(this);
    if (!file.isRecording()) {
      Profile profile = file.profile(profileOptions.settings());
      return data == null
          ? judge(profile, ObservedChannel.generated(profile))
          : judge(profile, data);
    }
    try (ChannelSource source = new TapsOptions().open(file, profileOptions.settings(), this)) {
      RunHistory run = source.history();
      Profile profile = run.profileAsPlayed();
      return data == null
          ? judge(profile, ObservedChannel.recorded(run, profile))
          : judge(profile, data);
    }
  }

  private int judge(Profile profile, Path file) {
    if (!Recording.isRecording(file)) {
      MeasuredArray array =
          MeasurementFile.read(
              file, measurementOptions.toReadOptions(Optional.empty(), false), this::warn);
      ObservedChannel observed = ObservedChannel.read(array, profile);
      note(
          file
              + ": "
              + String.join(
                  "; ",
                  array
                      .withColumnAxis(observed.isSounding() ? ArrayAxis.TONE : ArrayAxis.TAP)
                      .reading()));
      return judge(profile, observed);
    }
    List<String> wanted = profile.links().stream().map(Link::name).toList();
    UserSettings interval = profileOptions.settings().only(Set.of(Setting.START, Setting.DURATION));
    try (ChannelSource source =
        new TapsOptions().open(ChannelFile.recording(file), interval, this)) {
      FrameSequence all = source.frames();
      RunHistory run =
          source.history(
              all.select(positions(file, wanted, all.linkNames()), all.times().period()));
      Profile played = run.withPlayedTimes(profile);
      return judge(played, ObservedChannel.recorded(run, played));
    }
  }

  private static List<Integer> positions(Path file, List<String> wanted, List<String> recorded) {
    var names = new LinkPattern(recorded);
    return wanted.stream()
        .map(
            name ->
                names
                    .position(name)
                    .orElseThrow(
                        () ->
                            new InputException(
                                file
                                    + " has no link "
                                    + Words.quote(name)
                                    + "; name those that it has with --links")))
        .toList();
  }

  private int judge(Profile profile, ObservedChannel observed) {
    var validation = new Validation(profile, observed);
    note(Words.printable(validation.subject()));
    for (StatisticalCheck check : validation.checks()) {
      String verdict = Words.label(check.verdict()).replace('-', ' ');
      out().printf("%-10s  %s: %s%n", verdict, Words.printable(check.name()), check.detail());
    }
    if (output != null) {
      OutputFile.write(output, validation.html());
    }
    return validation.passed() ? ExitCode.OK : ExitCode.DEGRADED;
  }
}
