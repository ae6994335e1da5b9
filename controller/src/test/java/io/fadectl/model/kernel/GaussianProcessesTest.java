package io.fadectl.model.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Profiles;
import java.util.List;
import java.util.Random;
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

    int blockSamples = blockKnots / shaping.stride();
    for (long first : new long[] {0, 1_000_001, 50}) {
      long computed = moveTo(links, first);
      for (long sample = first + 1; sample < first + 10L * blockSamples; sample++) {
        long before = computed;
        computed = moveTo(links, sample);
        assertThat(computed - before)
            .as("samples computed at sample %d", sample)
            .isLessThanOrEqualTo(LINKS * blockSamples / 4);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 32, 64, 1024})
  void samplesDoNotDependOnTheWindowsBeforeThem(int blockKnots) {
    NoiseShaping shaping = NoiseShaping.ofG1(Profiles.grid(1, 1, 1, 1, "").links().get(0));
    var work = new GaussianProcesses.Workspace(new PlainLoops(), blockKnots);
    var sources = List.of(new Noise.Source(7, 0, List.of(Complex.ONE), 1));
    var used = new GaussianProcesses(shaping, sources, work);
    var random = new Random(blockKnots);
    long first = 0;
    for (int window = 0; window < 2000; window++) {
      first = Math.max(0, first + random.nextInt(-2, window % 100 < 80 ? 12 : 120));
      int count = 1 + random.nextInt(ProcessKnots.mostSamples(shaping.stride()));
      float[] expected = new float[2 * count];
      float[] found = new float[2 * count];
      new GaussianProcesses(shaping, sources, work).copy(first, count, expected);

      used.prefetch();
      used.copy(first, count, found);

      assertThat(found).as("%d samples from %d", count, first).isEqualTo(expected);
    }
  }

  /** Returns the sum of the samples up to which the links have computed. */
  private static long moveTo(List<GaussianProcesses> links, long sample) {
    int count = ProcessKnots.INTERPOLATOR_LENGTH;
    links.forEach(link -> link.copy(sample, count, new float[count * link.width()]));
    return links.stream().mapToLong(GaussianProcesses::endSample).sum();
  }
}
