package io.fadectl.cli;

import io.fadectl.InputException;
import io.fadectl.channel.Link;
import io.fadectl.profile.Folder;
import io.fadectl.profile.LinkPattern;
import io.fadectl.profile.Profile;
import io.fadectl.text.Numbers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The profile, and the options that every command that reads one takes. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields
final class ProfileOptions {
  @Parameters(
      index = "0",
      paramLabel = "PROFILE",
      description = "A profile's file, or the name of a shipped one.")
  private String name;

  @Option(names = "--seed", paramLabel = "N", description = "In place of the profile's seed.")
  private @Nullable String seed;

  @Option(
      names = "--start",
      paramLabel = "TIME",
      description = "The scenario time of the first frame, such as 70s (default: 0).")
  private @Nullable String start;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "In place of the profile's duration.")
  private @Nullable String duration;

  @Option(
      names = "--rate",
      paramLabel = "RATE",
      description = "In place of the profile's update rate, such as 10kHz.")
  private @Nullable String rate;

  @Option(
      names = "--links",
      paramLabel = "LINK",
      split = ",",
      description =
          "Only these links, such as tx1:rx1,tx2:*. They keep their order and their coefficients.")
  private List<String> links = new ArrayList<>();

  Profile load(Consumer<String> warnings) {
    Profile profile = Profile.load(name, warnings);
    return select(profile)
        .withSeed(
            Subcommand.option(
                    "--seed",
                    seed,
                    text -> Numbers.parseWhole(text, Long.MIN_VALUE, Long.MAX_VALUE))
                .orElse(profile.seed()))
        .withTimes(
            Subcommand.timeNs("--start", start, 0).orElse(0L),
            Subcommand.timeNs("--duration", duration, 1).orElse(profile.durationNs()),
            Subcommand.option("--rate", rate, Profile::parseRate).orElse(profile.period()));
  }

  /** Refuses an output that would replace the profile. */
  void protect(Path output) {
    try {
      if (Files.isRegularFile(output) && Files.isSameFile(output, Folder.path(name))) {
        throw new InputException(output + " is the profile itself; choose another name");
      }
    } catch (IOException shippedProfile) {
      // There is no such file to protect.
    }
  }

  private Profile select(Profile profile) {
    if (links.isEmpty()) {
      return profile;
    }
    var patterns = new LinkPattern(profile.links().stream().map(Link::name).toList());
    return profile.withLinks(
        links.stream()
            .flatMap(
                pattern ->
                    Subcommand.option("--links", pattern, patterns::select).orElseThrow().stream())
            .distinct()
            .sorted()
            .map(profile.links()::get)
            .toList());
  }
}
