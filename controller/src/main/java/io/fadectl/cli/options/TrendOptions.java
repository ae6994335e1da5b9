package io.fadectl.cli.options;

import io.fadectl.InputException;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.profile.ProfileFolder;
import io.fadectl.run.sweep.report.Trend;
import io.fadectl.run.sweep.results.FolderReader;
import io.fadectl.run.sweep.statistics.Requirement;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for drawing the trend over sweeps' folders, in place of one channel. */
@About(Subject.TREND)
public final class TrendOptions {

  @Option(
      names = "--by",
      paramLabel = "LABEL",
      description =
          "For a trend: name each sweep by this label, or by this text of its test's, and not by"
              + " its date.")
  private @Nullable String label;

  @Option(
      names = "--require",
      paramLabel = "LIMIT",
      description =
          "For a trend: draw the threshold of this, such as 'mbps>=10' (default: the latest"
              + " sweep's).")
  private List<String> requirements = new ArrayList<>();

  /**
   * Empty if the first argument is the only one, and is no sweep's folder.
   *
   * @param stray the options that were given, of those that are for a channel
   */
  public Optional<Trend> trend(String first, List<String> others, Supplier<Stream<String>> stray) {
    List<Path> folders =
        Stream.concat(Stream.of(first), others.stream()).map(ProfileFolder::path).toList();
    if (others.isEmpty() && !FolderReader.isSweep(folders.get(0))) {
      if (label != null || !requirements.isEmpty()) {
        throw new InputException(
            "--by and --require are for sweeps' folders, and " + first + " is none");
      }
      return Optional.empty();
    }
    List<Requirement> limits =
        requirements.stream()
            .flatMap(text -> Subcommand.option("--require", text, Requirement::parse).stream())
            .toList();
    var trend = new Trend(folders, limits, Optional.ofNullable(label));
    stray
        .get()
        .findFirst()
        .ifPresent(
            name -> {
              throw new InputException(
                  name + " is for one channel, and not for a trend; leave it out");
            });
    return Optional.of(trend);
  }
}
