package io.fadectl.cli.options;

import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.measurements.ReadOptions;
import io.fadectl.text.table.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What the file of a measurement may not say of itself. */
@About(Subject.MEASUREMENT)
public final class MeasurementOptions {
  @Option(
      names = "--variable",
      paramLabel = "NAME",
      split = ",",
      description = "The array in an .npz, MATLAB or HDF5 file, or its real and imaginary parts.")
  private List<String> variables = new ArrayList<>();

  @Option(
      names = "--axes",
      paramLabel = "AXES",
      description = "What each axis runs over: time, link, tone, tap or iq, as in tone,link,time.")
  private @Nullable String axes;

  @Option(
      names = "--columns",
      paramLabel = "NAME",
      split = ",",
      description = "The columns of a table that hold the channel, by heading or number from 1.")
  private List<String> columns = new ArrayList<>();

  @Option(
      names = "--group-by",
      paramLabel = "NAME",
      split = ",",
      description = "The columns that say which link a row is of, or none.")
  private List<String> groupBy = new ArrayList<>();

  public ReadOptions toReadOptions(Optional<Unit> unit, boolean taps) {
    return new ReadOptions(
        variables,
        Subcommand.option("--axes", axes, ArrayAxis::parse).orElse(List.of()),
        columns,
        groupBy,
        unit,
        taps);
  }
}
