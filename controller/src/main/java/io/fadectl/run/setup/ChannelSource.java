package io.fadectl.run.setup;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.rays.Band;
import io.fadectl.formats.rays.RayFile;
import io.fadectl.formats.taps.CommonGain;
import io.fadectl.formats.taps.ImportedTaps;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.Interval;
import io.fadectl.frames.StoredFrames;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.frames.live.Loop;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.Profile;
import io.fadectl.profile.ProfileFolder;
import io.fadectl.profile.ProfileTexts;
import io.fadectl.run.recording.RecordedRun;
import io.fadectl.run.recording.Recording;
import io.fadectl.run.recording.RunHistory;
import io.fadectl.text.FileClaims;
import io.fadectl.text.InputFile;
import io.fadectl.time.Period;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The frames of a {@link ChannelFile} with the user's settings. They can be read until it is
 * closed.
 */
public final class ChannelSource implements AutoCloseable {
  /** A name with an extension, which no time is. */
  private static final Pattern DELAYS_FILE = Pattern.compile(".*\\.(?![mnup]?s$)[A-Za-z]\\w+");

  private final ChannelFile file;
  private final FrameSequence frames;
  private final Optional<Loop> loop;
  private final List<InputFile> storedFiles;
  private @Nullable Recording recording;
  private @Nullable ImportedTaps taps;

  /**
   * At another rate, a recording's frames are held or skipped.
   *
   * @param sampleRateHz of the signal at whose samples a ray trace's taps are put; see {@link Band}
   * @param notes is told how a file of taps was read
   */
  public ChannelSource(
      ChannelFile file,
      UserSettings settings,
      Optional<Double> sampleRateHz,
      boolean looksAhead,
      Consumer<String> notes,
      Consumer<String> warnings) {
    this.file = file;
    refuseWhatDoesNotApply(settings);
    Optional<Loop.Span> span = settings.get(Setting.LOOP, Loop.Span::parse);
    Interval asked = settings.interval();
    Interval interval = span.map(looped -> looped.sourceInterval(asked)).orElse(asked);
    Optional<Period> period = settings.get(Setting.RATE, Profile::parseRate);
    try (var watch = new FileClaims.Watch()) {
      if (file.profile().isPresent()) {
        frames = FrameSequence.of(file.profile(settings, interval));
      } else if (file.isRecording()) {
        recording = Recording.open(file.path());
        frames =
            select(recording.sequence(interval.startNs(), interval.durationNs()), settings, period);
        recording.damage().forEach(line -> warnings.accept(file.path() + ": " + line));
        recording.cutOff().ifPresent(warnings);
        period.flatMap(recording::undersampling).ifPresent(warnings);
      } else {
        var band =
            new Band(
                settings.get(Setting.BANDWIDTH, text -> Quantity.FREQUENCY.parse(text, 1e3, 1e11)),
                sampleRateHz,
                looksAhead);
        taps =
            ImportedTaps.read(
                file.path(),
                given(settings, period, band),
                settings.get(Setting.GAIN, CommonGain::parse),
                interval,
                note -> notes.accept(note.text(settings.wording())));
        frames = select(taps.frames(), settings, Optional.empty());
      }
      FrameTimes times = frames.times();
      interval
          .startNs()
          .filter(askedNs -> Math.abs(times.startNs() - askedNs) > 1)
          .ifPresent(
              askedNs ->
                  warnings.accept(
                      "%s has no frame at %s, so it begins with the next, at %s"
                          .formatted(
                              file.path(),
                              Quantity.formatNs(askedNs),
                              Quantity.formatNs(times.startNs()))));
      loop = span.map(looped -> looped.loop(times, asked));
      storedFiles = watch.inputs();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** With a loop, they reach to its end. */
  public FrameSequence frames() {
    return frames;
  }

  public Optional<Loop> loop() {
    return loop;
  }

  /** The files that the frames come from. */
  public List<InputFile> files() {
    if (file.profile().isEmpty()) {
      return storedFiles;
    }
    ProfileTexts texts = file.profile().get().sources();
    List<InputFile> all =
        new ArrayList<>(List.of(new InputFile(file.path(), Optional.of(texts.profile().text()))));
    new TreeMap<>(texts.files())
        .forEach(
            (name, text) ->
                all.add(
                    new InputFile(
                        file.path().resolveSibling(name.replace('\\', '/')), Optional.of(text))));
    return all;
  }

  /** For a report: the file's full path, or "shipped". */
  public String description() {
    return file.isShipped() ? "shipped" : file.path().toAbsolutePath().normalize().toString();
  }

  /** The frames, with what happened in their run if they are a recording's. */
  public RunHistory history() {
    return history(frames);
  }

  /** Likewise, for some of the frames' links. */
  public RunHistory history(FrameSequence part) {
    return recording == null ? RunHistory.unplayed(part) : new RecordedRun(recording).history(part);
  }

  /** A warning, if these are the frames of a run that had noise, and the settings ask for none. */
  public Optional<String> missingNoise(UserSettings settings) {
    return Optional.ofNullable(recording)
        .filter(open -> !settings.has(Setting.SNR) && new RecordedRun(open).hadNoise())
        .map(
            any ->
                Message.of("the run in %s had noise, and a recording holds none", file.path())
                    .remedy("add it again with %s", Setting.SNR)
                    .text(settings.wording()));
  }

  /** See {@link RecordedRun#emulatedActions}. */
  public Optional<ActionLog> emulatedActions() {
    return Optional.ofNullable(recording).flatMap(open -> new RecordedRun(open).emulatedActions());
  }

  @Override
  public void close() {
    Optional.ofNullable(recording).ifPresent(Recording::close);
    Optional.ofNullable(taps).ifPresent(ImportedTaps::close);
  }

  private void refuseWhatDoesNotApply(UserSettings settings) {
    if (file.profile().isEmpty() && settings.has(Setting.SEED)) {
      throw new InputException(
          Message.of("%s cannot change the stored frames of %s", Setting.SEED, file.path()));
    }
    for (Setting setting :
        List.of(Setting.DELAYS, Setting.AXES, Setting.CARRIER, Setting.BANDWIDTH, Setting.GAIN)) {
      if (settings.has(setting) && !file.isImported()) {
        throw new InputException(
            Message.of(
                "%s is for files of taps and ray traces; %s has its own delays, carrier and levels",
                setting, file.path()));
      }
    }
  }

  private static FrameSequence select(
      StoredFrames stored, UserSettings settings, Optional<Period> period) {
    StoredFrames all =
        settings
            .get(Setting.SIGNAL_BANDWIDTH, Profile::parseBandwidth)
            .map(stored::withSignalBandwidth)
            .orElse(stored);
    List<Integer> links = settings.positions(all.linkNames());
    return links.size() == all.links().size() && period.isEmpty()
        ? all
        : all.select(links, period.orElse(all.times().period()));
  }

  private static RayFile.Given given(UserSettings settings, Optional<Period> period, Band band) {
    Optional<Path> delaysFile =
        Optional.of(String.join(",", settings.all(Setting.DELAYS, text -> text)))
            .filter(DELAYS_FILE.asMatchPredicate())
            .map(ProfileFolder::path);
    return new RayFile.Given(
        period,
        settings.get(Setting.CARRIER, Profile::parseCarrier),
        delaysFile.isPresent()
            ? List.of()
            : settings.all(Setting.DELAYS, time -> Quantity.TIME.parse(time, 0, 1e9)),
        delaysFile,
        settings.get(Setting.AXES, ArrayAxis::parseForTaps).orElse(List.of()),
        band);
  }
}
