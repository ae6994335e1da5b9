package io.fadectl.formats.measurements;

import io.fadectl.InputException;
import io.fadectl.formats.arrays.ArrayAxis;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Tells an impulse response from a frequency response, where the file does not say which it has.
 */
final class LastAxis {
  private static final int MOST_USUAL_TAPS = 24;
  private static final int ROWS_SEEN = 200;
  private static final int LINKS_SEEN = 16;

  /** The mean of ((x − y) / (x + y))² is 0.14 for independent Rayleigh magnitudes. */
  private static final double SMOOTH_CONTRAST = 0.03;

  /**
   * What one link shows.
   *
   * @param filled the share of the columns that would hold the power if all were equally strong
   * @param smooth whether many neighbours are alike, as tones are and as noise is not
   * @param falling whether the first column is the strongest, and the last far weaker
   */
  private record Profile(double filled, boolean smooth, boolean falling) {}

  private LastAxis() {}

  /** It warns of any doubt, and stops where either may be right. */
  static ArrayAxis of(MeasuredArray array, Consumer<String> warnings) {
    int columns = array.columns();
    if (array.columnAxis().isPresent() || columns == 1) {
      return array.columnAxis().orElse(ArrayAxis.TONE);
    }
    List<Profile> profiles =
        array.series().stream()
            .limit(LINKS_SEEN)
            .map(link -> profile(link, columns))
            .filter(profile -> Double.isFinite(profile.filled()))
            .sorted(Comparator.comparingDouble(Profile::filled))
            .toList();
    if (profiles.isEmpty()) {
      return ArrayAxis.TONE;
    }
    Profile typical = profiles.get(profiles.size() / 2);
    boolean concentrated = typical.filled() < 1 / 3.0 && columns > MOST_USUAL_TAPS;
    if (concentrated && !typical.smooth()) {
      String finding =
          "the last axis looks like delays: about %s of its %s columns hold the power"
              .formatted(Math.round(typical.filled() * columns), columns);
      if (!array.isComplex() || typical.filled() > 1 / 8.0) {
        throw new InputException(
            array.path()
                + ": "
                + finding
                + "; give --taps for complex taps, or name it tone in --axes");
      }
      warnings.accept(
          finding + ", so they are read as with --taps; if they are tones, say so with --axes");
      return ArrayAxis.TAP;
    }
    if (concentrated || typical.falling() || (array.isComplex() && columns <= MOST_USUAL_TAPS)) {
      warnings.accept(
          "the last axis is taken for " + columns + " tones; if they are taps, add --taps");
    }
    return ArrayAxis.TONE;
  }

  private static Profile profile(MeasuredArray.Series link, int columns) {
    double[] powers = new double[columns];
    double[] contrasts = new double[columns];
    long seen = Math.min(ROWS_SEEN, link.rows());
    for (long i = 0; i < seen; i++) {
      long row = i * link.rows() / seen;
      double before = 0;
      for (int column = 0; column < columns; column++) {
        double magnitude =
            Math.hypot(link.real().at(row, column), link.imaginary().at(row, column));
        powers[column] += Double.isFinite(magnitude) ? magnitude * magnitude : 0;
        contrasts[column] +=
            magnitude + before > 0 ? Math.pow((magnitude - before) / (magnitude + before), 2) : 1;
        before = magnitude;
      }
    }
    long smooth =
        DoubleStream.of(contrasts).filter(sum -> sum < SMOOTH_CONTRAST * (double) seen).count();
    return new Profile(
        Math.pow(StatUtils.sum(powers), 2) / StatUtils.sumSq(powers) / columns,
        smooth >= Math.max(MOST_USUAL_TAPS, columns / 8),
        powers[0] == StatUtils.max(powers) && powers[columns - 1] < powers[0] / 4);
  }
}
