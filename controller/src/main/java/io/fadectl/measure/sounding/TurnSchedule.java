package io.fadectl.measure.sounding;

import io.fadectl.InputException;
import io.fadectl.formats.measurements.SoundingSidecar;
import io.fadectl.frames.FrameSequence;
import io.fadectl.model.LinkMatrix;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.Bench;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Shares an unfaded sounding's time out among each link's antenna pairs, and notes in which turn
 * each sample was taken. One thread at a time.
 */
final class TurnSchedule {
  /** Two tell signal from noise, and one may be cut by the turn's end. */
  private static final int LEAST_SAMPLES_PER_TURN = 3;

  private final List<LinkMatrix> links;
  private final long turnNs;

  /** How far from its planned time a turn may begin on a device. */
  private final long marginNs;

  private final List<Integer> turnOfSample = new ArrayList<>();

  private TurnSchedule(Profile profile, Bench bench, Period interval) {
    links = LinkMatrix.of(profile.links());
    int turns = links.stream().mapToInt(link -> link.pairs().size()).max().orElseThrow();
    turnNs = profile.durationNs() / turns;
    marginNs =
        bench.maxSkewNs()
            + bench.devices().stream()
                .mapToLong(device -> device.period().orElse(profile.period()).timeNs(1))
                .max()
                .orElseThrow();
    long leastNs = turns * (interval.timeNs(LEAST_SAMPLES_PER_TURN) + 2 * marginNs);
    if (profile.durationNs() < leastNs) {
      throw new InputException(
          "%s antenna pairs are sounded in turn, and %s is too short for that; give --duration %ss"
                  .formatted(
                      turns, Quantity.formatNs(profile.durationNs()), leastNs / Times.SECOND + 1)
              + " or more, or a shorter --interval");
    }
    if (bench.playbackDevice().isPresent()) {
      throw new InputException(
          bench.playbackDevice().get().name()
              + " plays exported files, so fadectl cannot turn its antenna pairs on one by one");
    }
  }

  /** Empty if no device plays, or if no node has several antennas. */
  static Optional<TurnSchedule> of(Profile profile, Bench bench, Period interval) {
    return bench.devices().isEmpty() || profile.links().stream().noneMatch(l -> l.id().isPair())
        ? Optional.empty()
        : Optional.of(new TurnSchedule(profile, bench, interval));
  }

  /** What the devices play in place of the unfaded sequence. */
  FrameSequence frames(FrameSequence unfaded) {
    var places = new PairsInTurn.Place[unfaded.links().size()];
    for (LinkMatrix link : links) {
      for (int i = 0; i < link.pairs().size(); i++) {
        places[link.positions().get(i)] = new PairsInTurn.Place(i, link.pairs().size());
      }
    }
    return new PairsInTurn(unfaded, List.of(places), turnNs);
  }

  /** Takes the next sample's run times, each of which is the middle of one link's measurement. */
  void note(long[][] instantsNs) {
    LongSummaryStatistics times =
        Stream.of(instantsNs).flatMapToLong(LongStream::of).summaryStatistics();
    long dwellNs = (times.getMax() - times.getMin()) / Math.max(1, times.getCount() - 1);
    long first = Math.max(0, times.getMin() - dwellNs - marginNs) / turnNs;
    long last = (times.getMax() + dwellNs + marginNs) / turnNs;
    turnOfSample.add(first == last ? (int) first : SoundingSidecar.Turns.BETWEEN);
  }

  SoundingSidecar.Turns turns() {
    return new SoundingSidecar.Turns(
        links.stream()
            .filter(link -> link.pairs().get(0).id().isPair())
            .map(
                link ->
                    new SoundingSidecar.Pairs(
                        link.id().toString(),
                        link.positions(),
                        link.spatial().pairCount() - link.pairs().size()))
            .toList(),
        turnOfSample);
  }
}
