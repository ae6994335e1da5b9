package io.fadectl.formats.rays;

import io.fadectl.formats.arrays.ArrayAxes;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.arrays.NumericArray;
import java.util.List;
import java.util.Map;

/**
 * One way in which a program lays out a channel's gains and delays. An axis is called rx, rx_ant,
 * tx, tx_ant, path, time or iq, or 1 if it must have that length. Arrays may lack last axes of
 * length 1, which MATLAB drops.
 *
 * @param format for people
 */
record TracerLayout(String format, List<String> gainAxes, List<String> delayAxes) {
  /** Neighbouring antennas of one array are nearer than this, which is 1.2 m. */
  private static final double ANTENNA_STEP_S = 4e-9;

  /** A path's delay moves by less than this between snapshots that follow the fading. */
  private static final double DRIFT_STEP_S = 1e-9;

  /** The rounding of a long delay to a 32-bit float. */
  private static final double ROUNDING_S = 1e-12;

  /** More delays than this along a curve are those of one path that moves. */
  private static final int MOST_EVEN_PATHS = 64;

  /** Takes each array's axes as words with spaces between them. */
  static TracerLayout of(String format, String gainAxes, String delayAxes) {
    return new TracerLayout(format, List.of(gainAxes.split(" ")), List.of(delayAxes.split(" ")));
  }

  boolean fits(NumericArray gains, NumericArray delaysS) {
    return NumericArray.padded(gains.shape(), gainAxes.size()).equals(shape(gainAxes, gains))
        && NumericArray.padded(delaysS.shape(), delayAxes.size()).equals(shape(delayAxes, gains))
        && (!gainAxes.contains("iq") || (!gains.isComplex() && length("iq", gains) == 2));
  }

  /** What it takes the gains' axes for, without those of length 1. */
  List<String> meaning(NumericArray gains) {
    return PathArrays.longAxes(gains.shape()).stream().map(gainAxes::get).toList();
  }

  ArrayAxes axes(NumericArray gains) {
    return new ArrayAxes(
        shape(gainAxes, gains), gainAxes.stream().map(TracerLayout::kind).toList());
  }

  /**
   * Whether arrays that fit have delays which differ from path to path, and hardly between
   * antennas.
   */
  boolean isPlausible(NumericArray delaysS) {
    double greatest = 0;
    double antennas = 0;
    for (int axis : PathArrays.longAxes(delaysS.shape())) {
      double step = AxisSteps.ofDelays(delaysS, axis).step();
      greatest = step > greatest ? step : greatest;
      antennas = step > antennas && delayAxes.get(axis).endsWith("_ant") ? step : antennas;
    }
    int path = delayAxes.indexOf("path");
    if (!PathArrays.longAxes(delaysS.shape()).contains(path)) {
      return antennas < ANTENNA_STEP_S;
    }
    AxisSteps paths = AxisSteps.ofDelays(delaysS, path);
    long count = delaysS.shape().get(path);
    boolean isOnePath =
        paths.step() < DRIFT_STEP_S
            ? paths.step() < Math.max(ROUNDING_S, greatest / 20) || paths.isSmooth()
            : paths.isSmooth() && count > MOST_EVEN_PATHS;
    return antennas < ANTENNA_STEP_S && !isOnePath && !(paths.step() < antennas);
  }

  /** Reads arrays that fit. */
  RayTrace read(NumericArray gains, NumericArray delaysS) {
    List<AntennaIndices> pairs =
        AntennaIndices.all(
            length("tx", gains),
            length("tx_ant", gains),
            length("rx", gains),
            length("rx_ant", gains));
    List<Integer> withGains =
        PathArrays.longAxes(delaysS.shape()).stream()
            .map(delayAxes::get)
            .map(gainAxes::indexOf)
            .toList();
    long[] positions = pairs.stream().mapToLong(pair -> position(pair, gains)).toArray();
    return new PathArrays(gains, axes(gains), delaysS, withGains)
        .trace(
            format + ", of " + gainAxes.subList(0, gains.shape().size()),
            pairs.stream().map(AntennaIndices::id).toList(),
            link -> positions[link]);
  }

  private long position(AntennaIndices pair, NumericArray gains) {
    Map<String, Integer> indices =
        Map.of(
            "rx",
            pair.receiver(),
            "rx_ant",
            pair.receiverAntenna(),
            "tx",
            pair.sender(),
            "tx_ant",
            pair.senderAntenna());
    long position = 0;
    for (String axis : gainAxes) {
      if (indices.containsKey(axis)) {
        position = position * length(axis, gains) + indices.get(axis);
      }
    }
    return position;
  }

  private List<Long> shape(List<String> axes, NumericArray gains) {
    return axes.stream().map(axis -> length(axis, gains)).toList();
  }

  private long length(String axis, NumericArray gains) {
    int at = gainAxes.indexOf(axis);
    return axis.equals("1") || at < 0 || at >= gains.shape().size() ? 1 : gains.shape().get(at);
  }

  static ArrayAxis kind(String axis) {
    return switch (axis) {
      case "time" -> ArrayAxis.TIME;
      case "path" -> ArrayAxis.TAP;
      case "iq" -> ArrayAxis.IQ;
      default -> ArrayAxis.LINK;
    };
  }
}
