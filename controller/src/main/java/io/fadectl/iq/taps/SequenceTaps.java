package io.fadectl.iq.taps;

import io.fadectl.device.LinkId;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.LinkDescription;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.profile.LinkPattern;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A sequence's taps. A profile's go on for ever. After the last stored frame, that one is held. */
public final class SequenceTaps implements TapSource {
  /** A sample depends on up to this many stored frames after its own. */
  public static final int FRAMES_AHEAD = 17;

  private final FrameSequence sequence;
  private final FrameSequence snrReference;
  private final IntFunction<Steering> steering;

  /** For stored frames under live actions: their duration, once no action can change it. */
  public final CompletableFuture<Long> endNs = new CompletableFuture<>();

  public SequenceTaps(FrameSequence sequence) {
    this(sequence, sequence);
  }

  /**
   * The reference has the same links at the levels that an SNR refers to, as without a sweep's
   * loss.
   */
  public SequenceTaps(FrameSequence sequence, FrameSequence snrReference) {
    this(sequence, snrReference, link -> Steering.none(sequence, link));
  }

  private SequenceTaps(
      FrameSequence sequence, FrameSequence snrReference, IntFunction<Steering> steering) {
    this.sequence = sequence;
    this.snrReference = snrReference;
    this.steering = steering;
  }

  /**
   * The taps under the actions of a log, which may still grow. They follow from the actions alone,
   * and not from when those became known, so a recording gives the same taps again.
   *
   * @param part some of the log's links, from the start of its run or later; for stored frames, all
   */
  public static SequenceTaps steered(ActionLog log, FrameSequence part) {
    FrameSequence whole = log.original();
    if (whole.profile().isEmpty()) {
      return new SequenceTaps(log.sequence());
    }
    var names = new LinkPattern(whole.linkNames());
    List<Integer> positions =
        part.linkNames().stream().map(name -> names.position(name).orElseThrow()).toList();
    FrameSequence chosen = whole.select(positions, whole.times().period());
    long offsetNs = part.times().startNs() - whole.times().startNs();
    return new SequenceTaps(
        chosen, chosen, link -> Steering.of(log, positions.get(link), offsetNs));
  }

  @Override
  public List<TapSource.Link> links() {
    List<LinkId> ids = sequence.linkIds();
    return IntStream.range(0, sequence.links().size())
        .mapToObj(
            i -> {
              LinkDescription link = sequence.links().get(i);
              return new TapSource.Link(
                  link.name(),
                  ids.get(i),
                  link.delaysNs(),
                  snrReference.links().get(i).referenceGain());
            })
        .toList();
  }

  @Override
  public double liveGain(int link, long elapsedNs) {
    LinkAdjustment live = steering.apply(link).adjustment(elapsedNs);
    return live.blocked() ? 0 : Decibels.powerRatio(-live.lossDb());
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
                      profile.links().get(i), profile.seed(), steering.apply(i), sampleRateHz))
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
            endNs.complete(period.timeNs(count));
          }
          source.render(Math.min(frame, count - 1), 1, into);
          return frame < count;
        };
    return InterpolatedSegments.of(
        new FrameWindow(reader, positions.size(), part.tapsPerLink()),
        positions.stream().map(links()::get).toList(),
        link -> part.links().get(link).holds(),
        period,
        sampleRateHz,
        warnings);
  }
}
