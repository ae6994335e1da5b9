package io.fadectl.run.capacity;

import static java.util.Objects.requireNonNullElse;

import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.formats.taps.TapsGenerator;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.ParallelRenderer;
import io.fadectl.instruments.parts.Simulations;
import io.fadectl.profile.Profile;
import io.fadectl.profile.ProfileTexts;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.schedule.Run;
import io.fadectl.run.schedule.StallProbe;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.sim.SimOptions;
import io.fadectl.text.TextFile;
import io.fadectl.time.NanoClock;
import io.fadectl.wire.Messages;
import io.fadectl.wire.WireFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Measures this machine, in real time, with the product's own generator and scheduler. */
public final class CapacityMeter {
  /** How much of each measurement's time goes to letting the JIT compile. */
  private static final double WARM_UP_SHARE = 0.4;

  /**
   * The generator's speed.
   *
   * @param timesRealTime seconds of channel for each second of work
   */
  public record Generation(int threads, double tapsPerSecond, double timesRealTime) {}

  /**
   * A run over loopback TCP into a simulated emulator, which shares this machine.
   *
   * @param leadMs less than was asked for, if the emulator's queue holds no more
   */
  public record Streaming(
      int links,
      double leadMs,
      long framesPlanned,
      long framesMissed,
      @Nullable Double leastMarginMs,
      boolean clean) {}

  /** Senders, and as many receivers, of the networks that are streamed. */
  private static final List<Integer> SIDES = List.of(16, 32, 64, 90, 128);

  private final long spanNs;
  private final NanoClock clock = NanoClock.system();

  /** Each measurement takes about this long. */
  public CapacityMeter(long spanNs) {
    this.spanNs = spanNs;
  }

  /**
   * A square network of four taps at 1 kHz, with measured fading. Each node has a speed of its own,
   * from 0.5 to 1.5 m/s.
   */
  public static Profile network(int side) {
    var yaml = new StringBuilder("nodes:\n");
    for (int i = 1; i <= side; i++) {
      yaml.append("- {name: tx" + i + ", role: tx, speed: " + speed(2 * i) + "}\n");
      yaml.append("- {name: rx" + i + ", role: rx, speed: " + speed(2 * i + 1) + "}\n");
    }
    yaml.append("defaults:\n  taps:\n");
    for (int tap = 0; tap < 4; tap++) {
      yaml.append("  - {delay: " + 10 * tap + " ns, power: " + -2 * tap + " dB}\n");
    }
    return new ProfileTexts(
            new TextFile(side + " x " + side + " network", yaml.toString()), Map.of())
        .read();
  }

  /**
   * The speed on one thread, and on as many as the generator would use. Each is told as it is
   * known.
   */
  public List<Generation> generate(Profile profile, Consumer<Generation> progress) {
    return IntStream.of(1, ParallelRenderer.threadsFor(profile.channel()))
        .distinct()
        .mapToObj(threads -> generate(profile, threads))
        .peek(progress)
        .toList();
  }

  /** Streams the profile or, without one, ever larger networks until one is not clean. */
  public List<Streaming> search(
      Optional<Profile> profile, RunOptions options, Consumer<Streaming> progress)
      throws DeviceException {
    List<Streaming> runs = new ArrayList<>();
    for (int side : SIDES) {
      Streaming run = stream(profile.orElseGet(() -> network(side)), options);
      runs.add(run);
      progress.accept(run);
      if (profile.isPresent() || !run.clean()) {
        break;
      }
    }
    return runs;
  }

  /** The most links that any of the runs played on time; 0 if none did. */
  public static int mostLinks(List<Streaming> runs) {
    return runs.stream().filter(Streaming::clean).mapToInt(Streaming::links).max().orElse(0);
  }

  /** Steps of the golden ratio spread the speeds evenly, and never repeat one. */
  private static String speed(int node) {
    return (500_000 + node * 618_034 % 1_000_000) + "e-6 m/s";
  }

  private Generation generate(Profile profile, int threads) {
    var generator =
        new TapsGenerator(
            profile.withTimes(profile.startNs(), Profile.MAX_TIME_NS, profile.period()), threads);
    long warm = generateFor(generator, 0, (long) (WARM_UP_SHARE * spanNs));
    long beganNs = clock.nowNs();
    long frames = generateFor(generator, warm, (long) ((1 - WARM_UP_SHARE) * spanNs));
    double framesPerSecond = 1e9 * frames / (clock.nowNs() - beganNs);
    return new Generation(
        threads,
        framesPerSecond * profile.channel().shape().floats() / 2,
        framesPerSecond / profile.period().hz());
  }

  /** The most by which an idle thread overslept. */
  public double longestStallMs() {
    try (var probe = new StallProbe(clock)) {
      probe.start();
      clock.sleepUntil(clock.nowNs() + spanNs);
      return probe.longestNs() / 1e6;
    }
  }

  private Streaming stream(Profile profile, RunOptions options) throws DeviceException {
    FrameSequence sequence =
        FrameSequence.of(profile.withTimes(profile.startNs(), spanNs, profile.period()));
    DeviceUri listen = DeviceUri.parse("tcp://127.0.0.1:0");
    long frameBytes = WireFormat.FLOAT32.frameBytes(profile.links().size(), sequence.tapsPerLink());
    int queueFrames = Messages.queueFrames(SimOptions.of(listen).limits(), frameBytes);
    long leadNs = Math.min(options.leadNs(), profile.period().timeNs(Math.max(1, queueFrames)));
    try (var simulations = new Simulations()) {
      DeviceUri uri = DeviceUri.parse(simulations.start(listen, DeviceObserver.NONE));
      Bench bench = Bench.of(uri, sequence, DeviceContext.system());
      RunReport report =
          new Run(sequence, bench, options.withLead(leadNs), clock, text -> {}).play();
      return new Streaming(
          profile.links().size(),
          leadNs / 1e6,
          report.frames().planned(),
          report.frames().planned() - requireNonNullElse(report.frames().applied(), 0L),
          report.devices().get(0).timing().queueMarginMs(),
          report.result().isClean());
    }
  }

  /** Returns how many frames it made. */
  private long generateFor(TapsGenerator generator, long firstFrame, long forNs) {
    long endNs = clock.nowNs() + forNs;
    long frames = 0;
    do {
      generator.generate(
          firstFrame + frames, generator.blockFrames(), (first, count, values) -> {});
      frames += generator.blockFrames();
    } while (clock.nowNs() < endNs);
    return frames;
  }
}
