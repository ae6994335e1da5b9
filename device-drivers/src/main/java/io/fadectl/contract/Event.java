package io.fadectl.contract;

import java.util.List;

/**
 * One entry in a simulated device's log.
 *
 * @param taps empty, unless it is a frame
 */
record Event(Event.Kind kind, long timeNs, List<Tap> taps) {
  enum Kind {
    FRAME,
    PLAYING,
    PAUSED,
    MUTED,
    SETTING
  }
}
