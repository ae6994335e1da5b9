package io.fadectl.iq;

import io.fadectl.time.Period;
import java.util.List;

/** Where the links' coefficients come from: a programme, or a controller's stream. */
public interface Taps {
  /**
   * One link, named SENDER:RECEIVER.
   *
   * @param gain the mean power gain that a signal-to-noise ratio refers to
   */
  record Link(String name, List<Double> delaysNs, double gain) {
    public String sender() {
      return name.substring(0, Math.max(0, name.indexOf(':')));
    }

    public String receiver() {
      return name.substring(name.indexOf(':') + 1);
    }
  }

  /** Some links' frames, for one thread. */
  interface Feed {
    int tapsPerLink();

    /**
     * Gives the coefficients at the start and the end of a frame's period. It may wait for them.
     */
    void interval(long frame, float[] from, float[] to);
  }

  List<Link> links();

  Period period();

  double carrierHz();

  /** The links at these positions of {@link #links}, in that order. */
  Feed open(List<Integer> positions);
}
