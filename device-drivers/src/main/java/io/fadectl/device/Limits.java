package io.fadectl.device;

/**
 * The shape of channel that a device can hold.
 *
 * @param channels how many links it plays; channels are counted from 1
 * @param delayGridNs the spacing of its delays: 0 for any delay, infinite for one flat path
 */
public record Limits(
    int channels, int tapsPerLink, double updateRateHz, double delayGridNs, double maxDelayNs) {

  /** No limit that is known. */
  public static final Limits NONE =
      new Limits(
          Integer.MAX_VALUE,
          Integer.MAX_VALUE,
          Double.POSITIVE_INFINITY,
          0,
          Double.POSITIVE_INFINITY);
}
