package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.time.Period;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.ArithmeticUtils;

/**
 * A scenario of Colosseum: chMatrix is a cell array of [tx, rx, time] whose cells have delay and
 * iq, or else a matrix of [tx, rx] in decibels. A node's link to itself is left out.
 */
final class ColosseumRays {
  private ColosseumRays() {}

  static RayTrace ofLevels(NumericArray levelsDb) {
    if (levelsDb.shape().size() != 2 || levelsDb.isComplex()) {
      throw new InputException(
          "chMatrix must be cells with delay and iq, or a real matrix of [tx, rx] in decibels");
    }
    List<AntennaIndices> pairs = pairs(levelsDb);
    return new RayTrace(
        "Colosseum's chMatrix, in decibels",
        names(pairs),
        1,
        Optional.empty(),
        Optional.empty(),
        /* holds= */ false,
        (frame, link) -> {
          double levelDb = levelsDb.realAt(pairs.get(link).sender(), pairs.get(link).receiver());
          if (levelDb > 0) {
            throw new InputException(
                "chMatrix has " + levelDb + " dB; it must hold gains of at most 0 dB, not losses");
          }
          return Stream.of(new Ray(0, Decibels.amplitudeRatio(levelDb), 0));
        });
  }

  /**
   * Reads the cells' fields, each stacked into one array whose last two axes are a row or a column.
   *
   * @param timesMs when each cell begins to hold
   */
  static RayTrace ofCells(NumericArray iq, NumericArray delay, Optional<NumericArray> timesMs) {
    int cellAxes = iq.shape().size() - 2;
    if (cellAxes < 2
        || cellAxes > 3
        || taps(iq) != taps(delay)
        || delay.isComplex()
        || !delay
            .shape()
            .subList(0, delay.shape().size() - 2)
            .equals(iq.shape().subList(0, cellAxes))) {
      throw new InputException(
          "chMatrix must be cells of [tx, rx, time], each with a row of delay and as many iq");
    }
    long steps = cellAxes == 3 ? iq.shape().get(2) : 1;
    Optional<long[]> startsUs = timesMs.filter(any -> steps > 1).map(ms -> startsUs(ms, steps));
    // Steps of unequal length are repeated at a period that divides them all.
    Optional<Long> periodUs = startsUs.map(us -> LongStream.of(us).reduce(0, ArithmeticUtils::gcd));
    long frames = startsUs.map(us -> us[us.length - 1] / periodUs.orElseThrow() + 1).orElse(steps);
    List<AntennaIndices> pairs = pairs(iq);
    return new RayTrace(
        "Colosseum's chMatrix, whose cells hold",
        names(pairs),
        RayTrace.limited((double) frames, RayTrace.MAX_FRAMES, "frames"),
        periodUs.map(us -> Period.ofNs(1000 * us)),
        Optional.empty(),
        /* holds= */ true,
        (frame, link) -> {
          int step = startsUs.map(us -> stepAt(us, frame * periodUs.orElseThrow())).orElse(frame);
          AntennaIndices pair = pairs.get(link);
          return LongStream.range(0, taps(iq))
              .mapToObj(
                  tap ->
                      Ray.of(
                          delay.real(offset(delay, pair, step, tap)),
                          iq,
                          offset(iq, pair, step, tap)));
        });
  }

  /** How many values a cell has in a field, or -1 if they are not a row or a column. */
  private static long taps(NumericArray field) {
    List<Long> shape = field.shape();
    if (shape.size() < 2) {
      return -1;
    }
    List<Long> inCell = shape.subList(shape.size() - 2, shape.size());
    return inCell.contains(1L) ? NumericArray.count(inCell) : -1;
  }

  private static long offset(NumericArray field, AntennaIndices pair, int step, long tap) {
    int last = field.shape().size() - 1;
    int tapAxis = field.shape().get(last) > 1 ? last : last - 1;
    return field.offset(pair.sender(), pair.receiver(), step) + tap * field.stride(tapAxis);
  }

  /** From the first. */
  private static long[] startsUs(NumericArray timesMs, long steps) {
    if (NumericArray.count(timesMs.shape()) != steps) {
      throw new InputException(
          "time has the shape %s, and chMatrix has %s steps".formatted(timesMs.shape(), steps));
    }
    long[] startsUs = new long[(int) steps];
    for (int i = 1; i < steps; i++) {
      double sinceFirstMs = timesMs.real(i) - timesMs.real(0);
      if (!(timesMs.real(i) - timesMs.real(i - 1) >= 0.999 && sinceFirstMs < 1e9)) {
        throw new InputException(
            "time must be in milliseconds and rise by at least 1; it goes from %s to %s"
                .formatted(timesMs.real(i - 1), timesMs.real(i)));
      }
      startsUs[i] = Math.round(1000 * sinceFirstMs);
    }
    return startsUs;
  }

  private static int stepAt(long[] startsUs, long timeUs) {
    int found = Arrays.binarySearch(startsUs, timeUs);
    return found >= 0 ? found : -found - 2;
  }

  private static List<AntennaIndices> pairs(NumericArray matrix) {
    return AntennaIndices.all(matrix.shape().get(0), 1, matrix.shape().get(1), 1).stream()
        .filter(pair -> pair.sender() != pair.receiver())
        .toList();
  }

  private static List<LinkId> names(List<AntennaIndices> pairs) {
    return pairs.stream()
        .map(pair -> new LinkId("node" + (pair.sender() + 1), "node" + (pair.receiver() + 1)))
        .toList();
  }
}
