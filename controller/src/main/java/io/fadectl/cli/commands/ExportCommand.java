package io.fadectl.cli.commands;

import io.fadectl.InputException;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.MappingFlags;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.ProfileOptions;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.cli.options.TapsOptions;
import io.fadectl.formats.export.Export;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.Route;
import io.fadectl.instruments.DelayLine;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.BenchFile;
import io.fadectl.run.bench.CalibrationFile;
import io.fadectl.run.bench.ChannelMap;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.text.TextFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Usage(
    task = Task.PLAY,
    summary = "Write an emulator's playback files",
    examples = "fadectl export relay --format propsim-asc -o files",
    page = "instruments.md")
@Command(
    name = "export",
    description =
        "Writes an emulator's playback files, with a note on how to use them. In place of a"
            + " profile, it also takes a recording or a file of taps.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class ExportCommand extends Subcommand {
  @Option(
      names = "--format",
      required = true,
      paramLabel = "FORMAT",
      description = "propsim-asc, vertex-iq (experimental), sionna-cir or openairlink-csv.")
  private String format;

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "DIR",
      description = "The folder; it is made if need be.")
  @Output
  private Path folder;

  @Option(
      names = "--sample-rate",
      paramLabel = "RATE",
      description = "The radio's sample rate, for sionna-cir.")
  private @Nullable String sampleRate;

  @About(Subject.DEVICES)
  @Option(
      names = "--bench",
      paramLabel = "FILE",
      description = "Take the links, channels, offsets and update rate from a bench file.")
  private @Nullable Path benchFile;

  @About(Subject.DEVICES)
  @Option(
      names = "--device",
      paramLabel = "NAME",
      description = "The bench's device to export for, if that is not clear from the format.")
  private @Nullable String deviceName;

  @About(Subject.DEVICES)
  @Option(
      names = "--base-station",
      paramLabel = "NODE",
      description =
          "For openairlink-csv and vertex-iq (default: the first node linked to all others).")
  private @Nullable String baseStation;

  @About(Subject.MAPPING)
  @Option(
      names = "--calibration",
      paramLabel = "CSV",
      description = "Each link's offset or matrix, as 'calibrate' writes it.")
  private @Nullable Path calibration;

  @Mixin private ProfileOptions profileOptions = new ProfileOptions();
  @Mixin private TapsOptions tapsOptions = new TapsOptions();
  @Mixin private MappingFlags mappingFlags = new MappingFlags();

  @Override
  public Integer call() {
    tapsOptions.spreadAt(this::sampleRateHz, /* looksAhead= */ false);
    try (ChannelSource source = profileOptions.open(tapsOptions, this)) {
      return export(source.frames());
    }
  }

  private Optional<Double> sampleRateHz() {
    return option("--sample-rate", sampleRate, DelayLine::parseRateHz);
  }

  private ChannelMap channelMap(FrameSequence whole, Export.Target target) {
    if (benchFile == null && deviceName != null) {
      throw new InputException("--device names one of a bench's devices; add --bench");
    }
    return benchFile == null
        ? ChannelMap.ofAll(whole)
        : ChannelMap.choose(
            BenchFile.channelMaps(TextFile.read(benchFile, this::warn), whole),
            Optional.ofNullable(deviceName),
            target.scheme());
  }

  private int export(FrameSequence whole) {
    Export.Target target =
        option("--format", format, text -> Words.choice(text, Export.Target.class)).orElseThrow();
    ChannelMap map = channelMap(whole, target);
    FrameSequence sequence = map.share(whole);
    sequence.profile().flatMap(Profile::undersampling).ifPresent(this::warn);
    var options =
        new Export.Options(
            target,
            BenchSetup.mappingOptions(mappingFlags.settings()),
            sampleRateHz(),
            Optional.ofNullable(baseStation).or(map::baseStation));
    List<Route> routes =
        calibration == null
            ? map.routes()
            : CalibrationFile.apply(TextFile.read(calibration, this::warn), map, whole);
    Export.Written result = Export.write(sequence, routes, options, folder);
    out().print(result.note());
    result.warnings().forEach(this::warn);
    note("wrote " + Words.count(result.files().size(), "file") + " to " + folder);
    if (!result.leftovers().isEmpty()) {
      warn(
          "the folder also has "
              + Words.count(result.leftovers().size(), "file")
              + " of this kind from before, such as "
              + Words.quote(result.leftovers().get(0).getFileName().toString())
              + "; do not copy those to the instrument");
    }
    return ExitCode.OK;
  }
}
