package io.fadectl.instruments.sionna;

import io.fadectl.device.Device;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.instruments.Instrument;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.transport.NettyEndpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.OptionalInt;

/** The driver for sionna://. */
public final class Sionna extends Instrument {
  /** A tap with a longer delay, in samples, would be ignored. */
  public static final int DELAY_LINE_LENGTH = 256;

  /** The kit does not safely reject a longer request. */
  static final int MAX_REQUEST_BYTES = 131_070;

  /** For the messages of either end. */
  static final int MAX_MESSAGE_BYTES = 1 << 20;

  /** The channel server's own port. The kit's compose file publishes it as 5556. */
  static final int PORT = 5555;

  public Sionna() {
    super("sionna://HOST:5556", "NVIDIA's Sionna Research Kit");
  }

  static InetSocketAddress address(DeviceUri uri) throws IOException {
    return NettyEndpoint.resolve(uri.address(OptionalInt.of(PORT)));
  }

  @Override
  public Device device(DeviceUri uri, DeviceContext context) {
    return new SionnaDevice(uri, context);
  }

  @Override
  public Simulation simulate(DeviceUri uri, DeviceObserver observer) throws IOException {
    return new SimulatedSionna(uri, observer).start();
  }
}
