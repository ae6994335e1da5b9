package io.fadectl.frames.mapping;

import io.fadectl.Wording;

/**
 * How much the user lets a mapping change the channel.
 *
 * @param headroomDb how far a fading tap's mean power is kept below a device's full scale
 * @param maxDroppedShare the share of a link's power that may be in taps the device has no room for
 * @param levelToleranceDb how far a played level may be from the planned one
 * @param wording of the remedies that go into reports
 */
public record MappingOptions(
    double headroomDb, double maxDroppedShare, double levelToleranceDb, Wording wording) {
  /** Double-Rayleigh fading, the peakiest, is more than 15 dB above its mean 0.006% of the time. */
  public static final MappingOptions DEFAULT = new MappingOptions(15, 0.1, 1, Wording.FLAGS);
}
