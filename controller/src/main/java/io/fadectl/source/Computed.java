package io.fadectl.source;

import io.fadectl.channel.Channel;
import io.fadectl.channel.Condition;
import io.fadectl.channel.Fading;
import io.fadectl.channel.FrameTimes;
import io.fadectl.channel.Link;
import io.fadectl.channel.Renderer;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import java.util.List;
import java.util.Optional;

/** A profile's channel, computed as it is asked for. */
final class Computed implements Programme {
  private final Profile profile;
  private final Channel channel;
  private final FrameTimes times;
  private final List<LinkShape> links;

  Computed(Profile profile) {
    this.profile = profile;
    channel = profile.channel();
    times = profile.times();
    links = profile.links().stream().map(this::shape).toList();
  }

  @Override
  public String name() {
    return profile.name();
  }

  @Override
  public Optional<Profile> profile() {
    return Optional.of(profile);
  }

  @Override
  public Optional<Origin> origin() {
    return Optional.of(new Origin(profile.seed(), Channel.MODEL_VERSION));
  }

  @Override
  public double carrierHz() {
    return profile.carrierHz();
  }

  @Override
  public FrameTimes times() {
    return times;
  }

  @Override
  public List<LinkShape> links() {
    return links;
  }

  @Override
  public int tapsPerLink() {
    return channel.tapsPerLink();
  }

  @Override
  public FrameSource open() {
    Renderer renderer = channel.renderer();
    return new FrameSource() {
      @Override
      public void render(long firstFrame, int count, float[] out) {
        renderer.render(times, firstFrame, count, out);
      }

      @Override
      public void impose(int link, Condition condition) {
        renderer.impose(link, condition);
      }
    };
  }

  @Override
  public Programme select(List<Integer> positions, Period period) {
    return new Computed(
        profile
            .withLinks(positions.stream().map(profile.links()::get).toList())
            .withTimes(profile.startNs(), profile.durationNs(), period));
  }

  private LinkShape shape(Link link) {
    return new LinkShape(
        link.name(),
        link.strongestMeanTaps(profile.seed()),
        !(link.fading() instanceof Fading.None));
  }
}
