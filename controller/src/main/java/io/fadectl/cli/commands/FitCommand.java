package io.fadectl.cli.commands;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.options.MeasurementOptions;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.formats.measurements.Measurement;
import io.fadectl.formats.measurements.Unit;
import io.fadectl.measure.estimation.Estimate;
import io.fadectl.measure.estimation.EstimateOptions;
import io.fadectl.measure.estimation.ModelEstimate;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.FadingState;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.profile.FadingTableFile;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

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
      description = "Write a fading table that a profile can name.")
  @Output
  private @Nullable Path output;

  @Option(names = "--json", description = "Print every estimate as JSON, in place of the summary.")
  private boolean json;

  @Option(
      names = "--window",
      paramLabel = "N",
      description = "Time samples per estimate (default: as many as hold 20 independent ones).")
  private @Nullable String window;

  @Option(
      names = "--no-normalize",
      description = "Leave eq. 1 out: the data has no path loss or shadowing that changes.")
  private boolean raw;

  @Option(
      names = "--power-window",
      paramLabel = "N",
      description =
          "Time samples in the local mean of eq. 1 (default: as many as hold 20 independent ones).")
  private @Nullable String powerWindow;

  @Option(
      names = "--subband",
      paramLabel = "N",
      description = "About how many tones share that mean (default: 10).")
  private @Nullable String subband;

  @Option(
      names = "--pure-tolerance",
      paramLabel = "X",
      description = "How near to 1 an a counts as 1 (default: 0.02).")
  private @Nullable String pureTolerance;

  @Option(
      names = "--interval",
      paramLabel = "TIME",
      description = "Between time samples, where the file does not say; it sets the table's step.")
  private @Nullable String interval;

  @Option(
      names = "--taps",
      description = "The last axis holds taps, as 'generate' writes them; they are added up.")
  private boolean taps;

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
    Measurement measurement =
        Measurement.read(
                input,
                measurementOptions.toReadOptions(option("--unit", unit, Unit::parse), taps),
                this::warn)
            .withIntervalS(intervalNs.map(ns -> ns / 1e9));
    note(input + ": " + measurement.reading());
    Estimate estimate = Estimate.of(measurement, options);

    estimate.warnings().forEach(this::warn);
    List<Estimate.LinkEstimate> bad =
        estimate.links().stream().filter(link -> link.problem() != null).toList();
    for (Estimate.LinkEstimate link : bad) {
      complain(input + ": link " + Words.printable(link.name()) + ": " + link.problem());
    }
    ModelEstimate model = estimate.model();
    if (json) {
      out().print(Json.text(estimate));
    } else if (model != null) {
      summarise(estimate, model);
    }
    if (model == null) {
      return ExitCode.BAD_INPUT;
    }
    if (output != null) {
      OptionalDouble intervalS = measurement.intervalS();
      if (intervalS.isEmpty()) {
        warn(
            "the file does not say how far apart its samples are, so the table has the default"
                + " step; give --interval");
      }
      double stepS =
          intervalS.isPresent()
              ? intervalS.getAsDouble() * estimate.window()
              : Fading.Markov.DEFAULT_STEP.ns() / 1e9;
      OutputFile.write(output, model.table(stepS, input.toString()));
    }
    return bad.isEmpty() ? ExitCode.OK : ExitCode.DEGRADED;
  }

  private void summarise(Estimate estimate, ModelEstimate model) {
    int width =
        estimate.links().stream().mapToInt(link -> link.name().length()).reduce(4, Math::max);
    String row = "%-" + width + "s  %6s  %6s  %7s  %7s  %7s%n";
    out().printf(row, "link", "a", "b", "ricean", "rdr", "mixture");
    for (Estimate.LinkEstimate link : estimate.links()) {
      if (link.a() != null && link.b() != null) {
        Map<FadingState, Long> counts =
            link.windows().stream().collect(groupingBy(Estimate.Window::state, counting()));
        out()
            .printf(
                row,
                Words.printable(link.name()),
                Numbers.fixed(link.a(), 3),
                Numbers.fixed(link.b(), 3),
                counts.getOrDefault(FadingState.RICEAN, 0L),
                counts.getOrDefault(FadingState.RDR, 0L),
                counts.getOrDefault(FadingState.MIXTURE, 0L));
      }
    }
    print("\nA window has " + Words.count(estimate.window(), "time sample") + ".");
    for (ModelEstimate.StateEstimate state : model.states()) {
      String windows = Words.count(state.windows(), "window");
      String percent = Numbers.fixed(100 * state.share(), 1);
      String visits = Words.count(state.visits(), "visit");
      print("\n" + state.state() + ": " + windows + " (" + percent + "%) in " + visits);
      String shape = within(state.p(), state.pError()) + ", " + within(state.q(), state.qError());
      print("  " + FadingTableFile.drawKey(state.state()) + " ~ beta(" + shape + ")");
      if (state.state() == FadingState.RDR) {
        String share = within(state.pureDouble(), state.pureDoubleError());
        print("  share with a = 1, within " + Numbers.format(model.pureTolerance()) + ": " + share);
      }
      for (var step : state.transitions()) {
        String probability = within(step.probability(), step.error());
        print("  to " + step.to() + ": " + probability + ", counted " + step.count());
      }
    }
    var order = model.markovOrder();
    print("\nMarkov order: no dependence on the last state has " + pValue(order.pValueOrder0()));
    print("              no dependence on the one before it has " + pValue(order.pValueOrder1()));
  }

  private static String within(double value, double error) {
    return Numbers.format(value, 3) + " +- " + Numbers.format(error, 2);
  }

  private static String pValue(@Nullable Double p) {
    return p == null ? "nothing to test" : p < 0.001 ? "p < 0.001" : "p = " + Numbers.fixed(p, 3);
  }
}
