package io.fadectl.cli;

import io.fadectl.InputException;
import io.fadectl.recording.OwnTaps;
import io.fadectl.recording.Recording;
import io.fadectl.source.LinkShape;
import io.fadectl.source.Programme;
import io.fadectl.source.Stored;
import io.fadectl.text.Quantity;
import io.fadectl.time.Period;
import io.fadectl.trace.ArrayFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a file of taps may not say of itself. */
final class TapsOptions {
  @Option(
      names = "--delays",
      paramLabel = "TIME",
      split = ",",
      description = "For a file of taps: each tap's delay, such as 0ns,50ns.")
  private List<String> delays = new ArrayList<>();

  @Option(
      names = "--carrier",
      paramLabel = "FREQUENCY",
      description = "For a file of taps: the carrier (default: the file's, or 3.8GHz).")
  private @Nullable String carrier;

  /** What is done with stored frames, while their file is open. */
  interface Use {
    int with(Programme frames);
  }

  /**
   * Opens a recording or a file of taps. At another rate, a recording's frames are held or skipped.
   */
  int open(
      Path path,
      Interval interval,
      Optional<Period> period,
      List<String> links,
      Subcommand command,
      Use use) {
    if (ArrayFile.handles(path)) {
      Stored whole = OwnTaps.read(path, description(period));
      return use.with(
          select(
              whole.window(whole.range(interval.startNs(), interval.durationNs())),
              links,
              Optional.empty()));
    }
    refuseFor(path);
    try (Recording recording = Recording.open(path)) {
      Stored frames = recording.programme(interval.startNs(), interval.durationNs());
      recording.damage().forEach(line -> command.warn(path + ": " + line));
      recording.cutOff().ifPresent(command::warn);
      return use.with(select(frames, links, period));
    }
  }

  /** For a file that is not one of taps. */
  void refuseFor(Path path) {
    if (!delays.isEmpty() || carrier != null) {
      throw new InputException(
          "--delays and --carrier are for npy and SigMF files; " + path + " has its own");
    }
  }

  private OwnTaps.Description description(Optional<Period> period) {
    return new OwnTaps.Description(
        period,
        delays.stream()
            .map(
                delay ->
                    Subcommand.option("--delays", delay, text -> Quantity.TIME.parse(text, 0, 1e9))
                        .orElseThrow())
            .toList(),
        Subcommand.option("--carrier", carrier, text -> Quantity.FREQUENCY.parse(text, 1e6, 1e12)));
  }

  private static Programme select(Stored frames, List<String> links, Optional<Period> period) {
    return links.isEmpty() && period.isEmpty()
        ? frames
        : frames.select(
            Subcommand.positions(links, frames.links().stream().map(LinkShape::name).toList()),
            period.orElse(frames.times().period()));
  }
}
