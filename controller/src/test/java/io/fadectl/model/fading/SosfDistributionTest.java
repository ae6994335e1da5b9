package io.fadectl.model.fading;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.model.Samples;
import java.io.IOException;
import java.util.List;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SosfDistributionTest {
  @Test
  void matchesTheReferencePoints() throws IOException {
    List<CSVRecord> points = Samples.reference("sosf-points.csv");
    assertThat(points).hasSize(80);
    for (CSVRecord point : points) {
      var sosf =
          new SosfDistribution(new Sosf(Samples.number(point, "a"), Samples.number(point, "b")));
      double r = Samples.number(point, "r");

      assertThat(sosf.cdf(r)).as("%s", point).isCloseTo(Samples.number(point, "cdf"), within(2e-6));
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "1, 0", "0, 0.99", "0.3, 0.7", "0.5, 0.2"})
  void hasTheMomentsOfEquationTwo(double a, double b) {
    var sosf = new SosfDistribution(new Sosf(a, b));
    double[] moments = new double[3];
    // The steps are in √r, which gives the density's sharp rise near 0 enough of them.
    double step = 0.004;
    for (double root = step / 2; root < 4; root += step) {
      double r = root * root;
      double probability =
          sosf.cdf(Math.pow(root + step / 2, 2)) - sosf.cdf(Math.pow(root - step / 2, 2));
      for (int k = 0; k < moments.length; k++) {
        moments[k] += probability * Math.pow(r, 2 * k);
      }
    }
    assertThat(moments).containsExactly(new double[] {1, 1, 2 - b * b + 2 * a * a}, within(1e-3));
  }
}
