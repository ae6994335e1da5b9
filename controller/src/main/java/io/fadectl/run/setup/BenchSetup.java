package io.fadectl.run.setup;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.SafeState;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.MappingOptions;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.run.bench.AddedLoss;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchFile;
import io.fadectl.run.bench.CalibrationFile;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.bench.Snr;
import io.fadectl.text.InputFile;
import io.fadectl.text.TextFile;
import io.fadectl.time.Times;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The devices that the user's settings name, and how they are to play. */
public final class BenchSetup {
  public static final String DEFAULT_DEVICE = "sim:";

  private final UserSettings settings;
  private final Optional<TextFile> benchFile;
  private final Optional<TextFile> calibration;

  /** Reads the calibration, once. Without a bench file, one device plays every link. */
  public BenchSetup(
      UserSettings settings, Optional<TextFile> benchFile, Consumer<String> warnings) {

    this(
        settings,
        benchFile,
        settings.get(Setting.CALIBRATION, Path::of).map(path -> TextFile.read(path, warnings)));
  }

  private BenchSetup(
      UserSettings settings, Optional<TextFile> benchFile, Optional<TextFile> calibration) {
    this.settings = settings;
    this.benchFile = benchFile;
    this.calibration = calibration;
  }

  /** With further settings, which must name no file. */
  public BenchSetup with(UnaryOperator<UserSettings> change) {
    return new BenchSetup(change.apply(settings), benchFile, calibration);
  }

  /** The same bench each time, with new devices that are not connected. */
  public Bench bench(FrameSequence sequence, DeviceContext context) {

    Bench plain =
        benchFile
            .map(file -> BenchFile.read(file, sequence, context))
            .orElseGet(() -> Bench.of(onlyDevice(), sequence, context));
    return calibration
        .map(file -> CalibrationFile.apply(file, plain, sequence))
        .orElse(plain)
        .withMaxSkew(settings.timeNs(Setting.MAX_SKEW, 0).orElse(plain.maxSkewNs()));
  }

  /** The bench file and the calibration, where there are any. */
  public List<InputFile> files() {
    return Stream.concat(benchFile.stream(), calibration.stream()).map(InputFile::new).toList();
  }

  /** Where each of the bench's devices is, by its name. */
  public Map<String, DeviceUri> uris() {
    return benchFile
        .map(BenchFile::uris)
        .orElseGet(() -> Map.of(onlyDevice().toString(), onlyDevice()));
  }

  /** The settings that name this bench from any folder. */
  public UserSettings settings() {
    return settings
        .with(Setting.BENCH, benchFile.map(BenchSetup::fullName).orElse(null))
        .with(Setting.CALIBRATION, calibration.map(BenchSetup::fullName).orElse(null));
  }

  public RunOptions runOptions(Bench bench) {
    return runOptions(bench.safeState());
  }

  /** For when the channel is not known yet. */
  public RunOptions runOptions() {
    return runOptions(benchFile.flatMap(BenchFile::safeState));
  }

  private DeviceUri onlyDevice() {
    return DeviceUri.parse(settings.get(Setting.DEVICE, text -> text).orElse(DEFAULT_DEVICE));
  }

  private static Path fullName(TextFile file) {
    return Path.of(file.name()).toAbsolutePath();
  }

  private RunOptions runOptions(Optional<SafeState> ofBench) {
    RunOptions defaults = RunOptions.DEFAULT;
    return new RunOptions(
        settings.timeNs(Setting.LEAD, Times.MS).orElse(defaults.leadNs()),
        settings
            .get(Setting.SAFE_STATE, text -> Words.choice(text, SafeState.class))
            .or(() -> ofBench)
            .orElse(defaults.safeState()),
        settings
            .get(Setting.ON_FAULT, text -> Words.choice(text, RunOptions.OnFault.class))
            .orElse(defaults.onFault()),
        settings.timeNs(Setting.RECONNECT_FOR, 0).orElse(defaults.reconnectNs()),
        settings.has(Setting.ALLOW_UNDERSAMPLING),
        mappingOptions(settings),
        snr(),
        AddedLoss.NONE,
        settings.timeNs(Setting.WAIT, 0).orElse(0L));
  }

  private Optional<Snr> snr() {
    for (Setting detail : List.of(Setting.SNR_BANDWIDTH, Setting.WANTED)) {
      if (settings.has(detail) && !settings.has(Setting.SNR)) {
        throw new InputException(Message.of("%s has no effect without %s", detail, Setting.SNR));
      }
    }
    return settings.snrDb().map(db -> new Snr(db, settings.snrBandwidthHz(), settings.wanted()));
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
