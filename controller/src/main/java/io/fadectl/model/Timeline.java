package io.fadectl.model;

import io.fadectl.time.Period;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The changes planned for one link, as a pure function of channel time. Immutable. */
public final class Timeline {
  public static final Timeline EMPTY = new Timeline(List.of());

  /**
   * A change that holds from an instant on.
   *
   * @param rampNs how long the loss takes to reach its new value, evenly in decibels
   * @param steps in how many equal steps it gets there; 0 for smoothly
   */
  public record Event(long atNs, LinkChange change, long rampNs, int steps) {}

  /** The loss since the latest event that set it. */
  private record Ramp(
      long startNs, long lengthNs, @Nullable Period step, double fromDb, double toDb) {
    double lossDb(long timeNs) {
      long elapsedNs = timeNs - startNs;
      if (elapsedNs >= lengthNs) {
        return toDb;
      }
      long countedNs = step == null ? elapsedNs : step.timeNs(step.indexAt(elapsedNs));
      return fromDb + (toDb - fromDb) * countedNs / lengthNs;
    }
  }

  /** Stretch i begins at startsNs[i], and has the adjustment and the ramp of that index. */
  private final long[] startsNs;

  private final LinkAdjustment[] adjustments;
  private final Ramp[] ramps;
  private final List<Event> ordered;

  /** Of events at one time, the later in the list wins. A new loss cuts a running ramp short. */
  public Timeline(List<Event> events) {
    ordered = events.stream().sorted(Comparator.comparingLong(Event::atNs)).toList();
    startsNs = new long[ordered.size() + 1];
    adjustments = new LinkAdjustment[startsNs.length];
    ramps = new Ramp[startsNs.length];
    adjustments[0] = LinkAdjustment.NORMAL;
    ramps[0] = new Ramp(0, 0, null, 0, 0);
    for (int i = 0; i < ordered.size(); i++) {
      Event event = ordered.get(i);
      startsNs[i + 1] = event.atNs();
      adjustments[i + 1] = event.change().applyTo(adjustments[i]);
      ramps[i + 1] =
          event.change().lossDb() == null
              ? ramps[i]
              : new Ramp(
                  event.atNs(),
                  event.rampNs(),
                  event.steps() == 0 ? null : new Period(event.rampNs(), event.steps()),
                  ramps[i].lossDb(event.atNs()),
                  adjustments[i + 1].lossDb());
    }
  }

  /** In the order in which they take effect. */
  public List<Event> events() {
    return ordered;
  }

  public int eventCount() {
    return startsNs.length - 1;
  }

  public LinkAdjustment at(long timeNs) {
    int stretch = stretchAt(timeNs);
    return new LinkAdjustment(
        lossDb(stretch, timeNs), adjustments[stretch].blocked(), adjustments[stretch].forcing());
  }

  /** The times of the events, and those at which their ramps are over. */
  LongStream cornersNs() {
    return LongStream.concat(
        LongStream.of(startsNs), Stream.of(ramps).mapToLong(r -> r.startNs() + r.lengthNs()));
  }

  double leastLossDb() {
    return Stream.of(adjustments).mapToDouble(LinkAdjustment::lossDb).min().orElseThrow();
  }

  /** The stretch between two events that holds a time. */
  public int stretchAt(long timeNs) {
    int low = 0;
    for (int high = startsNs.length; high - low > 1; ) {
      int middle = (low + high) >>> 1;
      if (startsNs[middle] <= timeNs) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public long endNs(int stretch) {
    return stretch + 1 < startsNs.length ? startsNs[stretch + 1] : Long.MAX_VALUE;
  }

  /** The stretch's adjustment, with the loss that it is heading for. */
  public LinkAdjustment adjustment(int stretch) {
    return adjustments[stretch];
  }

  /** Whether the loss is still on its way at a time of the stretch. */
  public boolean rampsAt(int stretch, long timeNs) {
    return timeNs - ramps[stretch].startNs() < ramps[stretch].lengthNs();
  }

  public double lossDb(int stretch, long timeNs) {
    return ramps[stretch].lossDb(timeNs);
  }
}
