package io.fadectl.cli.commands;

import io.fadectl.InputException;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.formats.measurements.TouchstoneFile;
import io.fadectl.measure.sounding.Calibration;
import io.fadectl.measure.sounding.TouchstoneCalibration;
import io.fadectl.profile.Profile;
import io.fadectl.text.OutputFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Usage(
    task = Task.MEASURE,
    summary = "Cancel a bench's losses and crosstalk",
    examples = {
      "fadectl calibrate unfaded.npy -o offsets.csv",
      "fadectl calibrate bench.s2p --link ap:sta=S21 --carrier 3.8GHz"
    },
    page = "calibration.md")
@Command(
    name = "calibrate",
    description =
        "Derives a calibration from a sounding made with --unfaded: an offset for each link, or a"
            + " matrix that cancels the crosstalk between its antennas. A network analyser's"
            + " Touchstone file gives offsets too.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class CalibrateCommand extends Subcommand {
  @Parameters(paramLabel = "FILE", description = "The sounding, or a Touchstone file.")
  private Path measurement;

  @Option(
      names = "--link",
      paramLabel = "LINK=Sij",
      description =
          "A link's parameter in a Touchstone file, such as ap:sta=S31. Repeat it for each link.")
  private List<String> links = new ArrayList<>();

  @Option(
      names = "--carrier",
      paramLabel = "FREQUENCY",
      description = "Where to read a Touchstone file (default: all of it, if it is flat).")
  private @Nullable String carrier;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "CSV",
      description = "The file for --calibration (default: standard output).")
  @Output
  private @Nullable Path output;

  @Option(
      names = "--min-isolation",
      paramLabel = "DB",
      description = "What a matrix must reach between antenna pairs (default: 25).")
  private @Nullable String isolation;

  @Option(
      names = "--max-headroom",
      paramLabel = "DB",
      description = "How far a matrix may raise the peaks, beyond the losses (default: 20).")
  private @Nullable String headroom;

  @Override
  public Integer call() {
    Calibration.Limits usual = Calibration.Limits.DEFAULT;
    var limits =
        new Calibration.Limits(
            decibels("--min-isolation", isolation).orElse(usual.isolationDb()),
            decibels("--max-headroom", headroom).orElse(usual.headroomDb()));
    Calibration calibration = calibration(limits);
    if (output == null) {
      out().print(calibration.text());
    } else {
      OutputFile.write(output, calibration.text());
    }
    boolean outputIsFree = output != null && !OutputFile.isStream(output);
    calibration.summary().forEach(outputIsFree ? this::print : this::note);
    return ExitCode.OK;
  }

  private Calibration calibration(Calibration.Limits limits) {
    if (TouchstoneFile.recognises(measurement)) {
      return new TouchstoneCalibration(
              measurement, links, option("--carrier", carrier, Profile::parseCarrier))
          .calibration(limits.isolationDb(), this::warn);
    }
    if (!links.isEmpty() || carrier != null) {
      throw new InputException(
          "--link and --carrier are for a Touchstone file, and " + measurement + " is none");
    }
    return Calibration.of(measurement, limits, this::warn);
  }
}
