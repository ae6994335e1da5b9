package io.fadectl.run.setup;

import io.fadectl.InputException;
import io.fadectl.Setting;
import io.fadectl.formats.taps.ImportedTaps;
import io.fadectl.frames.Interval;
import io.fadectl.model.Link;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.Profile;
import io.fadectl.profile.ProfileFolder;
import io.fadectl.run.UserCommand;
import io.fadectl.run.recording.Recording;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * What the user has named as the channel: a profile, a recording, a file of taps or a ray trace,
 * told apart by its content. Only a profile has been read.
 *
 * @param path the name alone, if it is shipped
 * @param profile empty if the frames are stored
 */
public record ChannelFile(
    Path path, Optional<Profile> profile, boolean isRecording, boolean isShipped) {
  public static ChannelFile find(String pathOrName, Consumer<String> warnings) {
    Path path = ProfileFolder.path(pathOrName);
    if (Recording.isRecording(path) || pathOrName.endsWith(".fadectl")) {
      return recording(path);
    }
    if (ImportedTaps.handles(path)) {
      return new ChannelFile(path, Optional.empty(), false, false);
    }
    return new ChannelFile(
        path, Optional.of(Profile.load(pathOrName, warnings)), false, !Files.exists(path));
  }

  public static ChannelFile recording(Path path) {
    return new ChannelFile(path, Optional.empty(), true, false);
  }

  /** Whether it is a file of taps or a ray trace. */
  public boolean isImported() {
    return profile.isEmpty() && !isRecording;
  }

  /** What names it from any folder. */
  public String fullName() {
    return (isShipped() ? path : path.toAbsolutePath()).toString();
  }

  /** The seed that made the channel, or 0 if none is known. It reads a recording to find out. */
  public long seed() {
    if (!isRecording) {
      return profile.map(Profile::seed).orElse(0L);
    }
    try (Recording recording = Recording.open(path)) {
      return recording.seed();
    }
  }

  /** The settings with a profile's own times spelt out, so that they outlast an edit of it. */
  public UserSettings withOwnTimes(UserSettings given) {
    return profile
        .filter(any -> !given.has(Setting.LOOP))
        .map(
            own ->
                given
                    .orElse(Setting.START, Quantity.exactSeconds(0))
                    .orElse(Setting.DURATION, Quantity.exactSeconds(own.durationNs())))
        .orElse(given);
  }

  /**
   * A line for a POSIX shell that plays the same frames again.
   *
   * @param recording of a run that was changed live, which only that can repeat
   */
  public String command(UserSettings settings, Optional<Path> recording) {
    Stream<String> head =
        recording
            .map(file -> Stream.of("fadectl", "replay", file.toString()))
            .orElseGet(() -> Stream.of("fadectl", "run", fullName()));
    UserSettings given =
        recording.isPresent()
            ? settings.only(EnumSet.range(Setting.SIGNAL_BANDWIDTH, Setting.LEVEL_TOLERANCE))
            : withOwnTimes(
                profile.map(own -> settings.orElse(Setting.SEED, own.seed())).orElse(settings));
    return UserCommand.shellLine(
        Stream.concat(head, given.values().flatMap(Setting.Value::words)).toList());
  }

  /** The profile with the settings, for work that stored frames will not do for. */
  public Profile profile(UserSettings settings) {
    return profile(settings, settings.interval());
  }

  Profile profile(UserSettings settings, Interval interval) {
    Profile whole =
        profile.orElseThrow(
            () -> new InputException(path + " has stored frames, and this needs a profile"));
    List<Integer> positions = settings.positions(whole.links().stream().map(Link::name).toList());
    Optional<Double> bandwidthHz = settings.get(Setting.SIGNAL_BANDWIDTH, Profile::parseBandwidth);
    return whole
        .withLinks(positions.stream().map(whole.links()::get).toList())
        .withSignalBandwidths(link -> bandwidthHz.or(whole.notes(link)::signalBandwidthHz))
        .withSeed(settings.get(Setting.SEED, Profile::parseSeed).orElse(whole.seed()))
        .withTimes(
            interval.startNs().orElse(0L),
            interval.durationNs().orElse(whole.durationNs()),
            settings.get(Setting.RATE, Profile::parseRate).orElse(whole.period()));
  }
}
