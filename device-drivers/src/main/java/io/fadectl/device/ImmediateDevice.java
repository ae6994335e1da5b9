package io.fadectl.device;

/** A device that applies a frame when it arrives. */
public non-sealed interface ImmediateDevice extends Device {
  /** Sends a frame, which it does not keep. If the device {@link #confirms}, waits for that. */
  void apply(float[] frame) throws DeviceException;

  /** Whether a return from {@link #apply} means that the device has acknowledged the frame. */
  boolean confirms();
}
