package io.fadectl.iq.filter;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Outside;
import io.fadectl.cli.Cli;
import io.fadectl.iq.taps.TapSegments;
import io.fadectl.model.numerics.WindowedSinc;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ReceiverFilterTest {
  static Stream<FilteredNoise> filters() {
    return FilteredNoise.DELAYS.stream()
        .flatMap(delays -> Stream.of(new FilteredNoise(delays, 1), new FilteredNoise(delays, 3)));
  }

  @ParameterizedTest
  @MethodSource("filters")
  void theOutputIsTheConvolutionToWithinRounding(FilteredNoise noise) {
    double[] exact = new double[2 * FilteredNoise.SAMPLES];
    int receiver = noise.antennas - 1;
    for (int sender = 0; sender < noise.antennas; sender++) {
      convolve(noise.in[sender], noise.delays, noise.taps(sender, receiver), exact);
    }
    float[] out = noise.output(() -> 4096)[receiver];
    int from = 2 * FilteredNoise.LATENCY;
    double error =
        IntStream.range(from, out.length).mapToDouble(i -> Math.pow(out[i] - exact[i], 2)).sum();
    assertThat(10 * Math.log10(error / StatUtils.sumSq(exact))).isLessThan(-120);
  }

  @ParameterizedTest
  @MethodSource("filters")
  void howTheInputIsCutChangesNoBit(FilteredNoise noise) {
    var random = new Random(2);
    assertThat(noise.output(() -> 1 + random.nextInt(random.nextBoolean() ? 3 : 700)))
        .isDeepEqualTo(noise.output(() -> FilteredNoise.SAMPLES));
  }

  /** The options give vectors of 512, 256 and 128 bits, and products that are fused in software. */
  @ParameterizedTest
  @CsvSource({
    "false, false, -XX:UseAVX=3",
    "false, true, -XX:UseAVX=3",
    "false, true, -XX:UseAVX=2",
    "false, true, -XX:MaxVectorSize=16",
    "false, true, -XX:-UseFMA",
    "true, false, -XX:UseAVX=2",
    "true, true, -XX:UseAVX=3",
    "true, true, -XX:UseAVX=2"
  })
  @Tag("slow")
  void everyJvmGivesTheSameBitsWithAndWithoutTheVectorApi(
      boolean java25, boolean vector, String processor, @TempDir Path folder) throws Exception {
    String home = java25 ? System.getenv("JAVA25_HOME") : System.getProperty("java.home");
    Outside.require(home != null, "a Java 25 in JAVA25_HOME");
    List<String> options =
        new ArrayList<>(
            List.of(
                "-Xbatch",
                "-XX:+IgnoreUnrecognizedVMOptions",
                "-XX:-PrintWarnings",
                processor,
                "-Dfadectl.vector=true"));
    if (vector) {
      options.add("--add-exports=java.base/jdk.internal.module=ALL-UNNAMED");
    }
    try (var child = Cli.startOn(home, options, FilteredNoise.class, folder)) {
      child.expect(0);
      String digests = FilteredNoise.digests().toString();
      String form =
          vector && !processor.endsWith("FMA") && VectorWarmUp.LOOPS.isPresent()
              ? "VECTOR"
              : "PLAIN";
      assertThat(child.output().lines()).containsExactly(digests, digests, digests, form);
    }
  }

  /** The products lie at or next to the midpoint of two floats, where rounding twice goes wrong. */
  @Test
  void aProductThatIsFusedInSoftwareIsThatOfTheStandard() {
    var random = new Random(3);
    int roundedTwiceWrong = 0;
    for (int i = 0; i < 20_000; i++) {
      float c = Math.scalb(2 * random.nextFloat() - 1, random.nextInt(280) - 150);
      float off = Math.scalb((float) random.nextInt(200), -23);
      float a = i % 2 == 0 ? 1 + off : 2 * random.nextFloat() - 1;
      float b = i % 2 == 0 ? (1 - off) * Math.ulp(c) / 2 : c * random.nextInt(3);
      assertThat(Float.floatToIntBits(Fused.inDoubles(a, b, c)))
          .isEqualTo(Float.floatToIntBits(Math.fma(a, b, c)));
      roundedTwiceWrong += (float) ((double) a * b + c) == Math.fma(a, b, c) ? 0 : 1;
    }
    assertThat(roundedTwiceWrong).isPositive();
    assertThat(Fused.inDoubles(Float.POSITIVE_INFINITY, -1, 1)).isEqualTo(Float.NEGATIVE_INFINITY);
  }

  /** Sample by sample and tap by tap, in doubles. */
  private static void convolve(float[] x, List<Double> delays, TapSegments taps, double[] y) {
    float[] from = new float[2 * delays.size()];
    float[] to = new float[from.length];
    for (long first = 0, last; first < FilteredNoise.SAMPLES; first = last + 1) {
      last = taps.next(first, from, to);
      for (int tap = 0; tap < delays.size(); tap++) {
        float[] kernel = WindowedSinc.weights(delays.get(tap));
        var start = new Complex(from[2 * tap], from[2 * tap + 1]);
        Complex rise = new Complex(to[2 * tap], to[2 * tap + 1]).subtract(start);
        for (int n = (int) first;
            n <= last && n + FilteredNoise.LATENCY < FilteredNoise.SAMPLES;
            n++) {
          double real = 0;
          double imaginary = 0;
          for (int k = 0, at = n - WindowedSinc.firstLag(delays.get(tap));
              k < kernel.length && at >= 0;
              k++, at--) {
            real += (double) kernel[k] * x[2 * at];
            imaginary += (double) kernel[k] * x[2 * at + 1];
          }
          Complex term =
              start
                  .add(rise.multiply((double) (n - first) / Math.max(1, last - first)))
                  .multiply(new Complex(real, imaginary));
          y[2 * (n + FilteredNoise.LATENCY)] += term.getReal();
          y[2 * (n + FilteredNoise.LATENCY) + 1] += term.getImaginary();
        }
      }
    }
  }
}
