package io.fadectl.cli.options;

import io.fadectl.Setting;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.run.setup.UserSettings;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that ask for noise by its SNR, whether a device or fadectl itself makes it. */
@About(Subject.NOISE)
public final class NoiseFlags {
  @Option(
      names = "--snr",
      paramLabel = "DB",
      description = "Add noise at each receiver, this far below the wanted sender's mean power.")
  private @Nullable String snr;

  @Option(
      names = "--snr-bandwidth",
      paramLabel = "FREQUENCY",
      description =
          "The SNR counts only the noise in a band this wide (default: the sample rate, or the"
              + " device's whole band).")
  private @Nullable String bandwidth;

  @Option(
      names = "--wanted",
      paramLabel = "NODE",
      split = ",",
      description =
          "The senders that the SNR refers to, where there are interferers (default: each"
              + " receiver's strongest).")
  private List<String> wanted = new ArrayList<>();

  public UserSettings addTo(UserSettings settings) {
    return settings
        .with(Setting.SNR, snr)
        .with(Setting.SNR_BANDWIDTH, bandwidth)
        .with(Setting.WANTED, wanted);
  }
}
