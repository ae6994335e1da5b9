package io.fadectl.measure.validation;

import io.fadectl.measure.validation.StatisticalCheck.Point;
import io.fadectl.measure.validation.theory.Eigenmodes;
import io.fadectl.measure.validation.theory.MatrixTheory;
import io.fadectl.model.antennas.SpatialModel;
import io.fadectl.notation.Numbers;
import io.fadectl.text.page.Axis;
import io.fadectl.text.page.SvgChart;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The plots of links with several antennas: those of the first link of each kind. */
final class AntennaPlots {
  private static final int MAX_KINDS = 4;
  private static final int DOTS = 25;
  private static final int LINE_POINTS = 200;

  private AntennaPlots() {}

  static List<SvgChart> of(AntennaChecks antennas) {
    List<SvgChart> plots = new ArrayList<>();
    Set<MatrixTheory> kinds = new HashSet<>();
    for (MatrixStatistics link : antennas.links) {
      if (kinds.size() < MAX_KINDS && kinds.add(link.theory)) {
        if (!link.entries.isEmpty()) {
          plots.add(correlation(link));
        }
        link.distributions.ifPresent(both -> plots.addAll(distributions(link, both)));
      }
    }
    return plots;
  }

  private static SvgChart correlation(MatrixStatistics link) {
    return new SvgChart(
            "Antenna correlation: " + link.name,
            new Axis("in theory", -1, 1),
            new Axis("measured", -1, 1))
        .dots(
            "real and imaginary parts",
            link.entries.stream().mapToDouble(Point::expected).toArray(),
            link.entries.stream().mapToDouble(Point::measured).toArray())
        .line("equal", new double[] {-1, 1}, x -> x);
  }

  private static List<SvgChart> distributions(
      MatrixStatistics link, MatrixStatistics.Distributions both) {
    List<Eigenmodes> curves =
        List.of(both.measured(), both.expected(), link.theory.uncorrelatedRayleigh().eigenmodes());
    SvgChart capacity =
        cdf(
            "Capacity: " + link.name,
            "bit/s/Hz at an SNR of " + Numbers.format(Eigenmodes.SNR_DB) + " dB",
            curves,
            modes -> modes.capacities);
    SpatialModel spatial = link.theory.spatial();
    if (Math.min(spatial.senderAntennas(), spatial.receiverAntennas()) == 1) {
      return List.of(capacity);
    }
    return List.of(
        capacity,
        cdf(
            "Condition number: " + link.name,
            "dB, with " + Numbers.format(Eigenmodes.GREATEST_CONDITION_DB) + " for any higher",
            curves,
            modes -> modes.conditionsDb));
  }

  /** The curves are the measured one, the model's and the reference. */
  private static SvgChart cdf(
      String title, String unit, List<Eigenmodes> curves, Function<Eigenmodes, double[]> values) {
    double[] measured = quantiles(values.apply(curves.get(0)), DOTS);
    double[] expected = quantiles(values.apply(curves.get(1)), LINE_POINTS);
    double[] reference = quantiles(values.apply(curves.get(2)), LINE_POINTS);
    DoubleStream all = Stream.of(measured, expected, reference).flatMapToDouble(DoubleStream::of);
    return new SvgChart(
            title, Axis.covering(unit, all), new Axis("probability of a lower one", 0, 1))
        .dots(ValidationPlots.MEASURED, measured, probabilities(DOTS))
        .line(ValidationPlots.THEORY, expected, probabilities(LINE_POINTS))
        .line("uncorrelated Rayleigh", reference, probabilities(LINE_POINTS));
  }

  private static double[] quantiles(double[] values, int count) {
    double[] sorted = DoubleStream.of(values).sorted().toArray();
    return DoubleStream.of(probabilities(count))
        .map(p -> sorted[(int) (p * sorted.length)])
        .toArray();
  }

  private static double[] probabilities(int count) {
    return IntStream.range(0, count).mapToDouble(i -> (i + 0.5) / count).toArray();
  }
}
