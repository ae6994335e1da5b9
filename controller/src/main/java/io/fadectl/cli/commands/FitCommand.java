package io.fadectl.cli.commands;

import io.fadectl.InputException;
import io.fadectl.cli.console.EstimateText;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.MeasurementOptions;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.Measurement;
import io.fadectl.formats.measurements.MeasurementFile;
import io.fadectl.formats.measurements.ReadOptions;
import io.fadectl.measure.estimation.Estimate;
import io.fadectl.measure.estimation.EstimateOptions;
import io.fadectl.measure.estimation.ModelEstimate;
import io.fadectl.measure.playback.FittedProfile;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.text.Json;
import io.fadectl.text.table.Unit;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Usage(
    task = Task.MEASURE,
    summary = "Make a fading table and a profile of a measurement",
    examples = {"fadectl fit sounding.npy -o room.yaml", "fadectl fit rssi.csv --group-by node"},
    page = "measuring.md")
@Command(name = "fit", description = "Estimates the model from a measurement, as the paper does.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class FitCommand extends Subcommand {
  @Parameters(
      paramLabel = "MEASUREMENT",
      description =
          "A table, a NumPy, MATLAB, HDF5 or SigMF file, or a folder of Touchstone files.")
  private Path input;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "TABLE",
      description = "Write a fading table, and beside it NAME.profile.yaml, which plays the links.")
  @Output
  private @Nullable Path output;

  @Option(names = "--json", description = "Print every estimate as JSON, in place of the summary.")
  private boolean json;

  @About(Subject.ESTIMATION)
  @Option(
      names = "--window",
      paramLabel = "N",
      description = "Time samples per estimate (default: as many as hold 20 independent ones).")
  private @Nullable String window;

  @About(Subject.ESTIMATION)
  @Option(
      names = "--no-normalize",
      description = "Leave eq. 1 out: the data has no path loss or shadowing that changes.")
  private boolean raw;

  @About(Subject.ESTIMATION)
  @Option(
      names = "--power-window",
      paramLabel = "N",
      description =
          "Time samples in the local mean of eq. 1 (default: as many as hold 20 independent ones).")
  private @Nullable String powerWindow;

  @About(Subject.ESTIMATION)
  @Option(
      names = "--subband",
      paramLabel = "N",
      description = "About how many tones share that mean (default: 10).")
  private @Nullable String subband;

  @About(Subject.ESTIMATION)
  @Option(
      names = "--pure-tolerance",
      paramLabel = "X",
      description = "How near to 1 an a counts as 1 (default: 0.02).")
  private @Nullable String pureTolerance;

  @About(Subject.MEASUREMENT)
  @Option(
      names = "--interval",
      paramLabel = "TIME",
      description = "Between time samples, where the file does not say; it sets the table's step.")
  private @Nullable String interval;

  @About(Subject.MEASUREMENT)
  @Option(
      names = "--taps",
      description = "The last axis holds taps, as 'generate' writes them; their tones are fitted.")
  private boolean taps;

  @About(Subject.MEASUREMENT)
  @Option(
      names = "--unit",
      paramLabel = "UNIT",
      description = "Of real values: magnitude, power, db or loss-db (default: from the heading).")
  private @Nullable String unit;

  @Mixin private MeasurementOptions measurementOptions = new MeasurementOptions();

  @Override
  public Integer call() {
    EstimateOptions paper = EstimateOptions.DEFAULT;
    var options =
        new EstimateOptions(
            count("--window", window, 1, Integer.MAX_VALUE),
            !raw,
            count("--power-window", powerWindow, 2, Integer.MAX_VALUE),
            count("--subband", subband, 1, Integer.MAX_VALUE).orElse(paper.subband()),
            option("--pure-tolerance", pureTolerance, text -> Numbers.parse(text, 0, 0.5))
                .orElse(paper.pureTolerance()));
    Optional<Long> intervalNs = timeNs("--interval", interval, 1);
    ReadOptions reading =
        measurementOptions.toReadOptions(option("--unit", unit, Unit::parse), taps);
    MeasuredArray array = MeasurementFile.read(input, reading, this::warn);
    Measurement measurement =
        Measurement.of(array, reading, this::warn).withIntervalS(intervalNs.map(ns -> ns / 1e9));
    note(input + ": " + measurement.reading());
    Estimate estimate;
    try {
      estimate = Estimate.of(measurement, options);
    } catch (InputException e) {
      throw e.at(input.toString());
    }
    estimate.warnings().forEach(this::warn);
    for (Estimate.LinkEstimate link : estimate.links()) {
      String place = input + ": link " + Words.printable(link.name()) + ": ";
      if (link.problem() != null) {
        complain(place + link.problem());
      } else if (link.poorFit() != null) {
        complain(place + "no a and b describe its levels: " + link.poorFit());
      }
    }
    long fitted = estimate.links().stream().filter(link -> link.problem() == null).count();
    out().print(json ? Json.text(estimate) : fitted > 0 ? EstimateText.of(estimate) : "");
    ModelEstimate model = estimate.model();
    if (model == null) {
      if (output != null) {
        complain(output + " was not written, as no link has a good fit");
      }
      return fitted == 0 ? ExitCode.BAD_INPUT : ExitCode.DEGRADED;
    }
    if (output != null) {
      FittedProfile.write(output, array, measurement, estimate, this::warn)
          .ifPresent(profile -> note(profile + " plays the measured links"));
    }
    return estimate.links().stream()
            .allMatch(link -> link.problem() == null && link.poorFit() == null)
        ? ExitCode.OK
        : ExitCode.DEGRADED;
  }
}
