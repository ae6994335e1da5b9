package io.fadectl.cli.options;

import io.fadectl.Setting;
import io.fadectl.Wording;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.run.setup.UserSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that bound what mapping a channel to a device may change. */
@About(Subject.MAPPING)
public final class MappingFlags {
  @Option(
      names = "--headroom",
      paramLabel = "DB",
      description = "Room for fading peaks on a device with a full scale (default: 15dB).")
  private @Nullable String headroom;

  @Option(
      names = "--max-dropped-power",
      paramLabel = "PERCENT",
      description =
          "How much of a link's power may be in taps that the device has no room for (default:"
              + " 10).")
  private @Nullable String dropped;

  @Option(
      names = "--level-tolerance",
      paramLabel = "DB",
      description = "How far a link's played level may be from the planned one (default: 1dB).")
  private @Nullable String tolerance;

  public UserSettings settings() {
    return new UserSettings(Wording.FLAGS)
        .with(Setting.HEADROOM, headroom)
        .with(Setting.MAX_DROPPED_POWER, dropped)
        .with(Setting.LEVEL_TOLERANCE, tolerance);
  }
}
