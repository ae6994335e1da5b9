package io.fadectl.cli.commands;

import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.console.StatusLine;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.AttenuatorOptions;
import io.fadectl.cli.options.BenchOptions;
import io.fadectl.cli.options.HttpOptions;
import io.fadectl.cli.options.NoiseFlags;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.device.DeviceException;
import io.fadectl.notation.Quantity;
import io.fadectl.run.ShutdownHook;
import io.fadectl.run.serve.CaseFolder;
import io.fadectl.run.serve.CaseServer;
import io.fadectl.run.serve.ServedProfiles;
import io.fadectl.run.serve.ServerOptions;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import io.fadectl.web.WebServer;
import io.fadectl.web.attenuator.AttenuatorServer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Usage(
    task = Task.TEST,
    summary = "Hold a bench, and play case after case for clients",
    examples = "fadectl serve --http 127.0.0.1:8080 --profiles profiles",
    page = "server.md")
@Command(
    name = "serve",
    description = "Holds a bench, and plays case after case on it for clients that take turns.")
@About(Subject.SERVER)
public final class ServeCommand extends Subcommand {
  private static final int DEFAULT_CASES = 1000;
  private static final long DEFAULT_BYTES = 10_000_000_000L;

  @Mixin private HttpOptions http = new HttpOptions();

  @Option(
      names = "--profiles",
      paramLabel = "DIR",
      description =
          "The folder of the profiles and recordings that clients may load, besides the shipped"
              + " profiles.")
  private @Nullable Path profiles;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "DIR",
      description = "The folder for each case's report and recording (default: fadectl-cases).")
  private Path output = Path.of("fadectl-cases");

  @Option(
      names = "--keep-cases",
      paramLabel = "N",
      description = "Delete the oldest cases' files beyond this many (default: 1000).")
  private @Nullable String keepCases;

  @Option(
      names = "--keep-size",
      paramLabel = "SIZE",
      description =
          "Likewise, beyond this size (default: 10GB). A case that alone takes half of it is"
              + " ended.")
  private @Nullable String keepSize;

  @Option(
      names = "--until-eof",
      description =
          "End when standard input does, and so with the program that has started the server.")
  private boolean untilEof;

  @Mixin private BenchOptions benchOptions = new BenchOptions();
  @Mixin private NoiseFlags noiseFlags = new NoiseFlags();
  @Mixin private AttenuatorOptions attenuator = new AttenuatorOptions();

  @Override
  @SuppressWarnings("try") // the hook only needs to be open
  public Integer call() throws DeviceException {
    http.check(this);
    var unused = attenuator.isGiven();
    BenchSetup bench = benchOptions.setup(this).with(noiseFlags::addTo);
    var served = new ServedProfiles(Optional.ofNullable(profiles));
    int mostCases = count("--keep-cases", keepCases, 1, 100_000).orElse(DEFAULT_CASES);
    long mostBytes =
        option("--keep-size", keepSize, text -> (long) Quantity.SIZE.parse(text, 1e5, 1e15))
            .orElse(DEFAULT_BYTES);
    var options =
        new ServerOptions(
            bench,
            benchOptions.context(NanoClock.system()),
            served,
            new CaseFolder(output, mostCases, mostBytes));
    var status = new StatusLine(err(), /* showsProgress= */ false);
    var stop = new CompletableFuture<Boolean>();
    var server = new CaseServer(options, NanoClock.system(), status::message);
    try (ShutdownHook hook = onSignal(() -> stop.complete(true), server::mayBeUnsafe);
        server) {
      if (untilEof) {
        Times.startDaemon("fadectl-stdin", () -> stop.complete(readToEnd()));
      }
      server.open(stop::isDone);
      server
          .devices()
          .forEach(
              device -> note(device.name() + ": " + device.identity() + "; " + device.output()));
      return serve(server, status, stop);
    }
  }

  /** The bench is muted first, so that the page and the clients learn how the last case ended. */
  @SuppressWarnings("try") // the listeners only need to be open
  private int serve(CaseServer server, StatusLine status, CompletableFuture<Boolean> stop) {
    try (AttenuatorServer asAttenuator = attenuator.serve(server, this);
        WebServer web = http.serve(server, this)) {
      return status.during(
          () -> {
            stop.join();
            server.close();
            return server.mayBeUnsafe() ? ExitCode.DEVICE_FAULT : ExitCode.OK;
          });
    }
  }

  private static boolean readToEnd() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException asGoodAsTheEnd) {
      // Whoever was writing has gone.
    }
    return true;
  }
}
