package io.fadectl.measure.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.fadectl.Profiles;
import io.fadectl.formats.measurements.Measurement;
import io.fadectl.model.Channel;
import io.fadectl.model.fading.FadingState;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.fading.SosfDistribution;
import io.fadectl.model.fading.StateChain;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The estimator, on samples that are drawn here from the JDK's Gaussians. */
class EstimateTest {
  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void theTabulatedCdfIsAsGoodAsItSays() {
    for (int i = 0; i < 300; i++) {
      double b = i % 4 == 0 ? 0 : Math.sqrt(random.nextDouble());
      double a = (i % 3) / 2.0 * (1 - b);
      double r = 2 * random.nextDouble();
      assertThat(new TabulatedCdf(a, b).at(r))
          .as("%s %s %s", a, b, r)
          .isCloseTo(new SosfDistribution(new Sosf(a, b)).cdf(r), within(3e-4));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "0.6, 0", "0, 0.8", "0.5, 0.3", "0.88, 0.12"})
  void findsTheParametersOfALink(double a, double b) {
    Estimate.LinkEstimate link =
        fit(200_000, 1, false, n -> 7 * sample(a, b), 200_000).links().get(0);
    assertThat(new double[] {link.a(), link.b()})
        .containsExactly(new double[] {a, b}, within(0.12));
  }

  @Test
  void recoversTheStatesOfWindowsWithEnoughSamples() {
    Channel channel = Profiles.grid(1, 1, 1, 0, "").channel();
    StateChain chain = channel.states(channel.links().get(0)).orElseThrow();
    IntToDoubleFunction source =
        n -> {
          chain.moveTo(n / 2500);
          return sample(chain.a(), chain.b());
        };
    Estimate estimate = fit(2500 * 600, 1, false, source, 2500);
    int right = 0;
    for (int step = 0; step < 600; step++) {
      chain.moveTo(step);
      right += estimate.links().get(0).windows().get(step).state() == chain.state() ? 1 : 0;
    }
    assertThat(right / 600.0).isGreaterThanOrEqualTo(0.88);
    assertThat(estimate.warnings()).isEmpty();
  }

  @Test
  void equationOneRemovesShadowingAndTheShapeOfTheBand() {
    IntToDoubleFunction shadowed =
        n ->
            sample(0, 0.8)
                * Math.exp(Math.sin(Math.floorDiv(n, 40) / 300.0) + (n % 40 < 20 ? 0 : 1));
    assertThat(fit(900 * 40, 40, true, shadowed, 20).links().get(0).b())
        .isCloseTo(0.8, within(0.03));
    // Without eq. 1 the band's shape, which stands still, goes all the same. The shadowing stays.
    assertThat(fit(900 * 40, 40, false, shadowed, 20).links().get(0).b()).isLessThan(0.7);
  }

  @Test
  void warnsWhenSamplesAreManyButNotIndependent() {
    double[] held = new double[1];
    Estimate estimate =
        fit(100_000, 1, false, n -> held[0] = n % 50 == 0 ? sample(0, 0) : held[0], 5000);
    assertThat(estimate.links().get(0).independentSamples()).isCloseTo(100, withinPercentage(25));
    assertThat(estimate.warnings())
        .singleElement()
        .asString()
        .contains("too few to tell the states apart");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void tellsHowFarBackTheStatesDepend(int order) {
    List<FadingState> chain = new ArrayList<>(List.of(FadingState.RDR, FadingState.MIXTURE));
    while (chain.size() < 3000) {
      chain.add(
          order > 0 && random.nextDouble() < 0.4
              ? chain.get(chain.size() - order)
              : List.of(FadingState.values()).get(random.nextInt(3)));
    }
    MarkovOrderTests result = MarkovOrderTests.of(List.of(chain));
    assertThat(result.pValueOrder1() < 0.001).isEqualTo(order == 2);
    if (order < 2) {
      assertThat(result.pValueOrder0() < 0.001).isEqualTo(order == 1);
    }
  }

  private static Estimate fit(
      int values, int tones, boolean normalise, IntToDoubleFunction source, int window) {
    float[] magnitudes = new float[values];
    for (int n = 0; n < values; n++) {
      magnitudes[n] = (float) source.applyAsDouble(n);
    }
    var measurement =
        new Measurement(
            List.of("link"), tones, OptionalDouble.empty(), "", link -> magnitudes.clone());
    return Estimate.of(
        measurement,
        new EstimateOptions(Optional.of(window), normalise, Optional.empty(), 10, 0.02));
  }

  private double sample(double a, double b) {
    return new Envelopes(random).sample(a, b).abs();
  }
}
