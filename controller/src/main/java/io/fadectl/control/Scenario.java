package io.fadectl.control;

import static io.fadectl.notation.Quantity.exactSeconds;

import io.fadectl.InputException;
import io.fadectl.Setting;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.SafeState;
import io.fadectl.frames.live.Loop;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.ChannelFile;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.run.setup.UserSettings;
import io.fadectl.run.sweep.results.Invocation;
import io.fadectl.text.TextFile;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A channel, and where and how it is to be played. Immutable.
 *
 * <pre>{@code
 * try (Emulation channel = Scenario.load("relay").withSeed(7).open()) {
 *   channel.play();
 *   channel.link("source:destination").block();
 *   ...
 * }
 * }</pre>
 *
 * <p>Whatever cannot be used is refused with an {@link InputException}.
 */
public final class Scenario {
  private static final System.Logger LOG = System.getLogger("io.fadectl");

  private final ChannelFile file;
  private final long ownSeed;
  private final UserSettings settings;
  private final Optional<Path> recording;

  private Scenario(
      ChannelFile file, long ownSeed, UserSettings settings, Optional<Path> recording) {
    this.file = file;
    this.ownSeed = ownSeed;
    this.settings = settings;
    this.recording = recording;
  }

  /**
   * A profile, a shipped profile by name, a recording, a file of taps or a ray trace, on the
   * simulated emulator. A profile and a recording's seed are read now, and stored frames when they
   * are played.
   */
  public static Scenario load(String pathOrName) {
    return Methods.worded(
        () -> {
          ChannelFile file = ChannelFile.find(pathOrName, Scenario::warn);
          return new Scenario(
              file, file.seed(), new UserSettings(Methods.WORDING), Optional.empty());
        });
  }

  /** For stored frames, the seed that they were made with, or 0 if that is not known. */
  public long seed() {
    return settings.get(Setting.SEED, Profile::parseSeed).orElse(ownSeed);
  }

  /** Stored frames take none but their own. */
  public Scenario withSeed(long seed) {
    return with(Setting.SEED, seed == ownSeed ? null : seed);
  }

  /** The channel time of the first frame. */
  public Scenario withStart(Duration start) {
    return with(Setting.START, exactSeconds(toNs("the start", start, 0)));
  }

  public Scenario withDuration(Duration duration) {
    return with(Setting.DURATION, exactSeconds(toNs("the duration", duration, 1)));
  }

  /** The update rate. A file of taps that does not state its own needs it. */
  public Scenario withRateHz(double rateHz) {
    return with(Setting.RATE, hertz(rateHz));
  }

  /** Only these links, such as "tx1:rx1" and "tx2:*". They keep their order and coefficients. */
  public Scenario withLinks(String... namesOrPatterns) {
    return with(Setting.LINKS, List.of(namesOrPatterns));
  }

  /** Plays this interval again and again, until it is stopped or for {@link #withDuration}. */
  public Scenario withLoop(Duration from, Duration to) {
    var span = new Loop.Span(toNs("the loop's start", from, 0), toNs("the loop's end", to, 1));
    return with(Setting.LOOP, span.text());
  }

  /** For a file of taps: each tap's delay, as in "0ns,50ns", or the file with a ray tracer's. */
  public Scenario withDelays(String timesOrFile) {
    return with(Setting.DELAYS, List.of(timesOrFile.split(",", -1)));
  }

  /** For an array of taps or paths: what each axis runs over, as in "link,tap,time". */
  public Scenario withAxes(String axes) {
    return with(Setting.AXES, axes);
  }

  /** For a file of taps or a ray trace. */
  public Scenario withCarrierHz(double carrierHz) {
    return with(Setting.CARRIER, hertz(carrierHz));
  }

  /** For a ray trace: spreads its paths over fixed taps that are accurate in this band. */
  public Scenario withBandwidthHz(double bandwidthHz) {
    return with(Setting.BANDWIDTH, hertz(bandwidthHz));
  }

  /**
   * For a file of taps or a ray trace: such as "60dB", or "auto" for 0 dB on the strongest link.
   */
  public Scenario withGain(String decibelsOrAuto) {
    return with(Setting.GAIN, decibelsOrAuto);
  }

  /** The band that the radios use. A device that has only a level plays the mean power over it. */
  public Scenario withSignalBandwidthHz(double bandwidthHz) {
    return with(Setting.SIGNAL_BANDWIDTH, hertz(bandwidthHz));
  }

  /** Has the devices add noise at each receiver, this far below its wanted sender's mean level. */
  public Scenario withSnrDb(double snrDb) {
    return with(Setting.SNR, snrDb + "dB");
  }

  /** The band whose noise counts for the SNR. By default it is the device's whole band. */
  public Scenario withSnrBandwidthHz(double bandwidthHz) {
    return with(Setting.SNR_BANDWIDTH, hertz(bandwidthHz));
  }

  /**
   * The nodes whose signal the SNR refers to. By default it is each receiver's strongest sender.
   */
  public Scenario withWantedSenders(String... nodes) {
    return with(Setting.WANTED, List.of(nodes));
  }

  /** One device that plays every link, such as "tcp://10.0.0.5:5000". */
  public Scenario onDevice(String uri) {
    return with(Setting.BENCH, null).with(Setting.DEVICE, uri);
  }

