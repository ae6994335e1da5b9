package io.fadectl.run.recording;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.frames.FrameDigest;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.proto.RecordingV1;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Verifies a recording: its checksums, its digest, and its frames against the channel computed
 * again from its profile.
 */
public final class RecordingVerifier {
  private final Recording recording;
  private final RecordingIndex contents;
  private final RecordingV1.Header header;
  private final List<String> facts = new ArrayList<>();
  private final List<String> problems = new ArrayList<>();

  /** Throws an {@link InputException} if this release cannot compute the recording's channel. */
  public RecordingVerifier(Recording recording) {
    this.recording = recording;
    contents = recording.contents;
    header = contents.header;
    describe();
    problems.addAll(recording.damage());
    var run = new RecordedRun(recording);
    ActionLog actionLog = run.actionLog();
    actionLog.taken(0).forEach(taken -> facts.add("change " + taken.json()));
    try {
      compare(header.hasProfile() ? Optional.of(actionLog.sequence().open()) : Optional.empty());
    } catch (IOException e) {
      throw FileErrors.unreadable(recording.path, e);
    }
    facts.addAll(run.outcome());
  }

  /** What the recording holds, in lines for a person. */
  public List<String> facts() {
    return facts.stream().map(Words::printable).toList();
  }

  /** Empty if it passes. */
  public List<String> problems() {
    return problems.stream().map(Words::printable).toList();
  }

  /**
   * False if the recording has no profile, so that only its checksums and its digest were checked.
   */
  public boolean wasRecomputed() {
    return header.hasProfile();
  }

  private void describe() {
    String origin = ", seed " + header.getSeed() + ", model version " + header.getModelVersion();
    facts.add(
        header.getName()
            + (header.hasSeed() ? origin : "")
            + ", recorded at "
            + header.getRecordedAt());
    facts.add(
        Words.count(contents.frames, "frame")
            + " of "
            + LinkId.count(recording.topology().links())
            + " at "
            + Quantity.FREQUENCY.format(recording.times.period().hz())
            + " from "
            + recording.time(0)
            + (header.hasLoopFromFrame() ? ", in a loop" : ""));
    for (RecordingV1.Header.Device device : header.getDevicesList()) {
      facts.add("played on " + device.getName() + " (" + device.getIdentity() + ")");
    }
    for (RecordingV1.Fault fault : contents.faults) {
      String time = Numbers.fixed(fault.getTimeS(), 3);
      facts.add("fault of " + fault.getDevice() + " at " + time + " s: " + fault.getCause());
    }
  }

  private void compare(Optional<FrameSource> channel) throws IOException {
    var reader = new PayloadReader(recording.file);
    var digest = new FrameDigest();
    var comparison = new Comparison(channel);
    for (RecordingIndex.FrameBlock frameBlock : contents.frameBlocks) {
      RecordingV1.Block block =
          reader.unchecked(frameBlock.place()).orElseThrow(() -> new IOException("it has changed"));
      float[] stored = comparison.take(frameBlock.firstFrame(), Recording.floats(block));
      digest.update(stored, frameBlock.count() * contents.frameBytes() / 4);
    }
    // A damaged block often still parses, and then shows which value was hit.
    for (RecordingIndex.Damage damage : contents.damages) {
      if (damage.place().isPresent()) {
        reader
            .unchecked(damage.place().get())
            .filter(
                block ->
                    block.hasFrames() && block.getFrames().getFirstFrame() == damage.firstFrame())
            .ifPresent(block -> comparison.take(damage.firstFrame(), Recording.floats(block)));
      }
    }
    comparison.difference.ifPresent(problems::add);
    if (contents.missingFrames.isEmpty()) {
      String found = digest.finish();
      facts.add("digest " + found);
      contents
          .end
          .map(RecordingV1.End::getDigest)
          .filter(reported -> !reported.isEmpty() && !reported.equals(found))
          .ifPresent(reported -> problems.add("the run reported another digest: " + reported));
    }
  }

  /** Keeps the earliest difference between stored and computed frames. */
  private final class Comparison {
    private final Optional<FrameSource> channel;
    private final int width = contents.frameBytes() / 4;
    private float[] stored = new float[0];
    private float[] computed = new float[0];
    private long firstDifferentFrame = Long.MAX_VALUE;
    Optional<String> difference = Optional.empty();

    Comparison(Optional<FrameSource> channel) {
      this.channel = channel;
    }

    /** Returns the values, in an array that is valid until the next call. */
    float[] take(long firstFrame, FloatBuffer values) {
      int length = values.remaining() / width * width;
      if (stored.length < length) {
        stored = new float[length];
        computed = new float[length];
      }
      values.get(stored, 0, length);
      if (channel.isPresent() && firstFrame < firstDifferentFrame) {
        channel.get().render(firstFrame, length / width, computed);
        int at = Arrays.mismatch(stored, 0, length, computed, 0, length);
        if (at >= 0) {
          note(firstFrame + at / width, at & ~1);
        }
      }
      return stored;
    }

    private void note(long frame, int at) {
      int tap = at % width / 2;
      firstDifferentFrame = frame;
      String link = header.getLinks(tap / header.getTapsPerLink()).getName();
      String place =
          "frame %s (%s), link %s, tap %s"
              .formatted(frame, recording.time(frame), link, tap % header.getTapsPerLink());
      difference =
          Optional.of(
              "the first difference is in %s: stored (%s, %s), computed (%s, %s)"
                  .formatted(place, stored[at], stored[at + 1], computed[at], computed[at + 1]));
    }
  }
}
