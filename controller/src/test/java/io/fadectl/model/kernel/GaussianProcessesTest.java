package io.fadectl.model.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Profiles;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A player has one lead to compute a frame in, so no frame may cost far more than the others. */
class GaussianProcessesTest {
  private static final int LINKS = 32;

  @ParameterizedTest
  @ValueSource(ints = {256, 1024})
  void linksTakeTurnsToComputeAheadFromTheStartAndAfterAJump(int blockKnots) {
    NoiseShaping shaping = NoiseShaping.ofFactors(Profiles.grid(1, 1, 1, 1, "").links().get(0));
    var work = new GaussianProcesses.Workspace(new PlainLoops(), blockKnots);
    List<GaussianProcesses> links =
        IntStream.range(0, LINKS)
            .mapToObj(key -> List.of(new Noise.Source(key, 0, List.of(Complex.ONE), 1)))
            .map(sources -> new GaussianProcesses(shaping, sources, work))
            .toList();

    for (long first : new long[] {0, 1_000_001, 50}) {
      long computed = moveTo(links, first);
      for (long knot = first + 1; knot < first + 10L * blockKnots; knot++) {
        long before = computed;
        computed = moveTo(links, knot);
        assertThat(computed - before)
            .as("knots computed at knot %d", knot)
            .isLessThanOrEqualTo(LINKS * blockKnots / 4);
      }
    }
  }

  /** Returns the sum of the knots up to which the links have computed. */
  private static long moveTo(List<GaussianProcesses> links, long knot) {
    return links.stream().mapToLong(link -> link.moveTo(knot)).sum();
  }
}
