package io.fadectl.measure.validation;

import io.fadectl.measure.validation.MatrixStatistics.Finding;
import io.fadectl.measure.validation.theory.Eigenmodes;
import io.fadectl.measure.validation.theory.MatrixTheory;
import io.fadectl.model.LinkMatrix;
import io.fadectl.notation.Numbers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Judges the links that have several antenna pairs, each as a matrix. */
final class AntennaChecks {
  final List<MatrixStatistics> links;

  /** It looks at links that are evenly spread, with about so many pairs in all. */
  AntennaChecks(ObservedChannel observed, int mostPairs) {
    List<LinkMatrix> all =
        LinkMatrix.of(observed.links()).stream().filter(link -> link.pairs().size() > 1).toList();
    int pairs = all.stream().mapToInt(link -> link.pairs().size()).sum();
    int count = pairs <= mostPairs ? all.size() : (int) ((long) all.size() * mostPairs / pairs);
    Map<MatrixTheory, Eigenmodes> drawn = new HashMap<>();
    links =
        IntStream.range(0, count)
            .mapToObj(i -> all.get((int) ((long) i * all.size() / count)))
            .map(
                link ->
                    new MatrixStatistics(
                        observed,
                        link,
                        count,
                        theory -> drawn.computeIfAbsent(theory, MatrixTheory::eigenmodes)))
            .toList();
  }

  /** None if no link has several pairs. */
  List<StatisticalCheck> checks() {
    if (links.isEmpty()) {
      return List.of();
    }
    StatisticalCheck correlation = check("Antenna correlation", link -> link.correlation, "");
    if (links.stream().allMatch(link -> link.distributions.isEmpty())) {
      return List.of(correlation);
    }
    String unit = ", in bit/s/Hz at an SNR of " + Numbers.format(Eigenmodes.SNR_DB) + " dB";
    return List.of(correlation, check("Capacity", link -> link.capacity, unit));
  }

  private StatisticalCheck check(
      String name, Function<MatrixStatistics, Optional<Finding>> ofLink, String unit) {
    Optional<Finding> worst =
        MatrixStatistics.worst(links.stream().map(ofLink).flatMap(Optional::stream).toList());
    if (worst.isEmpty() && links.stream().anyMatch(link -> link.scannedTooSlowly)) {
      return new StatisticalCheck(
          name,
          StatisticalCheck.Verdict.NOT_JUDGED,
          "the channel changes while the sounder steps through a link's antenna pairs; sound it at"
              + " a lower speed");
    }
    return StatisticalCheck.worst(
        name,
        worst.map(Finding::point).stream().toList(),
        point -> worst.orElseThrow().place() + unit + ": " + point.figures());
  }
}
