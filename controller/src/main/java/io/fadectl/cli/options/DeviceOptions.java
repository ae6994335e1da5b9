package io.fadectl.cli.options;

import io.fadectl.InputException;
import io.fadectl.Setting;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.device.DeviceContext;
import io.fadectl.notation.Quantity;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.UserSettings;
import io.fadectl.text.TextFile;
import io.fadectl.time.NanoClock;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options for playing on devices, but for --bench, which may also name radios. */
@About(Subject.DEVICES)
public final class DeviceOptions {
  @Option(
      names = "--device",
      paramLabel = "URI",
      description =
          "The device that plays all links; 'fadectl devices' lists the kinds. To play, the default"
              + " is sim:.")
  private @Nullable String device;

  @About(Subject.TIMING)
  @Option(
      names = "--lead",
      paramLabel = "TIME",
      description = "How far ahead frames go to a timed device (default: 50ms).")
  private @Nullable String lead;

  @Option(
      names = "--safe-state",
      paramLabel = "mute|hold",
      description = "What devices do when the run is over (default: mute).")
  private @Nullable String safeState;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description =
          "Queue for this long if another job on this host holds a device, such as 10min (default:"
              + " 0s).")
  private @Nullable String wait;

  @About(Subject.TIMING)
  @Option(
      names = "--on-fault",
      paramLabel = "reconnect|abort",
      description = "What to do when a device fails (default: reconnect).")
  private @Nullable String onFault;

  @About(Subject.TIMING)
  @Option(
      names = "--reconnect-for",
      paramLabel = "TIME",
      description = "How long to try a device that has failed (default: 30s).")
  private @Nullable String reconnectFor;

  @About(Subject.TIMING)
  @Option(
      names = "--max-skew",
      paramLabel = "TIME",
      description = "How far a device's clock may part from the master's (default: 10ms).")
  private @Nullable String maxSkew;

  @About(Subject.TIMING)
  @Option(
      names = "--allow-undersampling",
      description = "Play even at an update rate below 4 x (f_tx + f_rx).")
  private boolean allowUndersampling;

  @About(Subject.MAPPING)
  @Option(
      names = "--calibration",
      paramLabel = "CSV",
      description = "Each link's offset or matrix, as 'calibrate' writes it.")
  private @Nullable Path calibration;

  @Mixin private MappingFlags mapping = new MappingFlags();

  @Mixin private TranscriptOption transcript = new TranscriptOption();

  /** A calibration alone is for the default device. */
  boolean namesDevice() {
    return device != null || calibration != null;
  }

  void requireDeviceOrBench(boolean namesBench) {
    if (device != null && namesBench) {
      throw new InputException("give either --device or --bench");
    }
  }

  public BenchSetup setup(Optional<TextFile> benchFile, Subcommand command) {
    requireDeviceOrBench(benchFile.isPresent());
    UserSettings settings =
        mapping
            .settings()
            .with(Setting.DEVICE, device)
            .with(Setting.CALIBRATION, calibration)
            .with(Setting.LEAD, Quantity.exactSeconds(Subcommand.leadNs(lead)))
            .with(Setting.SAFE_STATE, safeState)
            .with(Setting.WAIT, wait)
            .with(Setting.ON_FAULT, onFault)
            .with(Setting.RECONNECT_FOR, reconnectFor)
            .with(Setting.MAX_SKEW, maxSkew)
            .with(Setting.ALLOW_UNDERSAMPLING, allowUndersampling);
    return new BenchSetup(settings, benchFile, command::warn);
  }

  public DeviceContext context(NanoClock clock) {
    return transcript.context(clock);
  }
}
