package io.fadectl.run.feed;

import static java.util.Objects.requireNonNull;

import io.fadectl.device.FrameShape;
import io.fadectl.device.LinkId;
import io.fadectl.frames.FrameSequence;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A bench's whole frames, put together from those that were kept for its devices. */
public final class JoinedFrames implements KeptFrames {
  /** Some of the links, with their frames. */
  public record Part(FrameSequence sequence, KeptFrames kept) {}

  private record Placed(KeptFrames kept, int floatsPerLink, List<Integer> positions) {}

  private final FrameShape shape;
  private final List<Placed> parts;
  private final float[] partFrame;

  private JoinedFrames(FrameShape shape, List<Placed> parts) {
    this.shape = shape;
    this.parts = parts;
    partFrame = new float[shape.floats()];
  }

  /** It has no frames unless the parts at the whole sequence's rate cover all its links. */
  public static KeptFrames of(FrameSequence whole, List<Part> parts) {
    Map<LinkId, Integer> positions = new HashMap<>();
    whole.linkIds().forEach(id -> positions.put(id, positions.size()));
    List<Placed> placed =
        parts.stream()
            .filter(part -> part.sequence().times().period().equals(whole.times().period()))
            .map(
                part ->
                    new Placed(
                        part.kept(),
                        part.sequence().shape().floatsPerRow(),
                        part.sequence().linkIds().stream()
                            .map(id -> requireNonNull(positions.get(id)))
                            .toList()))
            .toList();
    long covered = placed.stream().flatMap(part -> part.positions().stream()).distinct().count();
    return covered == whole.links().size() ? new JoinedFrames(whole.shape(), placed) : NONE;
  }

  @Override
  public boolean copy(long frame, float[] out, int at) {
    Arrays.fill(out, at, at + shape.floats(), 0);
    for (Placed part : parts) {
      if (!part.kept().copy(frame, partFrame, 0)) {
        return false;
      }
      int floats = part.floatsPerLink();
      for (int i = 0; i < part.positions().size(); i++) {
        System.arraycopy(
            partFrame, i * floats, out, at + shape.offset(part.positions().get(i), 0), floats);
      }
    }
    return true;
  }
}
