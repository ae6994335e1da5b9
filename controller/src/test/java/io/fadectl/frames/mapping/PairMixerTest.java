package io.fadectl.frames.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Profiles;
import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.frames.FrameSequence;
import java.util.List;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;

class PairMixerTest {
  private static final Quantiser UNIT_FULL_SCALE =
      new Quantiser() {
        @Override
        public String name() {
          return "floats up to 1";
        }

        @Override
        public int quantise(float[] values, int from, int to) {
          return 0;
        }

        @Override
        public double fullScale() {
          return 1;
        }
      };

  /** Both pairs are 1. The first channel plays 0.6 + 0.8, and the second 0.6 + 0.8j. */
  @Test
  void theBackOffLeavesRoomForPairsThatAddInPhase() {
    FrameSequence frames =
        FrameSequence.of(
            Profiles.parse(
                """
                version: 2
                nodes: [{name: a, role: tx}, {name: b, role: rx, antennas: 2}]
                defaults: {condition: static}
                """));
    var layout =
        new DeviceLayout(
            frames,
            List.of(route(1, new Complex(0.8)), route(2, new Complex(0, 0.8))),
            Limits.NONE,
            MappingOptions.DEFAULT);
    double backOffDb = layout.backOffDb(UNIT_FULL_SCALE);
    assertThat(backOffDb).isCloseTo(20 * Math.log10(1.4), within(0.01));
    float[] played = Profiles.mapped(new DeviceMapping(layout, UNIT_FULL_SCALE, backOffDb), 1);
    assertThat(played).containsExactly(new float[] {1, 0, 0.6f / 1.4f, 0.8f / 1.4f}, within(2e-3f));
  }

  private static Route route(int channel, Complex ofSecond) {
    return new Route(channel, 0)
        .playing(
            List.of(
                new Route.Source("a:b.1", new Complex(0.6)), new Route.Source("a:b.2", ofSecond)));
  }
}
