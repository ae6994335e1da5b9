package io.fadectl.instruments;

import io.fadectl.device.DeviceUri;
import io.fadectl.device.Driver;
import io.fadectl.sim.Simulator;
import io.fadectl.transport.Endpoint;
import io.fadectl.transport.NettyEndpoint;
import java.util.OptionalInt;

/** The driver of one of the built-in instruments, each of which has a simulation. */
public abstract class Instrument implements Driver, Simulator {
  private final String example;
  private final String summary;

  /** The example URI begins with the scheme. */
  protected Instrument(String example, String summary) {
    this.example = example;
    this.summary = summary;
  }

  @Override
  public final String scheme() {
    return example.substring(0, example.indexOf(':'));
  }

  @Override
  public final String example() {
    return example;
  }

  @Override
  public final String summary() {
    return summary;
  }

  public static Endpoint tcp(DeviceUri uri, int defaultPort) {
    return NettyEndpoint.tcp(uri.address(OptionalInt.of(defaultPort)));
  }
}
