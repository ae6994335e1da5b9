package io.fadectl.iq;

import io.fadectl.channel.Tap;
import io.fadectl.source.FrameSource;
import io.fadectl.source.LinkShape;
import io.fadectl.source.Programme;
import io.fadectl.time.Period;
import java.util.List;
import java.util.stream.IntStream;

/** A programme's frames. A profile's go on for ever; of stored ones, the last is held. */
public record ProgrammeTaps(Programme programme) implements Taps {
  /** A profile's link is taken at its path loss, so shadowing and the timeline move its SNR. */
  @Override
  public List<Taps.Link> links() {
    return IntStream.range(0, programme.links().size())
        .mapToObj(
            i -> {
              LinkShape link = programme.links().get(i);
              List<Tap> mean =
                  programme.profile().map(p -> p.links().get(i).meanTaps()).orElse(link.taps());
              return new Taps.Link(
                  link.name(),
                  link.taps().stream().map(Tap::delayNs).toList(),
                  mean.stream().mapToDouble(Tap::power).sum());
            })
        .toList();
  }

  @Override
  public Period period() {
    return programme.times().period();
  }

  @Override
  public double carrierHz() {
    return programme.carrierHz();
  }

  @Override
  public Feed open(List<Integer> positions) {
    Programme part = programme.select(positions, period());
    FrameSource source = part.open();
    long lastFrame = part.profile().isPresent() ? Long.MAX_VALUE : part.times().count() - 1;
    return new Feed() {
      @Override
      public int tapsPerLink() {
        return part.tapsPerLink();
      }

      @Override
      public void interval(long frame, float[] from, float[] to) {
        source.render(Math.min(frame, lastFrame), 1, from);
        source.render(Math.min(frame + 1, lastFrame), 1, to);
      }
    };
  }
}
