package io.fadectl.iq.ports;

import io.fadectl.device.DeviceUri;
import io.fadectl.notation.Words;
import io.fadectl.transport.NettyEndpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.OptionalInt;

/**
 * Samples by ZeroMQ's REQ and REP, as srsRAN and GNU Radio exchange them: the receiver asks, and
 * the reply is any number of complex64 samples. A request of four bytes limits that number.
 */
public record ZeroMqPort(String address) implements SamplePort {
  static final int SAMPLE_BYTES = 2 * Float.BYTES;

  private static final String SCHEME = "tcp://";

  /** Without a host it is loopback, and * is every interface. */
  static ZeroMqPort parse(String text) {
    DeviceUri uri = DeviceUri.parse(text.replace("://*:", "://0.0.0.0:"));
    if (!uri.scheme().equals("tcp")) {
      throw uri.error("samples come and go by a file's name, or by tcp://HOST:PORT for ZeroMQ");
    }
    uri.allowOnly(List.of());
    try {
      return of(NettyEndpoint.resolve(uri.address(OptionalInt.empty())));
    } catch (IOException e) {
      throw uri.error(Words.reason(e));
    }
  }

  static ZeroMqPort of(InetSocketAddress resolved) {
    return new ZeroMqPort(SCHEME + NettyEndpoint.describe(resolved));
  }

  @Override
  public String toString() {
    return address;
  }

  /** Whether it leaves the choice of the port to the system. */
  public boolean isAnyFreePort() {
    return address.endsWith(":0");
  }

  /** A port that is bound on every interface is also that port on loopback. */
  @Override
  public boolean sharesSamplesWith(SamplePort other, boolean sameWay) {
    return other instanceof ZeroMqPort socket
        && !isAnyFreePort()
        && onLoopback().equals(socket.onLoopback());
  }

  private String onLoopback() {
    return address.replace("//0.0.0.0:", "//127.0.0.1:");
  }

  /** The host is a number, so nothing is looked up. */
  InetSocketAddress socketAddress() throws IOException {
    int colon = address.lastIndexOf(':');
    return new InetSocketAddress(
        InetAddress.getByName(address.substring(SCHEME.length(), colon)),
        Integer.parseInt(address.substring(colon + 1)));
  }
}
