package io.fadectl.measure.explain;

import io.fadectl.measure.explain.Explanation.LostPacket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Lost packets of one link that follow closely on each other. A list of bursts shows when a fault
 * recurs, where a list of packets would be filled by its first occurrence.
 *
 * @param durationS from the first packet to the last
 */
public record LossBurst(LostPacket first, int packets, double durationS, double lowestGainDb) {
  /** A packet's command plays this much after it again. */
  private static final double LONGEST_PAUSE_S = 0.5;

  /** The packets come in order of time, and so do the bursts. */
  public static List<LossBurst> of(List<LostPacket> packets) {
    List<LossBurst> bursts = new ArrayList<>();
    Map<String, Integer> latestOfLink = new HashMap<>();
    for (LostPacket packet : packets) {
      Integer latest = latestOfLink.get(packet.link());
      if (latest != null && bursts.get(latest).reaches(packet)) {
        bursts.set(latest, bursts.get(latest).with(packet));
      } else {
        latestOfLink.put(packet.link(), bursts.size());
        bursts.add(new LossBurst(packet, 1, 0, packet.gainDb()));
      }
    }
    return bursts;
  }

  private boolean reaches(LostPacket next) {
    return next.time() - first.time() - durationS < LONGEST_PAUSE_S;
  }

  private LossBurst with(LostPacket next) {
    return new LossBurst(
        first, packets + 1, next.time() - first.time(), Math.min(lowestGainDb, next.gainDb()));
  }
}
