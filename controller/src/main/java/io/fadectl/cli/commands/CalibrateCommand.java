package io.fadectl.cli.commands;

import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.measure.sounding.Calibration;
import io.fadectl.text.OutputFile;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "calibrate",
    description =
        "Derives a calibration from a sounding made with --unfaded: an offset for each link, or a"
            + " matrix that cancels the crosstalk between its antennas.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class CalibrateCommand extends Subcommand {
  @Parameters(paramLabel = "NPY", description = "The sounding.")
  private Path sounding;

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
    Calibration calibration = Calibration.of(sounding, limits, this::warn);
    if (output == null) {
      out().print(calibration.text());
    } else {
      OutputFile.write(output, calibration.text());
    }
    boolean outputIsFree = output != null && !OutputFile.isStream(output);
    calibration.summary().forEach(outputIsFree ? this::print : this::note);
    return ExitCode.OK;
  }
}
