package io.fadectl.run.sweep;

import io.fadectl.Digests;
import io.fadectl.frames.FrameDigest;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.LinkDescription;
import io.fadectl.model.Link;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.Timeline;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.profile.Profile;
import io.fadectl.time.Times;
import java.util.Set;
import java.util.TreeSet;

/**
 * Identifies a point's channel. A run's digest cannot do that, since the user's test decides how
 * many frames are played. This one covers each link's name, signal bandwidth, delays and timeline,
 * the first frames, and frames at growing distances up to a day. Of stored frames, it covers all.
 *
 * <p>Baselines store it, so it must never change.
 */
final class ChannelDigest {
  private static final int FIRST_FRAMES = 16;
  private static final long HORIZON_NS = 24 * 3600 * Times.SECOND;

  private final FrameDigest digest = new FrameDigest();

  private ChannelDigest() {}

  static String of(FrameSequence frames) {
    var channel = new ChannelDigest();
    channel.add(frames.carrierHz());
    frames.links().forEach(link -> link.signalBandwidthHz().ifPresent(channel::add));
    frames.profile().ifPresentOrElse(channel::addProfile, () -> channel.addStored(frames));
    return channel.digest.finish();
  }

  /** The digest of a channel after some of its links got a loss, which is given in dB. */
  static String withLoss(String losslessDigest, String lossText, Set<String> links) {
    return Digests.ofText(
        String.join(" ", losslessDigest, lossText, String.join(" ", new TreeSet<>(links))));
  }

  private void addLink(Link link) {
    link.name().chars().forEach(this::add);
    link.delays().taps().forEach(tap -> add(tap.delayNs()));
    Timeline timeline = link.timeline();
    for (int event = 0; event < timeline.eventCount(); event++) {
      long atNs = timeline.endNs(event);
      long midwayNs = atNs + Math.min(timeline.endNs(event + 1) - atNs, 2 * Times.SECOND) / 2;
      LinkAdjustment adjustment = timeline.adjustment(event + 1);
      add((double) atNs);
      add(timeline.lossDb(event + 1, midwayNs));
      add(adjustment.lossDb());
      add(adjustment.blocked() ? 1 : 0);
      add(adjustment.forcing() == ForcedFading.Word.NONE ? 1 : 0);
      adjustment
          .forcing()
          .parameters(link.fading())
          .ifPresent(
              sosf -> {
                add(sosf.a());
                add(sosf.b());
              });
    }
  }

  private void addProfile(Profile profile) {
    profile.links().forEach(this::addLink);
    FrameSequence day =
        FrameSequence.of(profile.withTimes(profile.startNs(), HORIZON_NS, profile.period()));
    FrameSource source = day.open();
    float[] frame = new float[day.shape().floats()];
    long count = day.times().count();
    for (long index = 0; index < count; index += index < FIRST_FRAMES ? 1 : index / 2) {
      source.render(index, 1, frame);
      digest.update(frame, frame.length);
    }
  }

  private void addStored(FrameSequence frames) {
    add(frames.times().period().hz());
    for (LinkDescription link : frames.links()) {
      link.name().chars().forEach(this::add);
      link.taps().forEach(tap -> add(tap.delayNs()));
    }
    int floats = frames.shape().floats();
    frames.forEachBlock((first, count, block) -> digest.update(block, count * floats));
  }

  /** As two floats, which hold 48 of its bits. */
  private void add(double value) {
    float coarse = (float) value;
    digest.update(new float[] {coarse, (float) (value - coarse)}, 2);
  }
}
