package io.fadectl.iq.taps;

/**
 * One link's taps at every sample, as segments within which they are linear. The taps may jump from
 * one segment to the next. One thread.
 */
public interface TapSegments {
  /**
   * Gives the segment that begins at a sample. That must be the sample after the previous segment,
   * or sample 0, which may be asked for twice. It may wait for the taps. Where a segment ends
   * depends on the taps alone, never on the samples.
   *
   * @param atFirst receives the taps at the first sample, as pairs of real and imaginary part
   * @param atLast receives those at the last sample, unless that is the first
   * @return the index of the last sample
   */
  long next(long first, float[] atFirst, float[] atLast);
}
