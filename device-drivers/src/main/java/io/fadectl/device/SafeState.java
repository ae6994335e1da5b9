package io.fadectl.device;

/** What the RF paths do when no run drives them. */
public enum SafeState {
  /** As little signal as the device can pass. */
  MUTE,
  /** The last applied frame stays. */
  HOLD
}
