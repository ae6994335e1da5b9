package io.fadectl.cli.console;

import io.fadectl.model.Link;
import io.fadectl.model.antennas.ComplexMatrix;
import io.fadectl.model.antennas.SpatialModel;
import io.fadectl.model.fading.Fading;
import io.fadectl.notation.Words;
import io.fadectl.profile.antennas.MatrixText;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/** Describes what ties a link's antenna pairs together. */
final class AntennaText {
  private static final int MOST_ENTRIES = 16;

  /** Many links share a model, and numbers take long to format. */
  private final IdentityHashMap<ComplexMatrix, String> firstRows = new IdentityHashMap<>();

  private final IdentityHashMap<ComplexMatrix, String> matrices = new IdentityHashMap<>();

  /** There are none for a link with one antenna at each end. */
  List<String> lines(Link link) {
    SpatialModel model = link.antennas().model();
    if (model.pairCount() == 1) {
      return List.of();
    }
    String size = model.senderAntennas() + "x" + model.receiverAntennas() + " antennas";
    boolean small = model.pairCount() <= MOST_ENTRIES;
    String lineOfSight =
        small ? matrices.computeIfAbsent(model.lineOfSight(), MatrixText::format) : "";
    if (link.fading() instanceof Fading.None) {
      return List.of(size + (small ? ", with the constant matrix " + lineOfSight : ""));
    }
    if (link.fading().meanLineOfSightShare() == 1) {
      return List.of(size + (small ? ", with the line of sight " + lineOfSight : ""));
    }
    List<String> lines = new ArrayList<>();
    lines.add(
        size
            + (model.transposed()
                ? ", the transpose of the opposite direction, which has the correlation "
                : ", correlation ")
            + model.name()
            + (scattersTwice(link)
                ? "; double scattering " + Words.label(model.doubleScattering())
                : ""));
    ComplexMatrix first = model.correlation(0).matrix();
    if (small && first.distance(ComplexMatrix.identity(model.pairCount())) > 0) {
      lines.add(
          "the first pair's correlation with each"
              + (model.correlations().size() > 1 ? ", on the first tap: " : ": ")
              + firstRows.computeIfAbsent(first, matrix -> MatrixText.format(matrix.row(0))));
    }
    if (small && link.fading().meanLineOfSightShare() > 0) {
      lines.add("line of sight " + lineOfSight);
    }
    return lines;
  }

  private static boolean scattersTwice(Link link) {
    return !(link.fading() instanceof Fading.Fixed fixed) || fixed.sosf().a() > 0;
  }
}
