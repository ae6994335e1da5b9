package io.fadectl.measure.validation.paths;

/**
 * How far one path of a link is from the profile's, in power or in delay.
 *
 * @param delayNs the path's, in the profile
 * @param levelDb its power in the profile, relative to the strongest path's
 * @param value measured less expected, in decibels or nanoseconds
 * @param standardError of the value, from that many batches
 */
public record PathDeviation(
    String link,
    double delayNs,
    double levelDb,
    Kind kind,
    double value,
    double standardError,
    int batches) {
  public enum Kind {
    POWER,
    DELAY
  }
}
