package io.fadectl.measure.validation.theory;

/**
 * What theory expects of a statistic.
 *
 * @param error the standard error of a value that is drawn by Monte Carlo
 * @param slack how far off the value may be, as the profile leaves something open
 * @param excursion how far one long visit to a state may take the statistic of a right link
 */
public record Expected(double value, double error, double slack, double excursion) {
  public static Expected exactly(double value) {
    return new Expected(value, 0, 0, 0);
  }
}
