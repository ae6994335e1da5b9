package io.fadectl.iq.taps;

import io.fadectl.model.Channel;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.Link;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.fading.Doppler;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.kernel.Renderer;
import io.fadectl.time.Period;
import java.util.List;

/**
 * A profile's link, computed at both ends of each segment, so the update rate plays no part.
 * Segments are short against the Doppler, and none spans a timeline event, a live action or a
 * change of state.
 */
final class ComputedSegments implements TapSegments {
  /**
   * A tone that turns by θ in a segment loses θ²/6 of its power. With this many segments to a
   * period that is 0.012 dB, and its images are at -64 dB.
   */
  private static final int SEGMENTS_PER_PERIOD = 48;

  /** Follows shadowing and path loss where the Doppler is low. */
  private static final double LONGEST_SEGMENT_S = 1e-3;

  private static final int SEGMENTS_PER_CROSSFADE = 32;

  /** A ramp is linear in decibels; over this many, its amplitude is linear to -67 dB. */
  private static final double MOST_RAMP_DB = 0.5;

  /**
   * If the loss departs from a straight ramp by more than this, a timeline event lies in the
   * segment.
   */
  private static final double ROUNDING_DB = 1e-6;

  /** An event that is undone sooner than this may be passed over. */
  private static final double SHORTEST_EVENT_S = 1e-6;

  /** Frame n is the channel at n nanoseconds. */
  private static final FrameTimes NANOSECONDS = new FrameTimes(0, Period.ofNs(1), Long.MAX_VALUE);

  private final Link link;
  private final Renderer renderer;
  private final double sampleRateHz;

  private final Steering steering;
  private Steering.InForce inForce = new Steering.InForce(0, 0, true, LinkAdjustment.NORMAL);

  /** A power of two, so that the links of one receiver share most of their segments' ends. */
  private final long longestSamples;

  ComputedSegments(Link link, long seed, Steering steering, double sampleRateHz) {
    this.link = link;
    this.sampleRateHz = sampleRateHz;
    renderer = new Renderer(new Channel(seed, List.of(link)));
    this.steering = steering;
    double seconds = Math.min(LONGEST_SEGMENT_S, 1 / (SEGMENTS_PER_PERIOD * highestHz(link)));
    // A segment of n samples spans n - 1 sample periods.
    longestSamples = Long.highestOneBit(1 + (long) (seconds * sampleRateHz));
  }

  /**
   * The edge of the link's Doppler spectrum. Double scattering, which a timeline may switch on,
   * reaches √(2·(f_tx² + f_rx²)); that is never less than single scattering's f_tx + f_rx.
   */
  private static double highestHz(Link link) {
    Doppler doppler = link.doppler();
    return link.fading() instanceof Fading.None && link.propagation().isEmpty()
        ? 0
        : Math.max(doppler.greatestHz(), 2 * doppler.effectiveHz());
  }

  @Override
  public long next(long first, float[] atFirst, float[] atLast) {
    long last = first | (longestSamples - 1);
    enter(steering.commit(elapsedNs(first), elapsedNs(last)));
    while (last > first
        && !(elapsedNs(last) < inForce.endNs()
            && isStateSmooth(first, last)
            && isTimelineSmooth(first, last))) {
      last = first + (last - first) / 2;
    }
    renderer.render(NANOSECONDS, channelNs(first), 1, atFirst);
    if (last > first) {
      renderer.render(NANOSECONDS, channelNs(last), 1, atLast);
    }
    return last;
  }

  private void enter(Steering.InForce next) {
    if (!next.adjustment().equals(inForce.adjustment())) {
      renderer.impose(0, next.adjustment());
    }
    inForce = next;
  }

  /**
   * Whether the samples lie in one step of the state chain, and span only a small part of any
   * crossfade between states.
   */
  private boolean isStateSmooth(long first, long last) {
    if (!(link.fading() instanceof Fading.Markov markov)) {
      return true;
    }
    long fromNs = channelNs(first);
    long toNs = channelNs(last);
    long step = markov.step().indexAt(fromNs);
    boolean inCrossfade = fromNs - markov.step().timeNs(step) < markov.crossfadeNs();
    return toNs < markov.step().timeNs(step + 1)
        && (!inCrossfade || toNs - fromNs <= markov.crossfadeNs() / SEGMENTS_PER_CROSSFADE);
  }

  /** Whether the timeline does nothing over the samples but follow a little of one ramp. */
  private boolean isTimelineSmooth(long first, long last) {
    if (link.timeline().eventCount() == 0) {
      return true;
    }
    long fromNs = channelNs(first);
    long toNs = channelNs(last);
    LinkAdjustment from = link.timeline().at(fromNs);
    double riseDb = link.timeline().at(toNs).lossDb() - from.lossDb();
    // Two samples show a step as it is, but a longer segment needs a sample between its ends.
    long stride =
        Math.max(1, Math.min((last - first) / 2, (long) (SHORTEST_EVENT_S * sampleRateHz)));
    double dbPerNs = riseDb / Math.max(1, toNs - fromNs);
    boolean smooth = Math.abs(riseDb) <= MOST_RAMP_DB;
    for (long sample = last; smooth && sample > first; sample -= stride) {
      long timeNs = channelNs(sample);
      LinkAdjustment then = link.timeline().at(timeNs);
      smooth =
          then.blocked() == from.blocked()
              && then.forcing().equals(from.forcing())
              && Math.abs(then.lossDb() - from.lossDb() - dbPerNs * (timeNs - fromNs))
                  <= ROUNDING_DB;
    }
    return smooth;
  }

  private long channelNs(long sample) {
    return inForce.channelNs(elapsedNs(sample));
  }

  private long elapsedNs(long sample) {
    return Math.round(sample * 1e9 / sampleRateHz);
  }
}
