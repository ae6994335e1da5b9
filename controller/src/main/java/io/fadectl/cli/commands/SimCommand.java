package io.fadectl.cli.commands;

import io.fadectl.InputException;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.console.RadioText;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.IqFlags;
import io.fadectl.cli.options.NoiseFlags;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.RunSetup;
import io.fadectl.formats.taps.CaptureFile;
import io.fadectl.instruments.parts.Simulations;
import io.fadectl.iq.SampleEmulator;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.taps.StreamedTaps;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.run.report.Verdict;
import io.fadectl.sim.DeviceObserver;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Usage(
    task = Task.SET_UP,
    summary = "Start a simulated device",
    examples = {
      "fadectl sim --listen tcp://127.0.0.1:5000",
      "fadectl sim --listen 'minicircuits://127.0.0.1:2323?channels=4'"
    },
    page = "simulated-devices.md")
@Command(
    name = "sim",
    description =
        "Runs a simulated device as a process of its own. With IQ ports, it applies one run's taps"
            + " to samples.",
    footer = {
      "",
      "Limits and faults are options of the URI, here and in --device sim:?...:",
      "  links=N  taps=N  grid=10ns  queue=FRAMES  format=block16  drift=100ppm",
      "  range=31.5dB  noise=none",
      "  stall=200ms@2s  drop=500ms@2s  reboot=1s@5s  boot=2s  corrupt=1e-4  seed=N"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class SimCommand extends Subcommand {
  @Option(
      names = "--listen",
      required = true,
      paramLabel = "URI",
      description =
          "The URI that a controller will use, such as tcp://127.0.0.1:5000. Without a host it is"
              + " loopback; port 0 picks a free one. Repeat it for an emulator and the parts of a"
              + " sounder, which are then wired together.")
  private List<String> listen;

  @Option(
      names = "--capture",
      paramLabel = "NPY",
      description = "Write the frames that the first device applies.")
  @Output
  private @Nullable Path capturePath;

  @Option(names = "--once", description = "Exit after one finished run.")
  private boolean once;

  @Mixin private NoiseFlags noiseFlags = new NoiseFlags();
  @Mixin private IqFlags iqFlags = new IqFlags(noiseFlags);

  @About(Subject.NOISE)
  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "For the noise in the samples (default: 0).")
  private @Nullable String seed;

  private final CountDownLatch done = new CountDownLatch(1);
  private final IqLog log = new IqLog(this::complain);
  private final StreamedTaps taps = new StreamedTaps(log::problem);
  private volatile @Nullable SampleEmulator emulator;
  private volatile boolean hasPorts;
  private volatile boolean stopped;

  /** The exception that has ended one of the simulated devices' threads. */
  private volatile @Nullable Throwable threadFailure;

  @Override
  public Integer call() throws DeviceException, InterruptedException {
    hasPorts = anyGiven("iqFlags") || anyGiven("noiseFlags");
    long noiseSeed = option("--seed", seed, Profile::parseSeed).orElse(0L);
    if (hasPorts) {
      iqFlags.check(this);
      if (!List.of("tcp", "serial").contains(DeviceUri.parse(listen.get(0)).scheme())) {
        throw new InputException(
            "IQ ports need a device of fadectl's own protocol; listen on tcp:// or serial://");
      }
    }
    Thread.UncaughtExceptionHandler earlier = Thread.getDefaultUncaughtExceptionHandler();
    Thread.setDefaultUncaughtExceptionHandler((thread, cause) -> fail(cause));
    try {
      return serve(noiseSeed);
    } finally {
      Thread.setDefaultUncaughtExceptionHandler(earlier);
    }
  }

  @SuppressWarnings("try") // the hook only needs to be open
  private int serve(long noiseSeed) throws DeviceException, InterruptedException {
    try (var hook = onSignal(this::stop, () -> false);
        CaptureFile capture =
            capturePath == null ? null : new CaptureFile(capturePath, this::note);
        var simulations = new Simulations()) {
      DeviceObserver first =
          (capture == null ? DeviceObserver.NONE : capture)
              .andThen(hasPorts ? taps : DeviceObserver.NONE);
      for (int i = 0; i < listen.size(); i++) {
        DeviceObserver observer =
            (i == 0 ? first : DeviceObserver.NONE).andThen(new ConsoleObserver());
        note(
            "listening on "
                + simulations.start(
                    DeviceUri.parse(i == 0 ? firstUri() : listen.get(i)), observer));
      }
      int exitCode = hasPorts && taps.awaitStart() ? emulate(noiseSeed) : ExitCode.OK;
      if (exitCode != ExitCode.DEVICE_FAULT) {
        done.await();
      }
      if (threadFailure != null) {
        throw new IllegalStateException("a thread of the simulated device died", threadFailure);
      }
      return exitCode;
    }
  }

  /** With IQ ports, the device's noise is as wide as the sample rate. */
  private String firstUri() {
    String uri = listen.get(0);
    Optional<String> noise = DeviceUri.parse(uri).option("noise", Words::lower);
    if (hasPorts && !noise.orElse("none").equals("none")) {
      throw DeviceUri.parse(uri)
          .error("with IQ ports the noise is as wide as the sample rate; take noise= out");
    }
    return hasPorts && noise.isEmpty()
        ? uri
            + (uri.contains("?") ? "&" : "?")
            + "noise="
            + Numbers.format(iqFlags.check(this), 17)
            + "Hz"
        : uri;
  }

  private int emulate(long noiseSeed) {
    SampleEmulator radios = iqFlags.emulator(taps, noiseSeed, log, this);
    emulator = radios;
    Optional.ofNullable(threadFailure).ifPresent(this::fail);
    if (stopped) {
      radios.stop();
    }
    if (radios.isEndless()) {
      taps.onEnd(radios::endAt);
    }
    var text = new RadioText(radios.sampleRateHz());
    radios.run(() -> {});
    text.lines(radios.report()).forEach(this::note);
    radios.unusedPorts().forEach(this::complain);
    return ExitCode.of(Verdict.of(radios.checks(), radios.hasStalled()));
  }

  private void fail(Throwable cause) {
    threadFailure = cause;
    Optional.ofNullable(emulator).ifPresent(radios -> radios.failures().fail(cause));
    stop();
  }

  private void stop() {
    stopped = true;
    Optional.ofNullable(emulator).ifPresent(SampleEmulator::stop);
    taps.close();
    done.countDown();
  }

  private final class ConsoleObserver implements DeviceObserver {
    @Override
    public void started(RunSetup setup) {
      String links = Words.count(setup.paths().size(), "link");
      note("playing " + links + " of " + Words.count(setup.tapsPerLink(), "tap"));
    }

    @Override
    public void ended(DeviceObserver.Outcome outcome) {
      String counts = outcome.applied() + " frames applied, " + outcome.missed() + " missed";
      (hasPorts ? err() : out()).println(counts + ", digest " + outcome.digest());
    }

    @Override
    public void released() {
      if (once || hasPorts) {
        done.countDown();
      }
    }

    @Override
    public void note(String text) {
      err().println(text);
    }
  }
}