  public Scenario onBench(Path benchFile) {
    return with(Setting.DEVICE, null).with(Setting.BENCH, benchFile.toAbsolutePath());
  }

  /** Each link's offset or matrix, as "fadectl calibrate" writes it. */
  public Scenario withCalibration(Path csvFile) {
    return with(Setting.CALIBRATION, csvFile.toAbsolutePath());
  }

  /** How far ahead frames go to a timed device, and so how long a change takes. */
  public Scenario withLead(Duration lead) {
    return with(Setting.LEAD, exactSeconds(toNs("the lead", lead, Times.MS)));
  }

  /** What the devices do when the run is over. By default they mute, or do what the bench says. */
  public Scenario withSafeState(SafeState state) {
    return with(Setting.SAFE_STATE, Words.label(state));
  }

  /** Queues for this long if another job on this host holds a device. By default it does not. */
  public Scenario waitingFor(Duration time) {
    return with(Setting.WAIT, exactSeconds(toNs("the time", time, 0)));
  }

  /** Ends the run when any device fails, without trying to reconnect. */
  public Scenario abortingOnFault() {
    return with(Setting.RECONNECT_FOR, null).with(Setting.ON_FAULT, "abort");
  }

  /** Tries a device that has failed for this long, and not for 30 s. */
  public Scenario reconnectingFor(Duration time) {
    return with(Setting.ON_FAULT, null)
        .with(Setting.RECONNECT_FOR, exactSeconds(toNs("the time", time, 0)));
  }

  /** Records the run. The file must not exist. */
  public Scenario recordingTo(Path file) {
    return new Scenario(this.file, ownSeed, settings, Optional.of(file.toAbsolutePath()));
  }

  /** Begins to connect. Nothing is set on any device until {@link Emulation#play}. */
  public Emulation open() {
    ChannelSource source = Methods.worded(this::source);
    try {
      return new Emulation(this, Methods.worded(() -> job(source)), source);
    } catch (RuntimeException e) {
      source.close();
      throw e;
    }
  }

  /**
   * A sweep of this scenario on its devices. So far it has one point: its seed, at no added loss.
   */
  public Sweep sweep() {
    if (recording.isPresent() || settings.has(Setting.LOOP)) {
      throw new InputException(
          "a sweep neither records nor loops; leave out recordingTo and withLoop");
    }
    return new Sweep(this);
  }

  ChannelSource source() {
    return new ChannelSource(
        file, settings, Optional.empty(), false, Scenario::inform, Scenario::warn);
  }

  BenchSetup benchSetup() {
    Optional<Path> bench = settings.get(Setting.BENCH, Path::of);
    return new BenchSetup(
        settings, bench.map(path -> TextFile.read(path, Scenario::warn)), Scenario::warn);
  }

  /** As the command line would give it to a sweep. */
  Invocation invocation(List<String> lossLinks) {
    UserSettings given =
        file.withOwnTimes(settings)
            .with(Setting.SEED, null)
            .with(Setting.WAIT, null)
            .orElse(Setting.LEAD, exactSeconds(RunOptions.DEFAULT.leadNs()))
            .with(Setting.LOSS_LINKS, lossLinks);
    UserSettings placed =
        given.has(Setting.BENCH) ? given : given.orElse(Setting.DEVICE, BenchSetup.DEFAULT_DEVICE);
    return new Invocation(
        file.fullName(),
        placed.values().map(value -> value.setting().flag() + "=" + value.text()).toList(),
        List.of());
  }

  /** A line for a POSIX shell that plays the same frames. Live changes need a recording. */
  String command(boolean changedLive) {
    return file.command(settings, recording.filter(any -> changedLive));
  }

  static long toNs(String what, Duration span, long leastNs) {
    if (span.compareTo(Duration.ofNanos(leastNs)) < 0
        || span.compareTo(Duration.ofNanos(Profile.MAX_TIME_NS)) > 0) {
      throw new InputException(
          "%s, %s, is out of range; use %s to 100,000 h"
              .formatted(what, span, Quantity.formatNs(leastNs)));
    }
    return span.toNanos();
  }

  static DeviceContext context() {
    return new DeviceContext(NanoClock.system(), line -> {}, Scenario::warn, opened -> {});
  }

  static void inform(String text) {
    LOG.log(System.Logger.Level.INFO, text);
  }

  static void warn(String text) {
    LOG.log(System.Logger.Level.WARNING, text);
  }

  private Job job(ChannelSource source) {
    BenchSetup setup = benchSetup();
    Bench bench = setup.bench(source.frames(), context());
    JobOptions options = JobOptions.steered(source.description(), source.loop(), recording);
    return Job.onDevices(
        source.frames(),
        bench,
        setup.runOptions(bench),
        options,
        NanoClock.system(),
        Scenario::warn);
  }

  private Scenario with(Setting setting, @Nullable Object value) {
    return new Scenario(file, ownSeed, settings.with(setting, value), recording);
  }

  private static String hertz(double hz) {
    return (Double.isFinite(hz) ? BigDecimal.valueOf(hz).stripTrailingZeros().toPlainString() : hz)
        + "Hz";
  }
}
