package io.fadectl.measure.explain;

import static java.util.Comparator.comparingDouble;

import io.fadectl.device.FrameShape;
import io.fadectl.frames.BandPower;
import io.fadectl.frames.FrameSequence;
import io.fadectl.measure.LinkGain;
import io.fadectl.measure.LinkRows;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.run.recording.RunHistory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.util.Precision;

/** The longest times in which no packet of a log arrived, on whichever link. */
final class TrafficGaps {
  private static final int MOST_GAPS = 5;
  private static final int MOST_LINKS = 8;

  /** A silence without lost packets is a gap once it is longer than this many mean intervals. */
  private static final int LEAST_INTERVALS = 2;

  /** By the log's clock. It starts with the first packet that was lost, if any was. */
  private record Found(double startS, double durationS, int lost) {}

  private TrafficGaps() {}

  /**
   * The longest first.
   *
   * @param links those whose gains are given, if the clock is known
   */
  static List<Explanation.Gap> of(
      List<PacketLog.Packet> packets,
      RunHistory run,
      List<LinkRows> links,
      LinkGain gain,
      Optional<LogClock> clock) {
    return find(packets).stream()
        .sorted(comparingDouble(Found::durationS).reversed())
        .limit(MOST_GAPS)
        .map(
            gap -> {
              Optional<Double> elapsedS = clock.map(known -> known.elapsedS(gap.startS()));
              return new Explanation.Gap(
                  gap.startS(),
                  elapsedS
                      .map(s -> Precision.round(run.times().startNs() / 1e9 + s, 6))
                      .orElse(null),
                  Precision.round(gap.durationS(), 6),
                  gap.lost(),
                  elapsedS.map(s -> gains(run, links, gain, s)).orElse(List.of()));
            })
        .toList();
  }

  /** Each runs from one arrival to the next, or from the log's start, or to its end. */
  private static List<Found> find(List<PacketLog.Packet> packets) {
    double spanS = packets.get(packets.size() - 1).timeS() - packets.get(0).timeS();
    double leastS = LEAST_INTERVALS * spanS / Math.max(1, packets.size() - 1);
    List<Found> gaps = new ArrayList<>();
    int before = -1;
    for (int next = 0; next <= packets.size(); next++) {
      if (next == packets.size() || !packets.get(next).lost()) {
        double fromS = packets.get(Math.max(0, before)).timeS();
        double durationS = packets.get(Math.min(next, packets.size() - 1)).timeS() - fromS;
        int lost = next - before - 1;
        if (lost > 0 || durationS > leastS) {
          gaps.add(new Found(lost > 0 ? packets.get(before + 1).timeS() : fromS, durationS, lost));
        }
        before = next;
      }
    }
    return gaps;
  }

  /** The strongest links first. Outside the recording there are none. */
  private static List<Explanation.LinkLevel> gains(
      RunHistory run, List<LinkRows> links, LinkGain gain, double elapsedS) {
    FrameSequence frames = run.frames();
    long frame = (long) Math.floor((elapsedS + 1e-6) * run.times().period().hz());
    if (frame < 0 || frame >= run.times().count()) {
      return List.of();
    }
    FrameShape shape = frames.shape();
    float[] values = new float[shape.floats()];
    frames.open().render(frame, 1, values);
    List<BandPower> bands = gain.bands(frames.links());
    ToDoubleFunction<LinkRows> power =
        link ->
            link.positions().stream()
                .mapToDouble(row -> gain.power(bands.get(row), values, shape.offset(row, 0)))
                .average()
                .orElseThrow();
    return links.stream()
        .sorted(comparingDouble(power).reversed())
        .limit(MOST_LINKS)
        .map(
            link -> {
              double ratio = power.applyAsDouble(link);
              return new Explanation.LinkLevel(
                  link.name(), ratio > 0 ? Precision.round(Decibels.ofPowerRatio(ratio), 2) : null);
            })
        .toList();
  }
}
