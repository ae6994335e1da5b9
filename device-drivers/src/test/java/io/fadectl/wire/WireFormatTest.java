package io.fadectl.wire;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.FloatRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class WireFormatTest {
  @Property(seed = "1")
  void sixteenBitsKeepEachLinkToItsOwnStep(
      @ForAll @net.jqwik.api.constraints.Size(12)
          List<@FloatRange(min = -1, max = 1) @net.jqwik.api.constraints.Scale(7) Float> parts,
      @ForAll @IntRange(max = 300) int lossDb) {
    float[] frame = new float[12];
    for (int i = 0; i < 12; i++) {
      frame[i] = parts.get(i) * (i < 6 ? 1 : (float) Math.pow(10, -lossDb / 20.0));
    }
    float[] played = roundTrip(frame);
    for (int from = 0; from < 12; from += 6) {
      double largest =
          IntStream.range(from, from + 6).mapToDouble(i -> Math.abs(frame[i])).max().orElseThrow();
      for (int i = from; i < from + 6; i++) {
        assertThat((double) played[i]).isCloseTo(frame[i], within(largest / 32_767));
      }
    }

    WireFormat.BLOCK16.quantiser().quantise(frame, 0, 6);
    WireFormat.BLOCK16.quantiser().quantise(frame, 6, 12);
    assertThat(frame)
        .as("the quantiser foretells the wire")
        .isEqualTo(played)
        .isEqualTo(roundTrip(frame));
  }

  /** Random bits give all sizes, and the last ones are cleared to make ties common. */
  @Test
  void eachValueGoesToTheNearestStepOfTheFinestScaleThatHoldsItsLink() {
    var random = new Random(1);
    for (int trial = 0; trial < 5000; trial++) {
      int largest = random.nextInt(254);
      float[] frame = new float[12];
      for (int i = 0; i < 6; i++) {
        int fraction =
            random.nextBoolean() ? random.nextInt(1 << 23) : (1 << 23) - random.nextInt(1, 600);
        int bits =
            Math.max(0, largest - random.nextInt(4)) << 23
                | (fraction & -(1 << random.nextInt(10)));
        frame[i] = Float.intBitsToFloat(bits) * (random.nextBoolean() ? 1 : -1);
      }
      double peak = IntStream.range(0, 6).mapToDouble(i -> Math.abs(frame[i])).max().orElseThrow();
      double step = 0x1p-128;
      while (Math.rint(peak / step) > Short.MAX_VALUE) {
        step *= 2;
      }
      float[] expected = new float[12];
      for (int i = 0; i < 6; i++) {
        expected[i] = (float) ((int) Math.rint(frame[i] / step) * step);
      }
      assertThat(roundTrip(frame)).isEqualTo(expected);
      WireFormat.BLOCK16.quantiser().quantise(frame, 0, 6);
      assertThat(frame).isEqualTo(expected);
    }
  }

  @Test
  void aValueJustBelowAPowerOfTwoDoesNotWrap() {
    float[] frame = new float[12];
    frame[0] = Math.nextDown(1f);
    assertThat(roundTrip(frame)[0]).isEqualTo(1f);
  }

  private static float[] roundTrip(float[] frame) {
    ByteBuffer wire = ByteBuffer.allocate(26).order(LITTLE_ENDIAN);
    ByteBuffer decoded = ByteBuffer.allocate(48).order(LITTLE_ENDIAN);
    WireFormat.BLOCK16.encode(frame, 12, 3, wire);
    WireFormat.BLOCK16.decode(wire.flip(), 2, 3, decoded);
    float[] played = new float[12];
    decoded.flip().asFloatBuffer().get(played);
    return played;
  }
}
