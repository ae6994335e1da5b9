package io.fadectl.cli.commands;

import static java.util.Objects.requireNonNullElse;

import io.fadectl.InputException;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.console.ProbeText;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.cli.options.TranscriptOption;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Drivers;
import io.fadectl.device.Reconnector;
import io.fadectl.instruments.parts.SounderParts;
import io.fadectl.run.ShutdownHook;
import io.fadectl.run.report.DeviceDetails;
import io.fadectl.run.selftest.SelfTest;
import io.fadectl.run.selftest.SelfTestReport;
import io.fadectl.sounder.SounderPart;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import io.fadectl.time.NanoClock;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Usage(
    task = Task.SET_UP,
    summary = "Identify a device, or try its driver on it",
    examples = {
      "fadectl probe minicircuits://10.0.0.5",
      "fadectl probe tcp://emulator:5025 --self-test"
    },
    page = "self-test.md")
@Command(
    name = "probe",
    description =
        "Identifies a device and prints its limits. It changes no setting, unless --self-test is"
            + " given.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class ProbeCommand extends Subcommand {
  private static final DateTimeFormatter FILE_TIME =
      DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss", Locale.ROOT).withZone(ZoneOffset.UTC);

  @Parameters(paramLabel = "URI", description = "Such as tcp://127.0.0.1:5000.")
  private String address;

  @Option(
      names = "--self-test",
      description =
          "Also play a short, known channel, check a device of fadectl's protocol rule by rule, and"
              + " write all that happened to one file. It ends with the device muted.")
  private boolean selfTest;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "JSON",
      description = "The self-test's file (default: fadectl-self-test-DATE-TIME.json).")
  @Output
  private @Nullable Path output;

  @Spec private CommandSpec command;

  @Mixin private TranscriptOption transcript = new TranscriptOption();

  @Override
  public Integer call() throws DeviceException {
    DeviceUri uri = DeviceUri.parse(address);
    if (output != null && !selfTest) {
      throw new InputException("--output is for the file that --self-test writes; add --self-test");
    }
    DeviceContext context = transcript.context(NanoClock.system());
    if (selfTest) {
      return selfTest(new SelfTest(uri, context, command.root().version()[0], this::note));
    }
    if (SounderParts.of(uri).isPresent()) {
      try (SounderPart part = SounderParts.create(uri, SounderPart.class, context)) {
        print(part.connect());
      } catch (DeviceException e) {
        throw new DeviceException(uri + ": " + e.getMessage());
      }
      return ExitCode.OK;
    }
    Device device = Drivers.device(uri, context);
    String identity = identify(uri.toString(), device);
    ProbeText.print(identity, DeviceDetails.of(device), out());
    return ExitCode.OK;
  }

  /** Connects, which makes the device's limits known, and lets go again. */
  static String identify(String name, Device device) throws DeviceException {
    try (device) {
      return new Reconnector(device, NanoClock.system(), () -> false).connect();
    } catch (DeviceException e) {
      throw new DeviceException(name + ": " + e.getMessage());
    }
  }

  private int selfTest(SelfTest test) {
    Path path =
        requireNonNullElse(
            output, Path.of("fadectl-self-test-" + FILE_TIME.format(Instant.now()) + ".json"));
    var deviceFault = new AtomicBoolean(true);
    // The file comes first, so that a bad path is refused before the device is touched.
    try (var file = OutputFile.open(path);
        ShutdownHook hook = onSignal(test::interrupt, deviceFault::get)) {
      try {
        test.run();
      } finally {
        SelfTestReport report = test.report();
        deviceFault.set(exitCode(report) == ExitCode.DEVICE_FAULT);
        try {
          file.write(Json.text(report));
          file.commit();
        } finally {
          hook.onlyPrintingIsLeft();
          ProbeText.print(report, OutputFile.isStandardOutput(path) ? err() : out());
          report.problems().forEach(this::complain);
        }
        note("wrote " + path);
      }
      return exitCode(test.report());
    }
  }

  private static int exitCode(SelfTestReport report) {
    return switch (report.result()) {
      case PASSED -> ExitCode.OK;
      case INCOMPLETE, FAILED -> ExitCode.DEGRADED;
      case DEVICE_FAULT -> ExitCode.DEVICE_FAULT;
    };
  }
}
