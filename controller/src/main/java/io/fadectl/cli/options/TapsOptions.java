package io.fadectl.cli.options;

import io.fadectl.InputException;
import io.fadectl.cli.console.Flags;
import io.fadectl.formats.rays.Band;
import io.fadectl.formats.rays.RayFile;
import io.fadectl.formats.taps.CommonGain;
import io.fadectl.formats.taps.ImportedTaps;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.Interval;
import io.fadectl.frames.StoredFrames;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.ProfileFolder;
import io.fadectl.run.recording.StoredChannel;
import io.fadectl.time.Period;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a file of taps may not say of itself. */
public final class TapsOptions {
  /** A name with an extension, which no time is. */
  private static final Pattern DELAYS_FILE = Pattern.compile(".*\\.(?![mnup]?s$)[A-Za-z]\\w+");

  @Option(
      names = "--delays",
      paramLabel = "TIME|FILE",
      split = ",",
      description =
          "For a file of taps: each tap's delay, such as 0ns,50ns, or the file with a ray tracer's"
              + " delays.")
  private List<String> delays = new ArrayList<>();

  @Option(
      names = "--carrier",
      paramLabel = "FREQUENCY",
      description = "For a file of taps: the carrier (default: the file's, or 3.8GHz).")
  private @Nullable String carrier;

  @Option(
      names = "--bandwidth",
      paramLabel = "FREQUENCY",
      description =
          "For a ray trace: spread its paths over fixed taps that are accurate in this band"
              + " (default: only if its delays move, for 80%% of the sample rate).")
  private @Nullable String bandwidth;

  @Option(
      names = "--gain",
      paramLabel = "DB|auto",
      description = "For a file of taps: a gain for all links; auto brings the strongest to 0dB.")
  private @Nullable String gain;

  private Supplier<Optional<Double>> sampleRateHz = Optional::empty;
  private boolean looksAhead;

  /**
   * Puts the taps of a ray trace at a signal's samples, if they have to be spread. See {@link
   * Band}.
   */
  public void spreadAt(Supplier<Optional<Double>> sampleRateHz, boolean looksAhead) {
    this.sampleRateHz = sampleRateHz;
    this.looksAhead = looksAhead;
  }

  /**
   * Opens a recording or a file of taps. At another rate, a recording's frames are held or skipped.
   */
  public int open(
      Path path,
      Interval interval,
      Optional<Period> period,
      List<String> links,
      Subcommand command,
      Function<FrameSequence, Integer> use) {
    Function<List<String>, List<Integer>> pickLinks = names -> Subcommand.positions(links, names);
    if (!ImportedTaps.handles(path)) {
      refuseFor(path);
      return StoredChannel.use(path, interval, period, pickLinks, command::warn, use);
    }
    StoredFrames frames =
        ImportedTaps.read(
                path,
                given(period),
                Subcommand.option("--gain", gain, CommonGain::parse),
                interval,
                note -> command.complain(note.text(Flags.WORDING)))
            .frames();
    return use.apply(StoredChannel.select(frames, pickLinks, Optional.empty()));
  }

  /** Refuses these options for a profile or a recording. */
  void refuseFor(Path path) {
    if (!delays.isEmpty() || carrier != null || bandwidth != null || gain != null) {
      throw new InputException(
          "--delays, --carrier, --bandwidth and --gain are for files of taps and ray traces; "
              + path
              + " has its own delays, carrier and levels");
    }
  }

  private static double delayNs(String text) {
    return Subcommand.option("--delays", text, time -> Quantity.TIME.parse(time, 0, 1e9))
        .orElseThrow();
  }

  private RayFile.Given given(Optional<Period> period) {
    Optional<Path> delaysFile =
        Optional.of(String.join(",", delays))
            .filter(DELAYS_FILE.asMatchPredicate())
            .map(ProfileFolder::path);
    return new RayFile.Given(
        period,
        Subcommand.option("--carrier", carrier, text -> Quantity.FREQUENCY.parse(text, 1e6, 1e12)),
        delaysFile.isPresent() ? List.of() : delays.stream().map(TapsOptions::delayNs).toList(),
        delaysFile,
        new Band(
            Subcommand.option(
                "--bandwidth", bandwidth, text -> Quantity.FREQUENCY.parse(text, 1e3, 1e11)),
            sampleRateHz.get(),
            looksAhead));
  }
}
