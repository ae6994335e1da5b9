package io.fadectl.contract;

import io.fadectl.device.Device;
import io.fadectl.device.FrameRange;
import io.fadectl.device.FrameShape;
import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.device.TimedDevice;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A run that a device has accepted, with random frames that depend on the seed and the index. */
record TrialChannel(RunSetup setup, Quantiser quantiser, int seed) {
  /** Long enough to outlast the stalls of a busy host. */
  static final long LEAD_NS = Times.SECOND;

  private static final double CARRIER_HZ = 2e9;
  private static final long RECONNECT_NS = 10 * Times.SECOND;

  /** A run that reaches the longest delay of the device's limits, and leaves out a channel. */
  static TrialChannel acceptedBy(Device device, SafeState safeState, long frames, int seed) {
    Limits limits = device.limits();
    List<Double> delaysNs = delaysNs(limits);
    List<RunSetup.Path> paths = new ArrayList<>(List.of(new RunSetup.Path("a:b", 1, delaysNs)));
    if (limits.channels() > 1) {
      paths.add(new RunSetup.Path("a:c", Math.min(3, limits.channels()), delaysNs));
    }
    double rateHz = Math.min(limits.updateRateHz(), device instanceof TimedDevice ? 50 : 10);
    var setup =
        new RunSetup(
            CARRIER_HZ,
            0,
            Period.ofHz(rateHz),
            new FrameRange(0, frames),
            paths,
            delaysNs.size(),
            safeState,
            LEAD_NS,
            RECONNECT_NS);
    return new TrialChannel(setup, device.accept(setup), seed);
  }

  private static List<Double> delaysNs(Limits limits) {
    if (Double.isInfinite(limits.delayGridNs())) {
      return List.of(0.0);
    }
    double stepNs = limits.delayGridNs() > 0 ? limits.delayGridNs() : 1;
    double lastStep =
        Double.isFinite(limits.maxDelayNs()) ? Math.floor(limits.maxDelayNs() / stepNs + 1e-6) : 99;
    return DoubleStream.of(0, lastStep, Math.min(2, lastStep))
        .distinct()
        .limit(limits.tapsPerLink())
        .sorted()
        .mapToObj(step -> step * stepNs)
        .toList();
  }

  /** The same run from a later frame on, as it is configured after a fault. */
  TrialChannel from(long frame) {
    var rest = new FrameRange(frame, setup.frames().end() - frame);
    return new TrialChannel(setup.withFrames(rest), quantiser, seed);
  }

  /** Consecutive frames, rounded as the device asks. */
  float[] frames(long first, int count) {
    FrameShape shape = FrameShape.of(setup);
    double scale = Math.min(1, quantiser.fullScale());
    float[] values = new float[count * shape.floats()];
    for (int row = 0; row < count * shape.rows(); row++) {
      var random = new SplittableRandom(((long) seed << 32) + first * shape.rows() + row);
      int from = row * shape.floatsPerRow();
      for (int i = from; i < from + shape.floatsPerRow(); i++) {
        values[i] = (float) (scale * random.nextDouble(0.1, 0.6) * (random.nextBoolean() ? 1 : -1));
      }
      quantiser.quantise(values, from, from + shape.floatsPerRow());
    }
    return values;
  }

  List<Tap> taps(long frame) {
    return Tap.of(setup.paths(), frames(frame, 1));
  }

  /** Those of a logged frame's taps that are on this run's channels. */
  List<Tap> tapsIn(Event logged) {
    return logged.taps().stream()
        .filter(tap -> setup.paths().stream().anyMatch(path -> path.channel() == tap.channel()))
        .toList();
  }

  boolean isFrame(Event logged, long frame) {
    List<Tap> wanted = taps(frame);
    List<Tap> found = tapsIn(logged);
    return wanted.size() == found.size()
        && IntStream.range(0, found.size()).allMatch(i -> wanted.get(i).matches(found.get(i)));
  }
}
