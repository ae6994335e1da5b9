package io.fadectl.cli.options;

import io.fadectl.Setting;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.formats.rays.Band;
import io.fadectl.run.setup.ChannelFile;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.run.setup.UserSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a file of taps may not say of itself. */
@About(Subject.STORED)
public final class TapsOptions {

  @Option(
      names = "--delays",
      paramLabel = "TIME|FILE",
      split = ",",
      description =
          "For a file of taps: each tap's delay, such as 0ns,50ns, or the file with a ray tracer's"
              + " delays.")
  private List<String> delays = new ArrayList<>();

  @Option(
      names = "--axes",
      paramLabel = "LIST",
      description =
          "For an array of taps or paths: what each axis runs over, as time, link, tap or iq, such"
              + " as tap,time.")
  private @Nullable String axes;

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

  public ChannelSource open(ChannelFile file, UserSettings others, Subcommand command) {
    UserSettings settings =
        others
            .with(Setting.DELAYS, delays)
            .with(Setting.AXES, axes)
            .with(Setting.CARRIER, carrier)
            .with(Setting.BANDWIDTH, bandwidth)
            .with(Setting.GAIN, gain);
    Optional<Double> rateHz = file.isImported() ? sampleRateHz.get() : Optional.empty();
    return new ChannelSource(file, settings, rateHz, looksAhead, command::complain, command::warn);
  }
}
