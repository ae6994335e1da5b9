package io.fadectl.measure.playback;

import static java.util.Objects.requireNonNull;

import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.Measurement;
import io.fadectl.measure.estimation.Estimate;
import io.fadectl.model.fading.Sosf;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/** Finds the delays and the Doppler of a measurement's links, as far as it shows them. */
final class LinkPlayback {
  /** Noise, and the time between the two directions' samples, keep their correlation below 1. */
  private static final double ALIKE = 0.7;

  private final MeasuredArray array;
  private final Measurement measurement;
  private final double[] frequenciesHz;

  LinkPlayback(MeasuredArray array, Measurement measurement) {
    this.array = array;
    this.measurement = measurement;
    frequenciesHz = array.frequenciesHz();
  }

  /** Whether it is from a sounder or a network analyser, and so has levels that are gains. */
  boolean isSounding() {
    return array.metadata().has("frequencies_hz");
  }

  /** The middle of the band, if that is a radio frequency. */
  OptionalDouble carrierHz() {
    return DoubleStream.of(frequenciesHz).average().stream().filter(hz -> hz >= 1e6).findFirst();
  }

  /** That takes complex tones in equal steps. */
  boolean showsDelays() {
    return array.isComplex()
        && frequenciesHz.length >= DelayFit.LEAST_TONES
        && IntStream.range(0, frequenciesHz.length)
            .allMatch(
                i ->
                    Math.abs(frequenciesHz[i] - frequenciesHz[0] - i * stepHz())
                        < Math.abs(stepHz()) / 100);
  }

  /**
   * For a link that has been fitted. The share is that of the line of sight in the fading table, if
   * the link plays that.
   */
  PlayedLink of(
      int index, NodePair ends, Estimate.LinkEstimate estimate, Optional<Double> tableShare) {
    var flat = new PlayedLink(ends, estimate, tableShare.isPresent(), Optional.empty(), List.of());
    double period = requireNonNull(estimate.coherenceSamples());
    Optional<DopplerFit> doppler =
        measurement.intervalS().stream()
            .filter(any -> period >= DopplerFit.LEAST_SAMPLES_PER_PERIOD)
            .mapToObj(intervalS -> doppler(index, flat.fading(), period).inHertz(intervalS))
            .findFirst();
    double share = tableShare.orElse(flat.fading().b());
    return new PlayedLink(
        ends,
        estimate,
        tableShare.isPresent(),
        doppler,
        showsDelays()
            ? DelayFit.taps(array.series().get(index), array.columns(), stepHz(), share)
            : List.of());
  }

  private DopplerFit doppler(int index, Sosf fading, double period) {
    if (array.isComplex()) {
      return DopplerFit.of(array.series().get(index), array.columns(), true, fading, period);
    }
    float[] magnitudes = measurement.loader().magnitudes(index);
    int tones = measurement.tones();
    var link =
        new MeasuredArray.Series(
            "",
            "",
            magnitudes.length / tones,
            (row, tone) -> magnitudes[(int) row * tones + tone],
            (row, tone) -> 0,
            Optional.empty(),
            List.of());
    return DopplerFit.of(link, tones, false, fading, period);
  }

  private double stepHz() {
    return (frequenciesHz[frequenciesHz.length - 1] - frequenciesHz[0])
        / (frequenciesHz.length - 1);
  }

  /**
   * Whether two links have the same fast fading, as the directions of a reciprocal pair do. Their
   * changes over half a period are compared, so shadowing that they share does not count.
   */
  boolean fadeAlike(int one, int other, double period) {
    float[] first = measurement.loader().magnitudes(one);
    float[] second = measurement.loader().magnitudes(other);
    int lag = Math.max(1, (int) (period / 2)) * measurement.tones();
    var changes = new SimpleRegression();
    for (int i = lag; i < first.length && first.length == second.length; i++) {
      double x = (first[i] - first[i - lag]) / (first[i] + first[i - lag]);
      double y = (second[i] - second[i - lag]) / (second[i] + second[i - lag]);
      if (Double.isFinite(x + y)) {
        changes.addData(x, y);
      }
    }
    return changes.getR() > ALIKE;
  }
}
