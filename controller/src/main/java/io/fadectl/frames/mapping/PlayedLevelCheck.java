package io.fadectl.frames.mapping;

import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.LinkDescription;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.numerics.Decibels;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Compares each link's power after the mapping with its planned power, frame by frame. A frame
 * "misses" if the two differ by more than the tolerance. A miss is a fault if the link's planned
 * mean level is outside the device's range; otherwise it is only a passing fade or peak. Not
 * thread-safe.
 */
final class PlayedLevelCheck {
  /**
   * A computed link that misses in more than this share of its frames is a fault even if its mean
   * level is playable. That happens when a link stands still in a deep fade.
   */
  private static final double MOST_MISSED_SHARE = 0.5;

  /** The limit for a stored link is stricter, because its planned mean level is not known. */
  private static final double MOST_MISSED_STORED_SHARE = 0.25;

  private final FrameSequence sequence;
  private final LevelTolerance tolerance;
  private final PlayableRanges ranges;
  private final @Nullable PlannedLevelCheck planned;
  private final LinkCounts[] links;
  private double blockedPower;

  private final class LinkCounts {
    final LevelMisses misses = new LevelMisses();
    final StoredLevelCheck stretches;
    long frames;
    long deepFades;
    long clippedMisses;
    double clippedPower;
    @Nullable LevelFault fault;

    LinkCounts(int link) {
      long framesPerSecond = Math.round(sequence.times().period().hz());
      stretches = new StoredLevelCheck(framesPerSecond, () -> storedRange(link).lowestDb());
    }
  }

  PlayedLevelCheck(DeviceMapping mapping, PlayableRanges ranges) {
    this.ranges = ranges;
    sequence = mapping.sequence();
    tolerance = mapping.tolerance();
    planned = sequence.profile().map(p -> new PlannedLevelCheck(mapping, p, ranges)).orElse(null);
    links = new LinkCounts[sequence.links().size()];
    Arrays.setAll(links, LinkCounts::new);
  }

  /** Takes a link's power in a frame, before and after rounding. A link's frames come in order. */
  void add(int link, long frame, double power, double playedPower, boolean clipped) {
    if (power == 0) {
      blockedPower = Math.max(blockedPower, playedPower);
      return;
    }
    LinkCounts counts = links[link];
    counts.frames++;
    boolean missed = !tolerance.allows(power, playedPower);
    if (missed) {
      counts.misses.add(frame, power);
      counts.clippedMisses += clipped ? 1 : 0;
      counts.clippedPower = playedPower;
      counts.deepFades += clipped && playedPower < power ? 0 : 1;
    }
    if (planned == null) {
      judgeStored(link, frame, power, playedPower, missed);
    } else if (missed) {
      planned
          .judge(link, sequence.channelTimeNs(frame), sequence.liveAdjustment(link, frame))
          .ifPresent(miss -> note(link, frame, miss));
    }
  }

  /** Takes a frame in which all of a link's power is in taps that the device has no room for. */
  void addDropped(int link, long frame, double power) {
    note(link, frame, new LevelFault.Miss(Decibels.ofPowerRatio(power), Double.NEGATIVE_INFINITY));
  }

  /** The share of frames in fades too deep to be played to the tolerance, on the worst link. */
  double deepFadeShare() {
    return Arrays.stream(links)
        .mapToDouble(counts -> (double) counts.deepFades / Math.max(1, counts.frames))
        .max()
        .orElse(0);
  }

  /** What was played for a blocked link; null if that was silence, or none was blocked. */
  @Nullable Double blockedLevelDb() {
    return blockedPower > 0 ? Math.rint(100 * Decibels.ofPowerRatio(blockedPower)) / 100 : null;
  }

  /** Each link's fault so far, or null. */
  @Nullable LevelFault[] faults() {
    @Nullable LevelFault[] faults = new LevelFault[links.length];
    double mostShare = planned == null ? MOST_MISSED_STORED_SHARE : MOST_MISSED_SHARE;
    for (int link = 0; link < links.length; link++) {
      LevelMisses misses = links[link].misses;
      faults[link] =
          links[link].fault == null && misses.count() > mostShare * links[link].frames
              ? fault(link, misses.firstFrame(), miss(link, misses))
              : links[link].fault;
    }
    return faults;
  }

  private void judgeStored(int link, long frame, double power, double playedPower, boolean missed) {
    if (sequence.links().get(link).fades()) {
      LevelMisses stretch = links[link].stretches.add(frame, power, missed);
      if (stretch != null && links[link].fault == null) {
        note(link, stretch.firstFrame(), miss(link, stretch));
      }
    } else if (missed) {
      double playableDb =
          playedPower > 0 ? Decibels.ofPowerRatio(playedPower) : storedRange(link).lowestDb();
      note(link, frame, new LevelFault.Miss(Decibels.ofPowerRatio(power), playableDb));
    }
  }

  /**
   * Sums up missed frames as their mean level and the nearest playable level. If the device clipped
   * all of them, the level at which it clipped is the nearest playable one.
   */
  private LevelFault.Miss miss(int link, LevelMisses misses) {
    double levelDb = Decibels.ofPowerRatio(misses.meanPlannedPower());
    LinkCounts counts = links[link];
    if (counts.clippedMisses == counts.misses.count()) {
      return new LevelFault.Miss(levelDb, Decibels.ofPowerRatio(counts.clippedPower));
    }
    PlayableRange range = storedRange(link);
    return range.judge(levelDb).orElse(new LevelFault.Miss(levelDb, range.lowestDb()));
  }

  /** With nothing known of a link's fading, it is taken to be Rayleigh. */
  private PlayableRange storedRange(int link) {
    LinkDescription description = sequence.links().get(link);
    return ranges.of(link, description.taps(), Optional.of(Sosf.RAYLEIGH));
  }

  private void note(int link, long frame, LevelFault.Miss miss) {
    LevelFault before = links[link].fault;
    links[link].fault = before == null ? fault(link, frame, miss) : before.with(miss);
  }

  private LevelFault fault(int link, long frame, LevelFault.Miss miss) {
    return new LevelFault(
        sequence.links().get(link).name(), frame, sequence.channelTimeNs(frame), miss);
  }
}
