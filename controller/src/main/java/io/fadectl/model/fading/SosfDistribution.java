package io.fadectl.model.fading;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/**
 * The distribution of the SOSF envelope r = |G|, at unit mean power. Immutable.
 *
 * <p>Eq. 3 oscillates and converges slowly near a + b = 1, so this takes another route to the same
 * numbers. Given x = |G3|², which is exponential, the scattered part Z of G is Gaussian with power
 * s = w1² + a·x. A point at angle φ on the circle |G| = r lies at the squared distance ρ² = r² +
 * w0² − 2·r·w0·cos φ from the line of sight, and
 *
 * <pre>
 * F(r) = (r/π) ∫₀^π E[1 − exp(−ρ²/s)] · (r − w0·cos φ) / ρ² dφ
 * </pre>
 *
 * <p>That adds up P(|Z| ≤ ρ) over the angle that the circle sweeps as seen from w0.
 */
public final class SosfDistribution {
  /** Over v, where φ = π·v³: the cube crowds the points at φ = 0, where the integrands peak. */
  private static final GaussIntegrator ANGLE = new GaussIntegratorFactory().legendre(96, 0, 1);

  /** Over ln x. Below this range lies a probability of 1e-11, and less above it. */
  private static final GaussIntegrator LOG_POWER =
      new GaussIntegratorFactory().legendre(128, -25, 3.5);

  private final double lineOfSight;
  private final double[] scatteredPowers;
  private final double[] probabilities;

  /** The distribution for any parameters but b = 1, where the envelope is constant. */
  public SosfDistribution(Sosf sosf) {
    double single = Sosf.singleShare(sosf.a(), sosf.b());
    if (single + sosf.a() == 0) {
      throw new IllegalArgumentException("with b = 1 the envelope is constant and has no density");
    }
    lineOfSight = Math.sqrt(sosf.b());
    int points = sosf.a() == 0 ? 1 : LOG_POWER.getNumberOfPoints();
    scatteredPowers = new double[points];
    probabilities = new double[points];
    for (int i = 0; i < points; i++) {
      double x = StrictMath.exp(LOG_POWER.getPoint(i));
      scatteredPowers[i] = single + sosf.a() * x;
      probabilities[i] = points == 1 ? 1 : LOG_POWER.getWeight(i) * x * StrictMath.exp(-x);
    }
  }

  /** The probability that the envelope is at most r. */
  public double cdf(double r) {
    if (r <= 0) {
      return 0;
    }
    double swept =
        meanOverAngle(
            phi -> {
              double rho2 = distanceSquared(r, phi);
              return probabilityWithin(rho2) * (r - lineOfSight * StrictMath.cos(phi)) / rho2;
            });
    return Math.min(1, Math.max(0, r * swept));
  }

  private double meanOverAngle(DoubleUnaryOperator ofPhi) {
    if (lineOfSight == 0) {
      return ofPhi.applyAsDouble(0);
    }
    return ANGLE.integrate(v -> 3 * v * v * ofPhi.applyAsDouble(Math.PI * v * v * v));
  }

  /** ρ², written without the cancellation that the law of cosines has at r = w0. */
  private double distanceSquared(double r, double phi) {
    double halfChord = StrictMath.sin(phi / 2);
    return (r - lineOfSight) * (r - lineOfSight) + 4 * r * lineOfSight * halfChord * halfChord;
  }

  /** P(|Z|² ≤ ρ²). */
  private double probabilityWithin(double rho2) {
    double sum = 0;
    for (int i = 0; i < probabilities.length; i++) {
      sum -= probabilities[i] * StrictMath.expm1(-rho2 / scatteredPowers[i]);
    }
    return sum;
  }
}
