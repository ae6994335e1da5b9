package io.fadectl.measure.sounding;

import io.fadectl.InputException;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.MeasurementFile;
import io.fadectl.formats.measurements.SoundingSidecar;
import io.fadectl.sounder.ScanPlan;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.commons.math3.complex.Complex;

/** A through calibration: a sounding of the instruments and cables alone, to divide by. */
final class ThroughCalibration {
  private final int floatsPerLink;
  private final double[] inverses;

  /** The file has the scan's tones, and either every link or a single one that is used for all. */
  ThroughCalibration(Path path, ScanPlan plan) {
    MeasuredArray file = MeasurementFile.readSounding(path);
    Optional<SoundingSidecar> sidecar = SoundingSidecar.read(file);
    if (file.columns() != plan.tones()
        || (file.links() != 1 && file.links() != plan.pairs().size())
        || sidecar
            .filter(
                s -> Math.abs(s.frequenciesHz().get(0) - plan.carrierHz() - plan.offsetHz(0)) > 1)
            .isPresent()) {
      throw new InputException(
          path
              + ": a through needs the same tones, and one link or the same links; sound it again");
    }
    if (sidecar.flatMap(SoundingSidecar::turns).isPresent()) {
      throw new InputException(
          path + ": its antenna pairs were on in turn; sound a through on a bench without devices");
    }
    floatsPerLink = 2 * plan.tones();
    inverses = new double[file.links() * floatsPerLink];
    for (int at = 0; at < inverses.length; at += 2) {
      Complex sum = Complex.ZERO;
      int link = at / floatsPerLink;
      int tone = at % floatsPerLink / 2;
      for (long row = 0; row < file.rows(); row++) {
        sum = sum.add(new Complex(file.real(row, link, tone), file.imaginary(row, link, tone)));
      }
      if (!(sum.abs() > 0) || sum.isInfinite()) {
        throw new InputException(
            "%s: link %s has no signal at tone %s; connect the through and sound it again"
                .formatted(path, plan.pairs().get(link).link(), tone));
      }
      Complex inverse = sum.divide((double) file.rows()).reciprocal();
      inverses[at] = inverse.getReal();
      inverses[at + 1] = inverse.getImaginary();
    }
  }

  void apply(float[] responses) {
    for (int at = 0; at < responses.length; at += 2) {
      int i = at % inverses.length;
      float real = responses[at];
      responses[at] = (float) (real * inverses[i] - responses[at + 1] * inverses[i + 1]);
      responses[at + 1] = (float) (real * inverses[i + 1] + responses[at + 1] * inverses[i]);
    }
  }
}
