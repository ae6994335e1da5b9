package io.fadectl.formats.taps;

import io.fadectl.frames.LinkDescription;
import io.fadectl.frames.StoredFrames;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Quantity;
import java.util.OptionalDouble;

/**
 * One gain for all links of a file, since ray tracers give the whole path loss.
 *
 * @param fixedDb empty to bring the strongest link to 0 dB
 */
public record CommonGain(OptionalDouble fixedDb) {
  private static final double MOST_DB = 300;

  /** Reads "auto", or decibels with or without their unit. */
  public static CommonGain parse(String text) {
    if (text.equalsIgnoreCase("auto")) {
      return new CommonGain(OptionalDouble.empty());
    }
    String level = Quantity.withDecibels(text);
    return new CommonGain(OptionalDouble.of(Quantity.LEVEL.parse(level, -MOST_DB, MOST_DB)));
  }

  /** The mean power of the strongest link. */
  static double strongestDb(StoredFrames frames) {
    return Decibels.ofPowerRatio(
        frames.links().stream().mapToDouble(LinkDescription::power).max().orElseThrow());
  }

  double db(StoredFrames frames) {
    return fixedDb.orElse(-strongestDb(frames));
  }

  StoredFrames apply(StoredFrames frames) {
    double lossDb = -db(frames);
    return frames.withLoss(link -> lossDb);
  }
}
