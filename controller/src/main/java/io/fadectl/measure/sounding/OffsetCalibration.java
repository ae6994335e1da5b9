package io.fadectl.measure.sounding;

import io.fadectl.InputException;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.SoundingSidecar;
import io.fadectl.model.Link;
import io.fadectl.model.fading.DelayProfile;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.profile.Profile;

/** Each link's calibration offset, from a sounding of the devices and cables without fading. */
public final class OffsetCalibration {
  private OffsetCalibration() {}

  /** The profile with every link a plain connection: one tap of unit gain. */
  public static Profile unfaded(Profile profile) {
    return profile.withLinks(
        profile.links().stream()
            .map(
                link ->
                    new Link(
                            link.sender(),
                            link.receiver(),
                            new Fading.None(),
                            link.doppler(),
                            DelayProfile.FLAT,
                            0,
                            link.reciprocal())
                        .with(link.antennas()))
            .toList());
  }

  /**
   * The gain that brings a link's mean power over the band to 0 dB. The path stands still, so each
   * sample is multiplied with the next: the noise of the two does not correlate, and drops out.
   */
  static double offsetDb(MeasuredArray file, SoundingSidecar sidecar, int link) {
    if (file.rows() < 2) {
      throw new InputException(
          file.path() + ": one sample cannot tell signal from noise; sound for longer");
    }
    double steady = 0;
    double total = 0;
    for (long row = 1; row < file.rows(); row++) {
      for (int tone = 0; tone < file.columns(); tone++) {
        double real = file.real(row, link, tone);
        double imaginary = file.imaginary(row, link, tone);
        steady +=
            real * file.real(row - 1, link, tone) + imaginary * file.imaginary(row - 1, link, tone);
        total += real * real + imaginary * imaginary;
      }
    }
    if (!(steady > total / 2)) {
      throw new InputException(
          file.path()
              + ": link "
              + sidecar.links().get(link)
              + " is dead, buried in noise or not steady; check its cables, and sound with"
              + " --unfaded");
    }
    return -Decibels.ofPowerRatio(steady / (file.rows() - 1) / file.columns())
        - sidecar.backOffDb();
  }
}
