package io.fadectl.contract;

import io.fadectl.device.FrameShape;
import io.fadectl.device.RunSetup;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A tap by its place on the device, so that frames of different layouts can be compared. */
record Tap(int channel, double delayNs, float real, float imaginary) {
  /** The wire protocol carries delays in whole picoseconds. */
  private static final double DELAY_TOLERANCE_NS = 1e-3;

  /** A few roundings of a float below 1. The quantiser has already allowed for the device. */
  private static final double GAIN_TOLERANCE = 1e-6;

  /** The taps of a frame that are not zero, by channel and then by delay. */
  static List<Tap> of(List<RunSetup.Path> paths, float[] frame) {
    var shape = new FrameShape(paths.size(), frame.length / 2 / paths.size());
    List<Tap> taps = new ArrayList<>();
    for (int row = 0; row < paths.size(); row++) {
      RunSetup.Path path = paths.get(row);
      for (int tap = 0; tap < path.delaysNs().size(); tap++) {
        int at = shape.offset(row, tap);
        if (frame[at] != 0 || frame[at + 1] != 0) {
          taps.add(new Tap(path.channel(), path.delaysNs().get(tap), frame[at], frame[at + 1]));
        }
      }
    }
    taps.sort(Comparator.comparingInt(Tap::channel).thenComparingDouble(Tap::delayNs));
    return taps;
  }

  boolean matches(Tap other) {
    return channel == other.channel
        && Math.abs(delayNs - other.delayNs) <= DELAY_TOLERANCE_NS
        && Math.hypot(real - other.real, imaginary - other.imaginary) <= GAIN_TOLERANCE;
  }

  @Override
  public String toString() {
    return "(%s, %s) at %s ns on channel %s".formatted(real, imaginary, delayNs, channel);
  }
}
