package io.fadectl.run.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.Profiles;
import io.fadectl.frames.FrameSequence;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckedCopiesTest {
  private final Profile profile =
      Profiles.lasting(Profiles.grid(2, 1, 2, 1, Profiles.taps(2)), 1, 1000);
  private final float[] whole = Profiles.frames(profile);
  private final int floats = profile.channel().shape().floats();
  private final AtomicInteger computed = new AtomicInteger();
  private final FrameSequence frames =
      new WatchedFrames(FrameSequence.of(profile), call -> computed.addAndGet(call.count()));
  private final FrameRing ring = new FrameRing(1000, floats);

  @Test
  void onlyASmallShareOfKeptFramesIsComputedAgain() {
    ring.keep(0, 1000, whole);
    assertThat(readAll(ring)).isEqualTo(whole);
    assertThat(computed.get()).isBetween(2, 1000 / 15);
  }

  @Test
  void framesThatWereSkippedAreComputed() {
    ring.keep(0, 300, whole);
    ring.keep(450, 550, Arrays.copyOfRange(whole, 450 * floats, whole.length));
    assertThat(readAll(ring)).isEqualTo(whole);
    assertThat(computed.get()).isBetween(150, 150 + 1000 / 15);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 160, 999})
  void aWrongBitInACheckedFrameIsFound(int frame) {
    whole[frame * floats + 5] = Math.nextUp(whole[frame * floats + 5]);
    ring.keep(0, 1000, whole);
    assertThatThrownBy(() -> readAll(ring))
        .hasMessageContaining("link t0:r1 in frame " + frame + " came out differently");
  }

  @Test
  void aFullRingKeepsWhatHasNotBeenReleased() {
    var small = new FrameRing(10, floats);
    float[] frame = new float[floats];
    small.keep(0, 25, whole);
    small.release(4);
    small.keep(0, 25, whole);
    assertThat(IntStream.range(0, 25).filter(n -> small.copy(n, frame, 0)))
        .containsExactly(4, 5, 6, 7, 8, 9, 10, 11, 12, 13);
    assertThat(frame).isEqualTo(Arrays.copyOfRange(whole, 13 * floats, 14 * floats));
  }

  @Test
  void aBenchsFramesAreJoinedFromItsDevicesIfTheyCoverItAtItsRate() {
    JoinedFrames.Part one = part(List.of(3, 0), profile.period());
    JoinedFrames.Part other = part(List.of(1, 2), profile.period());
    assertThat(readAll(JoinedFrames.of(frames, List.of(one, other)))).isEqualTo(whole);
    assertThat(computed.get()).isLessThan(1000 / 15);
    assertThat(JoinedFrames.of(frames, List.of(one, part(List.of(1, 2), Period.ofHz(500)))))
        .isSameAs(KeptFrames.NONE);
  }

  private JoinedFrames.Part part(List<Integer> links, Period period) {
    FrameSequence share = FrameSequence.of(profile).select(links, period);
    var kept = new FrameRing(1000, share.shape().floats());
    share.forEachBlock(kept::keep);
    return new JoinedFrames.Part(share, kept);
  }

  private float[] readAll(KeptFrames kept) {
    var copies = new CheckedCopies(frames, kept, frames.open());
    float[] all = new float[whole.length];
    float[] block = new float[70 * floats];
    for (int first = 0, count; first < 1000; first += count) {
      count = copies.read(first, Math.min(70, 1000 - first), block);
      System.arraycopy(block, 0, all, first * floats, count * floats);
    }
    copies.checkLast(block);
    return all;
  }
}
