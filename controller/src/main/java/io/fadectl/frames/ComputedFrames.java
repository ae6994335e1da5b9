package io.fadectl.frames;

import io.fadectl.device.Topology;
import io.fadectl.model.Channel;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.Link;
import io.fadectl.model.fading.Fading;
import io.fadectl.profile.Profile;
import io.fadectl.profile.tracks.Origin;
import io.fadectl.time.Period;
import java.util.List;
import java.util.Optional;

/** A profile's channel, computed as it is asked for. */
record ComputedFrames(
    Profile source, Channel channel, FrameTimes times, List<LinkDescription> links)
    implements FrameSequence {
  ComputedFrames(Profile source) {
    this(
        source,
        source.channel(),
        source.times(),
        source.links().stream().map(link -> describe(link, source)).toList());
  }

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public Optional<Profile> profile() {
    return Optional.of(source);
  }

  @Override
  public Optional<Origin> origin() {
    return Optional.of(new Origin(source.seed(), source.modelVersion()));
  }

  @Override
  public double carrierHz() {
    return source.carrierHz();
  }

  @Override
  public Topology topology() {
    return source.topology();
  }

  @Override
  public int tapsPerLink() {
    return channel.shape().taps();
  }

  @Override
  public FrameSource open() {
    return new ParallelRenderer(channel, times, ParallelRenderer.threadsFor(channel));
  }

  @Override
  public FrameSequence select(List<Integer> positions, Period period) {
    return new ComputedFrames(
        source
            .withLinks(positions.stream().map(source.links()::get).toList())
            .withTimes(source.startNs(), source.durationNs(), period));
  }

  private static LinkDescription describe(Link link, Profile profile) {
    return new LinkDescription(
        link.name(),
        link.strongestMeanTaps(profile.seed()),
        link.meanGain(),
        !(link.fading() instanceof Fading.None),
        /* mayBeUnfaded= */ true,
        /* holds= */ false,
        profile.notes(link).signalBandwidthHz());
  }
}
