package io.fadectl.measure.sounding;

import io.fadectl.device.FrameShape;
import io.fadectl.frames.DerivedFrames;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.model.FrameTimes;
import io.fadectl.time.Period;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * An unfaded channel in which one antenna pair of each link is a plain connection at a time, and
 * the others are silent. What a sounder then finds on those others is crosstalk.
 *
 * @param base is unfaded, has one tap for each row, and gives everything but the frames
 */
record PairsInTurn(FrameSequence base, List<Place> places, long turnNs) implements DerivedFrames {
  /** A row is on in the turns that leave the remainder {@code index} when divided by the count. */
  record Place(int index, int count) {}

  @Override
  public FrameSource open() {
    FrameShape shape = shape();
    Period period = times().period();
    return (first, count, out) -> {
      Arrays.fill(out, 0, count * shape.floats(), 0);
      for (int n = 0; n < count; n++) {
        long turn = period.timeNs(first + n) / turnNs;
        for (int row = 0; row < places.size(); row++) {
          Place place = places.get(row);
          out[n * shape.floats() + shape.offset(row, 0)] =
              turn % place.count == place.index ? 1 : 0;
        }
      }
    };
  }

  @Override
  public FrameSequence select(List<Integer> positions, Period period) {
    return new PairsInTurn(
        base.select(positions, period), positions.stream().map(places::get).toList(), turnNs);
  }

  @Override
  public Optional<Origin> origin() {
    return Optional.empty();
  }

  @Override
  public FrameTimes times() {
    return base.times();
  }
}
