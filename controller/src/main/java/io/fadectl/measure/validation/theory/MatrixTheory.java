package io.fadectl.measure.validation.theory;

import io.fadectl.model.antennas.AntennaPair;
import io.fadectl.model.antennas.ComplexMatrix;
import io.fadectl.model.antennas.Correlation;
import io.fadectl.model.antennas.DoubleScattering;
import io.fadectl.model.antennas.SpatialModel;
import io.fadectl.model.fading.DelayProfile;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.Sosf;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * What the model's equations say of a link's matrix at unit power. It uses nothing of the
 * generator's random numbers or filters.
 *
 * @param fadings the share of the time that the link has each
 */
public record MatrixTheory(SpatialModel spatial, DelayProfile delays, Map<Fading, Double> fadings) {
  private static final int DRAWS = 8000;

  /** The same antennas under Rayleigh fading, without correlation. */
  public MatrixTheory uncorrelatedRayleigh() {
    var none = Correlation.none(spatial.senderAntennas(), spatial.receiverAntennas());
    return new MatrixTheory(
        new SpatialModel(
            "none", List.of(none), spatial.lineOfSight(), DoubleScattering.SHARED, false),
        DelayProfile.FLAT,
        Map.of(new Fading.Fixed("rayleigh", Sosf.RAYLEIGH), 1.0));
  }

  /** The mean of b, which is 1 for a link that does not fade. */
  public double lineOfSightShare() {
    return fadings.entrySet().stream()
        .mapToDouble(
            e ->
                e.getValue()
                    * (e.getKey() instanceof Fading.None ? 1 : e.getKey().meanLineOfSightShare()))
        .sum();
  }

  /** The mean of h_i · conj(h_k), summed over the taps between the bounds. */
  public Complex covariance(AntennaPair i, AntennaPair k, int fromTap, int toTap) {
    double b = lineOfSightShare();
    Complex direct = i.lineOfSight().multiply(k.lineOfSight().conjugate());
    return scattered(i.index(), k.index(), fromTap, toTap)
        .multiply(1 - b)
        .add(direct.multiply(fromTap == 0 ? b : 0));
  }

  /** There is no closed form, so this draws responses at one tone from the JDK's Gaussians. */
  public Eigenmodes eigenmodes() {
    var random = new SplittableRandom(1);
    int pairs = spatial.pairCount();
    // The taps are independent, so their sum is correlated by the mean of their matrices.
    var summed =
        Correlation.ofPairs(
            spatial.senderAntennas(),
            new ComplexMatrix(pairs, pairs, (i, k) -> scattered(i, k, 0, delays.size())));
    var drawer = new Drawer(summed, random);
    List<ComplexMatrix> draws = new ArrayList<>();
    fadings.forEach(
        (fading, share) ->
            new LinkTheory(fading)
                .typicalParameters((int) Math.round(share * DRAWS))
                .forEach(sosf -> draws.add(drawer.draw(sosf))));
    return new Eigenmodes(draws);
  }

  private Complex scattered(int i, int k, int fromTap, int toTap) {
    return IntStream.range(fromTap, toTap)
        .mapToObj(
            l -> spatial.correlation(l).matrix().get(i, k).multiply(delays.taps().get(l).power()))
        .reduce(Complex.ZERO, Complex::add);
  }

  /** Draws by the equation of {@link SpatialModel}. Matrices are held as columns of pairs. */
  private final class Drawer {
    private final ComplexMatrix ofPairs;
    private final ComplexMatrix ofSender;
    private final ComplexMatrix ofReceiver;
    private final SplittableRandom random;

    Drawer(Correlation correlation, SplittableRandom random) {
      this.random = random;
      ofPairs = correlation.factor();
      ofSender = Correlation.ofPairs(1, correlation.atSender()).factor();
      ofReceiver = Correlation.ofPairs(1, correlation.atReceiver()).factor();
    }

    ComplexMatrix draw(Sosf sosf) {
      ComplexMatrix scattered =
          correlated(ofPairs).times(Math.sqrt(Sosf.singleShare(sosf.a(), sosf.b())));
      ComplexMatrix all =
          sosf.a() == 0 ? scattered : scattered.plus(scatteredTwice().times(Math.sqrt(sosf.a())));
      return new ComplexMatrix(
          spatial.receiverAntennas(),
          spatial.senderAntennas(),
          (r, s) ->
              all.get(new AntennaPair(spatial, s, r).index(), 0)
                  .add(spatial.lineOfSight().get(r, s).multiply(Math.sqrt(sosf.b()))));
    }

    private ComplexMatrix scatteredTwice() {
      return spatial.doubleScattering() == DoubleScattering.KEYHOLE
          ? correlated(ofSender).kronecker(correlated(ofReceiver))
          : correlated(ofPairs).kronecker(gaussians(1));
    }

    private ComplexMatrix correlated(ComplexMatrix factor) {
      return factor.times(gaussians(factor.columns()));
    }

    private ComplexMatrix gaussians(int count) {
      return new ComplexMatrix(
          count,
          1,
          (i, k) -> new Complex(random.nextGaussian(), random.nextGaussian()).divide(Math.sqrt(2)));
    }
  }
}
