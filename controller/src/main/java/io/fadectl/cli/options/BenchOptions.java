package io.fadectl.cli.options;

import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.device.DeviceContext;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.text.TextFile;
import io.fadectl.time.NanoClock;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say where and how a sequence is played. */
@About(Subject.DEVICES)
public final class BenchOptions {
  @Option(
      names = "--bench",
      paramLabel = "FILE",
      description = "A bench file, for several devices.")
  private @Nullable Path benchFile;

  @Mixin private DeviceOptions devices = new DeviceOptions();

  public boolean namesDevices() {
    return devices.namesDevice() || benchFile != null;
  }

  public BenchSetup setup(Subcommand command) {
    devices.requireDeviceOrBench(benchFile != null);
    return devices.setup(
        Optional.ofNullable(benchFile).map(path -> TextFile.read(path, command::warn)), command);
  }

  public DeviceContext context(NanoClock clock) {
    return devices.context(clock);
  }
}
