package io.fadectl.measure.estimation;

import java.util.SplittableRandom;
import org.apache.commons.math3.complex.Complex;

/** Independent SOSF samples by eq. 2, from the JDK's Gaussians. */
record Envelopes(SplittableRandom random) {
  Envelopes(long seed) {
    this(new SplittableRandom(seed));
  }

  Complex sample(double a, double b) {
    return gaussian()
        .multiply(Math.sqrt(Math.max(0, 1 - a - b)))
        .add(gaussian().multiply(gaussian()).multiply(Math.sqrt(a)))
        .add(Math.sqrt(b));
  }

  double levelDb(double a, double b) {
    return 20 * Math.log10(sample(a, b).abs());
  }

  Complex gaussian() {
    return new Complex(random.nextGaussian(), random.nextGaussian()).divide(Math.sqrt(2));
  }
}
