package io.fadectl;

import java.util.Locale;
import java.util.stream.Stream;

/**
 * Something that a user sets, whether by a flag or by a method. Code that several front ends share
 * names a setting by its constant, and a {@link Wording} spells it.
 */
@Internal
public enum Setting {
  SEED,
  START,
  DURATION,
  RATE,
  LINKS,
  LOOP,
  DELAYS,
  AXES,
  CARRIER,
  BANDWIDTH,
  GAIN,
  SIGNAL_BANDWIDTH,
  DEVICE,
  BENCH,
  CALIBRATION,
  SNR,
  SNR_BANDWIDTH,
  WANTED,
  LEAD,
  SAFE_STATE,
  WAIT,
  ON_FAULT,
  RECONNECT_FOR,
  MAX_SKEW,
  ALLOW_UNDERSAMPLING,
  HEADROOM,
  MAX_DROPPED_POWER,
  LEVEL_TOLERANCE,
  IN_FORMAT,
  LOSS_LINKS,
  RESUME,
  REQUIRE,
  /** Of a sweep's results. */
  REPLACE,
  /** Of a recording. */
  OVERWRITE;

  /** A setting with a value that would work, written as on the command line: "10ms". */
  public record Value(Setting setting, String text) {
    /** As the command line takes it. */
    public Stream<String> words() {
      return setting == ALLOW_UNDERSAMPLING
          ? Stream.of(setting.flag())
          : Stream.of(setting.flag(), text);
    }
  }

  public Value to(Object value) {
    return new Value(this, value.toString());
  }

  public String flag() {
    return this == REPLACE || this == OVERWRITE ? "--force" : "--" + label();
  }

  /** As in "safe-state". */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
