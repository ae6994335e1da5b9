package io.fadectl.sim;

import io.fadectl.device.DeviceUri;
import java.io.IOException;

/** A driver that can also stand in for its device, for "fadectl sim --listen". */
public interface Simulator {
  /** A simulated device at work on threads of its own. */
  interface Simulation extends AutoCloseable {
    /** The URI by which a controller reaches it. */
    String uri();

    /** Ends any run in its safe state, and frees the address. */
    @Override
    void close();
  }

  /** Starts the device that a controller would reach through the URI. */
  Simulation simulate(DeviceUri uri, DeviceObserver observer) throws IOException;
}
