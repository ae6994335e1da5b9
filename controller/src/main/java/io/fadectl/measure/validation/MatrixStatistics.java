package io.fadectl.measure.validation;

import static java.util.Objects.requireNonNull;

import io.fadectl.measure.validation.LinkFindings.Finding;
import io.fadectl.measure.validation.StatisticalCheck.Point;
import io.fadectl.measure.validation.theory.Eigenmodes;
import io.fadectl.measure.validation.theory.Expected;
import io.fadectl.measure.validation.theory.MatrixTheory;
import io.fadectl.model.Link;
import io.fadectl.model.LinkMatrix;
import io.fadectl.model.antennas.AntennaPair;
import io.fadectl.model.fading.Fading;
import io.fadectl.notation.Numbers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.stat.StatUtils;

/** One link's correlation matrix and capacity, each beside what theory expects. Immutable. */
final class MatrixStatistics {
  private static final double CORRELATION_TOLERANCE = 0.02;
  private static final double CAPACITY_TOLERANCE = 0.01;
  private static final int MAX_MATRICES = 8192;
  private static final int MAX_DOTS = 600;

  /** Within a wider tolerance than this, of a correlation or of a share, agreement says nothing. */
  private static final double WIDEST_TOLERANCE = 0.3;

  /** How far a sounder's scan may let the correlation fall before each check is given up. */
  private static final double MOST_DRIFT_FOR_CORRELATION = 0.1;

  private static final double MOST_DRIFT_FOR_CAPACITY = 0.005;

  /**
   * The batches of the data, or of a reference.
   *
   * @param correlations one for each tap if the taps have their own, and otherwise one in all
   */
  record Measured(List<Batches> correlations, Batches capacity) {}

  /** The distributions of a link that has all its pairs. */
  record Distributions(Eigenmodes measured, Eigenmodes expected) {}

  final String name;
  final MatrixTheory theory;

  /** Some real and imaginary parts of the correlation matrix, for a plot. */
  final List<Point> entries;

  final Optional<Finding> correlation;
  final Optional<Finding> capacity;
  final Optional<Distributions> distributions;

  /** Whether a check is left out because the channel changed between the pairs of one scan. */
  final boolean scannedTooSlowly;

  /**
   * Measures the link.
   *
   * @param links how many are judged in all, which share the risk of a false alarm
   * @param drawn gives a theory's {@link MatrixTheory#eigenmodes}, which links may share
   */
  MatrixStatistics(
      ObservedChannel observed,
      LinkMatrix matrix,
      int links,
      Function<MatrixTheory, Eigenmodes> drawn,
      References<Measured> references) {
    name = matrix.id().toString();
    var samples = new MatrixSamples(observed, matrix);
    theory = new MatrixTheory(matrix.spatial(), samples.link.delays(), fadingShares(samples));

    // Over a short time, a Doppler spectrum lowers a correlation by at most a quarter of the
    // square of the fastest wave's turn. The line of sight turns it by that angle itself.
    double turn = 2 * Math.PI * fastestHz(samples.link) * scanS(observed, matrix);
    double fall = turn * turn / 4;
    double drift = fall + theory.lineOfSightShare() * turn;
    scannedTooSlowly = drift > MOST_DRIFT_FOR_CORRELATION || fall > MOST_DRIFT_FOR_CAPACITY;

    boolean byTap =
        !observed.isSounding()
            && !samples.isDirectOnly()
            && matrix.spatial().correlations().size() > 1;
    List<Optional<Integer>> taps =
        byTap
            ? IntStream.range(0, samples.columns).mapToObj(Optional::of).toList()
            : List.of(Optional.empty());
    distributions =
        matrix.hasAllPairs()
            ? Optional.of(
                new Distributions(
                    new Eigenmodes(samples.responses(MAX_MATRICES)), drawn.apply(theory)))
            : Optional.empty();
    if (drift > MOST_DRIFT_FOR_CORRELATION || samples.batches < Stretches.LEAST_SHORT_BATCHES) {
      entries = List.of();
      correlation = Optional.empty();
      capacity = Optional.empty();
      return;
    }
    Measured own = measure(samples, taps, distributions.map(Distributions::measured));
    List<Measured> right =
        references.of(
            observed.resampled(
                matrix.pairs(),
                observed.stride(samples.link),
                observed.toneOffsetsHz(),
                observed.loader()),
            0,
            samples.batches,
            (reference, seed) -> {
              var its = new MatrixSamples(reference, LinkMatrix.of(reference.links()).get(0));
              return measure(
                  its, taps, distributions.map(any -> new Eigenmodes(its.responses(MAX_MATRICES))));
            });
    List<Finding> findings = new ArrayList<>();
    List<Point> dots = new ArrayList<>();
    for (int part = 0; part < taps.size(); part++) {
      int index = part;
      List<Point> points =
          points(
              own.correlations
                  .get(part)
                  .curve(right.stream().map(its -> its.correlations.get(index)).toList()),
              CORRELATION_TOLERANCE + drift,
              links * taps.size());
      String tap = byTap ? ", tap " + part : "";
      points.stream()
          .filter(point -> point.tolerance() <= WIDEST_TOLERANCE || point.relativeDeviation() > 1)
          .max(Comparator.comparingDouble(Point::relativeDeviation))
          .ifPresent(
              point ->
                  findings.add(
                      new Finding(
                          name,
                          place(samples, point) + tap + ": " + point.figures(),
                          point,
                          true)));
      int stride = 1 + points.size() * taps.size() / MAX_DOTS;
      IntStream.iterate(0, i -> i < points.size(), i -> i + stride)
          .forEach(i -> dots.add(points.get(i)));
    }
    correlation = LinkFindings.worst(findings.stream());
    entries = List.copyOf(dots);
    capacity =
        distributions
            .filter(any -> fall <= MOST_DRIFT_FOR_CAPACITY)
            .map(
                both ->
                    meanCapacity(
                        own.capacity.curve(right.stream().map(Measured::capacity).toList()),
                        both.expected(),
                        links));
  }

