package io.fadectl.cli.options;

import io.fadectl.Setting;
import io.fadectl.Wording;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.run.setup.UserSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that says how wide the radios' signal is. */
@About(Subject.CHANNEL)
public final class SignalBandwidthOption {
  @Option(
      names = "--signal-bandwidth",
      paramLabel = "FREQUENCY",
      description =
          "The band that the radios use, such as 80MHz, in place of each link's signal_bandwidth."
              + " An attenuator plays the mean power over it, and plots show that.")
  private @Nullable String bandwidth;

  public UserSettings settings() {
    return new UserSettings(Wording.FLAGS).with(Setting.SIGNAL_BANDWIDTH, bandwidth);
  }
}
