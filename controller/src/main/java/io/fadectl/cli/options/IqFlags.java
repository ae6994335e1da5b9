package io.fadectl.cli.options;

import io.fadectl.InputException;
import io.fadectl.Wording;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.device.LinkId;
import io.fadectl.formats.samples.Datatype;
import io.fadectl.instruments.DelayLine;
import io.fadectl.iq.IqOptions;
import io.fadectl.iq.Levels;
import io.fadectl.iq.Radio;
import io.fadectl.iq.Radios;
import io.fadectl.iq.SampleEmulator;
import io.fadectl.iq.job.SampleJobs;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.iq.taps.TapSource;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.ShippedFiles;
import io.fadectl.run.setup.UserSettings;
import io.fadectl.text.TextFile;
import io.fadectl.time.NanoClock;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say whose samples pass through the channel. */
@About(Subject.SAMPLES)
public final class IqFlags {
  @Option(
      names = "--sample-rate",
      paramLabel = "RATE",
      description = "The radios' sample rate, such as 23.04MHz (default: a SigMF or WAV input's).")
  private @Nullable String sampleRate;

  @Option(
      names = "--in",
      paramLabel = "PORT",
      description =
          "The sender's samples: a raw, WAV or SigMF file, a pipe, -, or tcp://HOST:PORT to connect"
              + " to by ZeroMQ. Repeat it for each antenna.")
  private @Nullable List<String> in;

  @Option(
      names = "--out",
      paramLabel = "PORT",
      description = "The receiver's samples, likewise; a ZeroMQ address is bound.")
  private @Nullable List<String> out;

  @Option(
      names = "--in-format",
      paramLabel = "FORMAT",
      description =
          "Of raw samples: cf32, cs16, cs8, cu8 or another complex datatype of SigMF (default: what"
              + " the name says, or cf32).")
  private @Nullable String inFormat;

  @Option(
      names = "--out-format",
      paramLabel = "FORMAT",
      description = "Likewise, and also within SigMF (default: cf32) and WAV (default: cs16).")
  private @Nullable String outFormat;

  @Option(
      names = "--bench",
      paramLabel = "FILE",
      description =
          "A bench file, or the name of a shipped one. Its 'radios' take the place of --in and"
              + " --out; a sweep's may have 'devices' instead.")
  private @Nullable Path benchFile;

  @About(Subject.NOISE)
  @Option(
      names = "--noise-power",
      paramLabel = "DB",
      description = "In place of --snr: add noise of this power, where unit samples have 0dB.")
  private @Nullable String noisePower;

  @About(Subject.NOISE)
  @Option(
      names = "--input-power",
      paramLabel = "DB|auto",
      description =
          "The mean power of the input, for --snr (default: 0dB, that of unit samples); auto"
              + " measures a file first.")
  private @Nullable String inputPower;

  @Option(
      names = "--full-scale",
      paramLabel = "NUMBER",
      description = "Warn if an output's I or Q exceeds this, such as 1.0.")
  private @Nullable String fullScale;

  @Option(
      names = "--frequency-offset",
      paramLabel = "FREQUENCY",
      description = "Shift the received signal up by this much.")
  private @Nullable String frequencyOffset;

