package io.fadectl.schedule;

import io.fadectl.device.Device;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.TimedDevice;
import io.fadectl.text.Words;

/** The three kinds of device. */
public enum Kind {
  TIMED,
  IMMEDIATE,
  PLAYBACK;

  public static Kind of(Device device) {
    if (device instanceof TimedDevice) {
      return TIMED;
    }
    return device instanceof ImmediateDevice ? IMMEDIATE : PLAYBACK;
  }

  @Override
  public String toString() {
    return Words.label(this);
  }
}
