package io.fadectl.run.setup;

import io.fadectl.Setting;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.SafeState;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.MappingOptions;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchFile;
import io.fadectl.run.bench.CalibrationFile;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.text.TextFile;
import io.fadectl.time.Times;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;

/** The devices that the user's settings name, and how they are to play. */
public final class BenchSetup {
  public static final String DEFAULT_DEVICE = "sim:";

  private final UserSettings settings;
  private final Optional<TextFile> benchFile;
  private final Optional<TextFile> calibration;

  /** Reads the calibration, once. Without a bench file, one device plays every link. */
  public BenchSetup(
      UserSettings settings, Optional<TextFile> benchFile, Consumer<String> warnings) {

    this.settings = settings;
    this.benchFile = benchFile;
    calibration =
        settings.get(Setting.CALIBRATION, Path::of).map(path -> TextFile.read(path, warnings));
  }

  /** The same bench each time, with new devices that are not connected. */
  public Bench bench(FrameSequence sequence, DeviceContext context) {
    String uri = settings.get(Setting.DEVICE, text -> text).orElse(DEFAULT_DEVICE);
    Bench plain =
        benchFile
            .map(file -> BenchFile.read(file, sequence, context))
            .orElseGet(() -> Bench.of(DeviceUri.parse(uri), sequence, context));
    return calibration
        .map(file -> CalibrationFile.apply(file, plain, sequence))
        .orElse(plain)
        .withMaxSkew(settings.timeNs(Setting.MAX_SKEW, 0).orElse(plain.maxSkewNs()));
  }

  public RunOptions runOptions(Bench bench) {
    RunOptions defaults = RunOptions.DEFAULT;
    return new RunOptions(
        settings.timeNs(Setting.LEAD, Times.MS).orElse(defaults.leadNs()),
        settings
            .get(Setting.SAFE_STATE, text -> Words.choice(text, SafeState.class))
            .or(bench::safeState)
            .orElse(defaults.safeState()),
        settings
            .get(Setting.ON_FAULT, text -> Words.choice(text, RunOptions.OnFault.class))
            .orElse(defaults.onFault()),
        settings.timeNs(Setting.RECONNECT_FOR, 0).orElse(defaults.reconnectNs()),
        settings.has(Setting.ALLOW_UNDERSAMPLING),
        mappingOptions(settings));
  }

  public static MappingOptions mappingOptions(UserSettings settings) {
    MappingOptions defaults = MappingOptions.DEFAULT;
    return new MappingOptions(
        settings
            .get(Setting.HEADROOM, text -> Quantity.LEVEL.parse(text, 0, 60))
            .orElse(defaults.headroomDb()),
        settings
            .get(
                Setting.MAX_DROPPED_POWER,
                text -> Numbers.parse(text.replace("%", ""), 0, 100) / 100)
            .orElse(defaults.maxDroppedShare()),
        settings
            .get(Setting.LEVEL_TOLERANCE, text -> Quantity.LEVEL.parse(text, 0.01, 300))
            .orElse(defaults.levelToleranceDb()),
        settings.wording());
  }
}
