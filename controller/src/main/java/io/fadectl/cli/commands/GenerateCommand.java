package io.fadectl.cli.commands;

import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.ProfileOptions;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.cli.options.TapsOptions;
import io.fadectl.device.LinkId;
import io.fadectl.formats.taps.StatesCsv;
import io.fadectl.formats.taps.TapsFormat;
import io.fadectl.formats.taps.TapsGenerator;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSequence.BlockConsumer;
import io.fadectl.frames.ParallelRenderer;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.text.OutputFile;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Usage(
    task = Task.DESCRIBE,
    summary = "Write a channel's taps to a file",
    examples = "fadectl generate relay --duration 10s -o taps.npy",
    page = "files.md")
@Command(
    name = "generate",
    description =
        "Computes a profile's taps into a file. In place of a profile, it also takes a recording or"
            + " a file of taps.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class GenerateCommand extends Subcommand {
  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "FILE",
      description = "The taps file; - for standard output.")
  @Output
  private Path output;

  @Option(
      names = "--format",
      paramLabel = "npy|sigmf|csv",
      description = "By default it follows from the file's name.")
  private @Nullable String format;

  @Option(
      names = "--states",
      paramLabel = "CSV",
      description = "Also write each link's state, a and b for every step.")
  @Output
  private @Nullable Path states;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The result is the same for any number (default: by cores and links).")
  private @Nullable String threads;

  @Mixin private ProfileOptions profileOptions = new ProfileOptions();
  @Mixin private TapsOptions tapsOptions = new TapsOptions();

  @Override
  public Integer call() {
    try (ChannelSource source = profileOptions.open(tapsOptions, this)) {
      FrameSequence frames = source.frames();
      Optional<Profile> profile = frames.profile();
      profile.flatMap(Profile::undersampling).ifPresent(this::warn);
      TapsFormat chosen =
          option("--format", format, text -> Words.choice(text, TapsFormat.class))
              .orElseGet(() -> TapsFormat.of(output));
      Consumer<BlockConsumer> reader = profile.map(this::onThreads).orElse(frames::forEachBlock);
      writeWithStates(
          () -> chosen.write(frames, reader, output),
          () -> profile.orElseGet(() -> source.history().profileWithPlayedStates()));
      note(
          "wrote %s of %s and %s to %s"
              .formatted(
                  Words.count(frames.times().count(), "frame"),
                  LinkId.count(frames.linkIds()),
                  Words.count(frames.tapsPerLink(), "tap"),
                  output));
      return ExitCode.OK;
    }
  }

  private Consumer<BlockConsumer> onThreads(Profile profile) {
    int count =
        count("--threads", threads, 1, 1024).orElse(ParallelRenderer.threadsFor(profile.channel()));
    return consumer ->
        new TapsGenerator(profile, count).generate(0, profile.times().count(), consumer);
  }

  /** No taps are written if the states cannot be. */
  private void writeWithStates(Runnable writeTaps, Supplier<Profile> source) {
    if (states == null) {
      writeTaps.run();
      return;
    }
    Profile profile = source.get();
    try (OutputFile statesFile = OutputFile.open(states)) {
      writeTaps.run();
      StatesCsv.write(profile, statesFile);
      statesFile.commit();
    }
  }
}
