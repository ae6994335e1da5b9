package io.fadectl.cli.options;

import io.fadectl.Setting;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.run.setup.ChannelFile;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.run.setup.UserSettings;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The channel, and the options that every command that reads one takes. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields
@About(Subject.CHANNEL)
public final class ProfileOptions {
  @Parameters(
      index = "0",
      paramLabel = "PROFILE",
      description =
          "A profile's file or a shipped one's name; for most commands also a recording, a file of"
              + " taps or a ray trace.")
  private String name;

  @Option(names = "--seed", paramLabel = "N", description = "In place of the profile's seed.")
  private @Nullable String seed;

  @Option(
      names = "--start",
      paramLabel = "TIME",
      description =
          "The channel time of the first frame, such as 70s (default: 0, or the first stored"
              + " frame).")
  private @Nullable String start;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "In place of the channel's own duration.")
  private @Nullable String duration;

  @Option(
      names = "--rate",
      paramLabel = "RATE",
      description = "In place of the channel's update rate, such as 10kHz.")
  private @Nullable String rate;

  @Option(
      names = {"--links", "--link"},
      paramLabel = "LINK",
      split = ",",
      description =
          "Only these links, such as tx1:rx1,tx2:*. They keep their order and their coefficients.")
  private List<String> links = new ArrayList<>();

  @Mixin private SignalBandwidthOption signalBandwidth = new SignalBandwidthOption();

  public UserSettings settings() {
    return signalBandwidth
        .settings()
        .with(Setting.SEED, seed)
        .with(Setting.START, start)
        .with(Setting.DURATION, duration)
        .with(Setting.RATE, rate)
        .with(Setting.LINKS, links);
  }

  public String name() {
    return name;
  }

  public ChannelFile file(Subcommand command) {
    return ChannelFile.find(name, command::warn);
  }

  public ChannelSource open(TapsOptions taps, Subcommand command) {
    return taps.open(file(command), settings(), command);
  }
}
