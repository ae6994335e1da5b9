package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.time.Period;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The paths of each link in each frame, whichever program traced them.
 *
 * @param format for people, such as "Sionna's a and tau"
 * @param period between frames, if the files state it
 * @param holds whether each frame stands until the next
 */
record RayTrace(
    String format,
    List<LinkId> links,
    int frames,
    Optional<Period> period,
    Optional<Double> carrierHz,
    boolean holds,
    Source source) {
  static final int MAX_LINKS = 1 << 16;
  static final int MAX_FRAMES = 1 << 26;
  private static final double MAX_DELAY_NS = 1e9;

  /** Gives paths as the file has them, padding included. */
  interface Source {
    Stream<Ray> rays(int frame, int link);
  }

  /** The paths that are there; an error if one cannot be. */
  List<Ray> rays(int frame, int link) {
    List<Ray> rays = source.rays(frame, link).filter(ray -> !ray.isPadding()).toList();
    for (Ray ray : rays) {
      if (!Float.isFinite((float) ray.real()) || !Float.isFinite((float) ray.imaginary())) {
        throw error(frame, link, "a path's gain is not a finite number");
      }
      if (!(ray.delayNs() >= 0 && ray.delayNs() <= MAX_DELAY_NS)) {
        throw error(
            frame,
            link,
            "a path has the delay "
                + ray.delayNs() / 1e9
                + "; give delays in seconds, from 0 to 1");
      }
    }
    return rays;
  }

  /** With what the file says besides its paths. */
  RayTrace with(Optional<Period> ownPeriod, Optional<Double> ownCarrierHz) {
    return new RayTrace(format, links, frames, ownPeriod, ownCarrierHz, holds, source);
  }

  /** With a word on where its delays are from. */
  RayTrace from(Path delaysFile) {
    return new RayTrace(
        format + " (from " + delaysFile + ")", links, frames, period, carrierHz, holds, source);
  }

  /** Returns a count that a file has given, unless it is too large. */
  static int limited(double count, int most, String what) {
    if (count > most) {
      throw new InputException(
          "it has %s %s, and the limit is %s".formatted((long) count, what, most));
    }
    return (int) count;
  }

  /** The period of a rate that a file has given. */
  static Period periodOf(double rateHz) {
    if (!(rateHz >= 1e-3 && rateHz <= 1e8)) {
      throw new InputException("its frames would come at " + rateHz + " Hz; expected 0.001 to 1e8");
    }
    return Period.ofHz(rateHz);
  }

  private InputException error(int frame, int link, String cause) {
    return new InputException("frame %s, link %s: %s".formatted(frame, links.get(link), cause));
  }
}
