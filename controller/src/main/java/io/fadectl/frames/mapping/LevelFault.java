package io.fadectl.frames.mapping;

import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;

/**
 * The first time that a link's level is one that the device cannot play.
 *
 * @param frame counted from the start of the run, which orders the faults of several links
 * @param timeNs of the channel
 * @param worst the link's largest miss, which may come later
 */
record LevelFault(String link, long frame, long timeNs, Miss first, Miss worst) {
  /**
   * Levels at the device, after offset and back-off.
   *
   * @param playableDb the nearest level that can be played; NaN if none can, and minus infinity if
   *     the link's taps were dropped
   */
  record Miss(double plannedDb, double playableDb) {
    double sizeDb() {
      return Math.abs(plannedDb - playableDb);
    }
  }

  LevelFault(String link, long frame, long timeNs, Miss miss) {
    this(link, frame, timeNs, miss, miss);
  }

  /** This fault, with the given miss as its worst if it is larger than the worst so far. */
  LevelFault with(Miss miss) {
    return miss.sizeDb() > worst.sizeDb() ? new LevelFault(link, frame, timeNs, first, miss) : this;
  }

  Message describe(String numberFormat, double toleranceDb, double backOffDb) {
    String planned =
        "link %s is planned at %s at %s"
                .formatted(link, level(first.plannedDb()), Quantity.formatNs(timeNs))
            + (worst.sizeDb() > first.sizeDb() + 0.1
                ? " and goes on to " + level(worst.plannedDb())
                : "")
            + (backOffDb > 0 ? " (with " + Quantity.LEVEL.format(backOffDb) + " of back-off)" : "");

    if (first.playableDb() == Double.NEGATIVE_INFINITY) {
      return Message.of("%s, all of it in taps that the device has no room for", planned);
    }
    Message cause =
        Double.isNaN(first.playableDb())
            ? Message.of("%s, but as %s it is playable at no level", planned, numberFormat)
            : withLevelRemedies(
                Message.of(
                    "%s, but as %s the nearest playable level is %s",
                    planned, numberFormat, level(first.playableDb())),
                backOffDb);
    return cause.remedy(
        "raise %s (%s)", Setting.LEVEL_TOLERANCE, Quantity.LEVEL.format(toleranceDb));
  }

  private Message withLevelRemedies(Message cause, double backOffDb) {
    String size = Numbers.fixed(Math.ceil(worst.sizeDb() - 0.01), 0) + " dB";
    if (worst.plannedDb() > worst.playableDb()) {
      return cause
          .remedy("give the link %s more loss", size)
          .remedy("raise %s if it fades", Setting.HEADROOM);
    }
    Message lessLoss =
        cause.remedy(
            "give the link %s less loss (a fixed attenuator can make up a constant part)", size);
    return backOffDb > 0 ? lessLoss.remedy("lower %s if links fade", Setting.HEADROOM) : lessLoss;
  }

  static String level(double db) {
    return Numbers.format(Math.rint(10 * db) / 10 + 0.0) + " dB";
  }
}
