package io.fadectl.device;

/** Makes the devices of one URI scheme. It is found through {@link java.util.ServiceLoader}. */
public interface Driver {
  /** The scheme, in lower case. */
  String scheme();

  /** An example URI, for the list of drivers. */
  String example();

  /** A few words on what it drives. */
  String summary();

  /**
   * Checks the URI and makes a device, without touching any hardware.
   *
   * @throws io.fadectl.InputException if the URI is wrong
   */
  Device device(DeviceUri uri, DeviceContext context);
}