  @Option(
      names = "--latency",
      paramLabel = "keep|remove",
      description =
          "For the 7 samples by which fractional delays are late (default: remove, but keep with a"
              + " ZeroMQ input).")
  private @Nullable String latency;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "Give up on a port that stalls for this long (default: never).")
  private @Nullable String timeout;

  private final NoiseFlags noise;
  private @Nullable TextFile benchText;
  private boolean portsClaimed;

  private record Setup(List<Radio> radios, IqOptions options) {}

  /** The noise's options are the command's own, since they may also be for devices. */
  public IqFlags(NoiseFlags noise) {
    this.noise = noise;
  }

  public Optional<TextFile> bench(Subcommand command) {
    return Optional.ofNullable(benchFile).map(file -> benchText(file, command));
  }

  /** Checks all that can be checked before the links are known, and gives the sample rate. */
  public double check(Subcommand command) {
    Setup setup = setup(Optional.empty(), 0, command);
    return SampleEmulator.checkInputs(setup.radios(), setup.options());
  }

  public SampleEmulator emulator(TapSource taps, long seed, IqLog log, Subcommand command) {
    Setup setup = setup(Optional.of(taps.links()), seed, command);
    return new SampleEmulator(taps, setup.radios(), setup.options(), NanoClock.system(), log);
  }

  /** See {@link SampleJobs}. */
  public SampleJobs jobs(
      UserSettings settings, Optional<Long> timeLimitNs, boolean digests, Subcommand command) {
    return new SampleJobs(
        (taps, seed, log) -> emulator(taps, seed, log, command),
        settings.interval().durationNs(),
        timeLimitNs,
        digests);
  }

  private Setup setup(Optional<List<TapSource.Link>> links, long seed, Subcommand command) {
    Levels levels = levels();
    if (benchFile == null
        ? in == null || out == null
        : Stream.of(in, out, inFormat, outFormat, frequencyOffset).anyMatch(Objects::nonNull)) {
      throw new InputException(
          "give either --in and --out, or a --bench that has each radio's ports, formats and"
              + " frequency offset");
    }
    Radios file =
        benchFile == null
            ? pair(links, levels)
            : Radios.read(
                benchText(benchFile, command), benchFile.resolveSibling(""), links, levels);
    if (!portsClaimed) {
      portsClaimed = true;
      file.claimFiles();
    }
    return new Setup(
        file.radios(),
        new IqOptions(
            Subcommand.option("--sample-rate", sampleRate, DelayLine::parseRateHz)
                .or(file::sampleRateHz),
            seed,
            Subcommand.option(
                "--latency", latency, text -> Words.choice(text, IqOptions.Latency.class)),
            Subcommand.timeNs("--timeout", timeout, 1)));
  }

  private Levels levels() {
    UserSettings settings = noise.addTo(new UserSettings(Wording.FLAGS));
    return new Levels(
        Subcommand.option(
                "--input-power",
                inputPower,
                text -> Levels.InputPower.parse(Quantity.withDecibels(text)))
            .orElse(Levels.DEFAULT.inputPower()),
        settings.snrDb(),
        Subcommand.option(
            "--noise-power",
            noisePower,
            text ->
                Quantity.LEVEL.parse(Quantity.withDecibels(text), Levels.LEAST_DB, Levels.MOST_DB)),
        settings.snrBandwidthHz(),
        settings.wanted(),
        Subcommand.option(
            "--full-scale",
            fullScale,
            text -> Numbers.parse(text, Levels.LEAST_FULL_SCALE, Levels.MOST_FULL_SCALE)));
  }

  /** The radios are checked before and after the links are known, but their file is read once. */
  private TextFile benchText(Path file, Subcommand command) {
    if (benchText == null) {
      benchText = ShippedFiles.ownOrShippedBench(file, command::warn);
    }
    return benchText;
  }

  private Radios pair(Optional<List<TapSource.Link>> links, Levels levels) {
    List<LinkId> ids =
        links.isEmpty()
            ? List.of(new LinkId("tx", "rx"))
            : links.get().stream().map(link -> link.id().whole()).distinct().toList();
    if (ids.size() > 1) {
      throw new InputException(
          "--in and --out are for one link; pick "
              + Words.either(ids.stream().map(LinkId::toString).toList())
              + " with --link, or use a --bench");
    }

    double offsetHz =
        Subcommand.option(
                "--frequency-offset",
                frequencyOffset,
                text -> Quantity.FREQUENCY.parse(text, -1e10, 1e10))
            .orElse(0.0);
    return Radios.pair(
        ids.get(0), ports("--in", in, inFormat), ports("--out", out, outFormat), levels, offsetHz);
  }

  private static List<SamplePort> ports(
      String name, @Nullable List<String> texts, @Nullable String format) {
    Optional<Datatype> type = Subcommand.option(name + "-format", format, Datatype::parse);
    return Objects.requireNonNull(texts).stream()
        .flatMap(
            text ->
                Subcommand.option(
                    name, text, address -> SamplePort.parse(address, Path.of(""), type))
                    .stream())
        .toList();
  }
}