  private Measured measure(
      MatrixSamples samples, List<Optional<Integer>> taps, Optional<Eigenmodes> modes) {
    var capacities = new Batches();
    for (int batch = 0; modes.isPresent() && batch < samples.batches; batch++) {
      double[] all = modes.get().capacities;
      int from = batch * all.length / samples.batches;
      int length = (batch + 1) * all.length / samples.batches - from;
      capacities.add(0, batch, length, StatUtils.mean(all, from, length), Expected.exactly(0));
    }
    return new Measured(taps.stream().map(tap -> correlations(samples, tap)).toList(), capacities);
  }

  /** The points of a curve, if the check has so many curves of this size. */
  private static List<Point> points(StatisticCurve curve, double tolerance, int curves) {
    List<Point> points = new ArrayList<>();
    curve
        .values()
        .forEach(
            (x, value) -> {
              double expected = value.expected().value();
              double room = 1 + Math.signum(value.measured() - expected) * expected;
              double margin = value.margin(curves * curve.values().size(), room);
              points.add(new Point(x, value.measured(), expected, tolerance + margin));
            });
    return points;
  }

  /**
   * The correlations on one tap, or over all taps or tones. For pairs i and k of n, the real part
   * is at 2·(i·n + k), and the imaginary part follows it.
   */
  private Batches correlations(MatrixSamples samples, Optional<Integer> tap) {
    var curve = new Batches();
    List<AntennaPair> pairs = samples.pairs;
    int first = tap.orElse(0);
    int endColumn = tap.map(l -> l + 1).orElse(samples.columns);
    int endTap = tap.map(l -> l + 1).orElse(theory.delays().size());
    double share = theory.covariance(pairs.get(0), pairs.get(0), first, endTap).getReal();
    if (share < 1e-12) {
      return curve;
    }
    double[][] powers = new double[pairs.size()][samples.batches];
    for (int i = 0; i < pairs.size(); i++) {
      for (int batch = 0; batch < samples.batches; batch++) {
        powers[i][batch] = samples.product(i, i, batch, first, endColumn).getReal() + 1e-100;
      }
    }
    for (int i = 0; i < pairs.size(); i++) {
      for (int k = i + 1; k < pairs.size(); k++) {
        Complex expected =
            theory.covariance(pairs.get(i), pairs.get(k), first, endTap).divide(share);
        double ofFirst = StatUtils.sum(powers[i]);
        double ofSecond = StatUtils.sum(powers[k]);
        for (int batch = 0; batch < samples.batches; batch++) {
          // These weights make the batches' mean the correlation coefficient of all the samples.
          double weight = (powers[i][batch] / ofFirst + powers[k][batch] / ofSecond) / 2;
          Complex measured =
              samples
                  .product(i, k, batch, first, endColumn)
                  .divide(weight * Math.sqrt(ofFirst * ofSecond));
          int x = 2 * (i * pairs.size() + k);
          curve.add(x, batch, weight, measured.getReal(), Expected.exactly(expected.getReal()));
          curve.add(
              x + 1,
              batch,
              weight,
              measured.getImaginary(),
              Expected.exactly(expected.getImaginary()));
        }
      }
    }
    return curve;
  }

  private static String place(MatrixSamples samples, Point point) {
    int x = (int) point.x();
    int count = samples.pairs.size();
    return "%s with %s, %s part"
        .formatted(
            samples.link.with(samples.pairs.get(x / 2 / count)).name(),
            samples.link.with(samples.pairs.get(x / 2 % count)).name(),
            x % 2 == 0 ? "real" : "imaginary");
  }

  private Finding meanCapacity(StatisticCurve measured, Eigenmodes drawn, int links) {
    double expected = StatUtils.mean(drawn.capacities);
    double drawError =
        3 * Math.sqrt(StatUtils.variance(drawn.capacities) / drawn.capacities.length);
    double margin = requireNonNull(measured.values().get(0.0)).margin(links, expected);
    var point =
        new Point(
            0, measured.measured(0), expected, CAPACITY_TOLERANCE * expected + drawError + margin);
    String unit = ", in bit/s/Hz at an SNR of " + Numbers.format(Eigenmodes.SNR_DB) + " dB: ";
    return new Finding(
        name,
        name + unit + point.figures(),
        point,
        point.tolerance() <= WIDEST_TOLERANCE * expected);
  }

  private static Map<Fading, Double> fadingShares(MatrixSamples samples) {
    Map<Fading, Double> shares = new LinkedHashMap<>();
    for (int sample = 0; sample < samples.count(); sample++) {
      shares.merge(samples.fadingAt(sample), 1.0, Double::sum);
    }
    shares.replaceAll((fading, count) -> count / samples.count());
    return shares;
  }

  private static double fastestHz(Link link) {
    return link.fading() instanceof Fading.None ? 0 : link.doppler().greatestHz();
  }

  /** The time between a sounder's measurements of the link's first pair and its last. */
  private static double scanS(ObservedChannel observed, LinkMatrix matrix) {
    List<Integer> rows = matrix.positions();
    return observed.scanS()
        * (rows.get(rows.size() - 1) - rows.get(0))
        / (observed.links().size() - 1);
  }
}
