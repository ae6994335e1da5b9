package io.fadectl.measure.validation;

import io.fadectl.measure.validation.LinkFindings.Finding;
import io.fadectl.measure.validation.theory.Eigenmodes;
import io.fadectl.measure.validation.theory.MatrixTheory;
import io.fadectl.model.LinkMatrix;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Judges the links that have several antenna pairs, each as a matrix. */
final class AntennaChecks {
  final List<MatrixStatistics> links;

  /** How many links have several pairs, looked at or not. */
  private final int total;

  /** It looks at links that are evenly spread, with about so many pairs in all. */
  AntennaChecks(ObservedChannel observed, long seed, int mostPairs) {
    List<LinkMatrix> all =
        LinkMatrix.of(observed.links()).stream().filter(link -> link.pairs().size() > 1).toList();
    int pairs = all.stream().mapToInt(link -> link.pairs().size()).sum();
    int count = pairs <= mostPairs ? all.size() : (int) ((long) all.size() * mostPairs / pairs);
    total = all.size();
    Map<MatrixTheory, Eigenmodes> drawn = new HashMap<>();
    var references = new References<MatrixStatistics.Measured>(seed);
    links =
        IntStream.range(0, count)
            .mapToObj(i -> all.get((int) ((long) i * all.size() / count)))
            .map(
                link ->
                    new MatrixStatistics(
                        observed,
                        link,
                        count,
                        theory -> drawn.computeIfAbsent(theory, MatrixTheory::eigenmodes),
                        references))
            .toList();
  }

  /** None if no link has several pairs. */
  List<LinkFindings> findings() {
    if (links.isEmpty()) {
      return List.of();
    }
    LinkFindings correlation = findings("Antenna correlation", link -> link.correlation);
    return links.stream().allMatch(link -> link.distributions.isEmpty())
        ? List.of(correlation)
        : List.of(correlation, findings("Capacity", link -> link.capacity));
  }

  private LinkFindings findings(String name, Function<MatrixStatistics, Optional<Finding>> ofLink) {
    return new LinkFindings(
        name,
        links.stream().map(ofLink).flatMap(Optional::stream).toList(),
        total,
        "link",
        links.stream().anyMatch(link -> link.scannedTooSlowly)
            ? "the channel changes while the sounder steps through a link's antenna pairs; sound it"
                + " at a lower speed"
            : StatisticalCheck.TOO_LITTLE);
  }
}
