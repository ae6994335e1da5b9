package io.fadectl.iq.taps;

import io.fadectl.device.LinkId;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.LinkDescription;
import io.fadectl.model.fading.Tap;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/**
 * A sequence's taps. A profile's go on for ever. After the last stored frame, that one is held.
 *
 * @param snrReference the same links at the levels that an SNR refers to, as without a sweep's loss
 * @param onEnd is told the stored frames' duration in nanoseconds, once live actions can no longer
 *     change it
 */
public record SequenceTaps(FrameSequence sequence, FrameSequence snrReference, LongConsumer onEnd)
    implements TapSource {
  public SequenceTaps(FrameSequence sequence) {
    this(sequence, sequence, durationNs -> {});
  }

  /** Stored frames end, unless they are a single snapshot, which is a static channel. */
  public boolean hasEnd() {
    return sequence.profile().isEmpty()
        && (sequence.times().count() > 1
            || sequence.links().stream().anyMatch(LinkDescription::fades));
  }

  /** For a profile, an SNR refers to the path loss alone, so shadowing and the timeline move it. */
  @Override
  public List<TapSource.Link> links() {
    List<LinkId> ids = sequence.linkIds();
    return IntStream.range(0, sequence.links().size())
        .mapToObj(
            i -> {
              LinkDescription link = sequence.links().get(i);
              List<Tap> mean =
                  snrReference
                      .profile()
                      .map(p -> p.links().get(i).meanTaps())
                      .orElse(snrReference.links().get(i).taps());
              return new TapSource.Link(
                  link.name(),
                  ids.get(i),
                  link.taps().stream().map(Tap::delayNs).toList(),
                  mean.stream().mapToDouble(Tap::power).sum());
            })
        .toList();
  }

  @Override
  public int modelVersion() {
    return sequence.profile().map(Profile::modelVersion).orElse(1);
  }

  @Override
  public double carrierHz() {
    return sequence.carrierHz();
  }

  @Override
  public List<TapSegments> open(
      List<Integer> positions, double sampleRateHz, Consumer<String> warnings) {
    if (sequence.profile().isPresent()) {
      Profile profile = sequence.profile().get();
      return positions.stream()
          .<TapSegments>map(
              i ->
                  new ComputedSegments(
                      profile.links().get(i),
                      profile.seed(),
                      Steering.none(profile.startNs()),
                      sampleRateHz))
          .toList();
    }
    Period period = sequence.times().period();
    FrameSequence part = sequence.select(positions, period);
    FrameSource source = part.open();
    long mostFrames = part.times().count();
    FrameWindow.Reader reader =
        (frame, into) -> {
          long count = part.commit(frame + 1);
          if (count < mostFrames) {
            onEnd.accept(period.timeNs(count));
          }
          source.render(Math.min(frame, count - 1), 1, into);
          return frame < count;
        };
    return InterpolatedSegments.of(
        new FrameWindow(reader, positions.size(), part.tapsPerLink()),
        positions.stream().map(links()::get).toList(),
        period,
        sampleRateHz,
        warnings);
  }
}
