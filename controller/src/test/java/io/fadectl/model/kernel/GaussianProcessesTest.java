package io.fadectl.model.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Profiles;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A player has one lead to compute a frame in, so no frame may cost far more than the others. */
class GaussianProcessesTest {
  private static final int BATCHES = 32;

  @ParameterizedTest
  @ValueSource(ints = {256, 1024})
  void batchesTakeTurnsToComputeAheadFromTheStartAndAfterAJump(int blockKnots) {
    NoiseShaping shaping = NoiseShaping.ofFactors(Profiles.grid(1, 1, 1, 1, "").links().get(0));
    List<Noise.Source> sources = List.of(new Noise.Source(1, 0, List.of(Complex.ONE), 1));
    var work = new GaussianProcesses.Workspace(blockKnots);
    List<GaussianProcesses> batches =
        Stream.generate(() -> new GaussianProcesses(shaping, sources, work))
            .limit(BATCHES)
            .toList();

    for (long first : new long[] {0, 1_000_001, 50}) {
      long computed = moveTo(batches, first);
      for (long knot = first + 1; knot < first + 10L * blockKnots; knot++) {
        long before = computed;
        computed = moveTo(batches, knot);
        assertThat(computed - before)
            .as("knots computed at knot %d", knot)
            .isLessThanOrEqualTo(BATCHES * blockKnots / 4);
      }
    }
  }

  /** Returns the sum of the knots up to which the batches have computed. */
  private static long moveTo(List<GaussianProcesses> batches, long knot) {
    batches.forEach(batch -> batch.offsetOf(knot));
    return batches.stream().mapToLong(GaussianProcesses::endKnot).sum();
  }
}
