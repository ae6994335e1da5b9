package io.fadectl.web;

import io.fadectl.InputException;
import io.fadectl.device.DeviceUri;
import io.fadectl.notation.Words;
import io.fadectl.transport.NettyEndpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.OptionalInt;
import java.util.regex.Pattern;

/** Reads the address that a server is to listen on. */
public final class ListenAddress {
  private static final Pattern LOOPBACK_HOST =
      Pattern.compile("(localhost|127(\\.\\d{1,3}){3}|\\[(::1|0:0:0:0:0:0:0:1)])(:\\d{1,5})?");

  private ListenAddress() {}

  /** HOST:PORT, or a port of loopback. */
  public static InetSocketAddress resolve(String address) {
    if (!address.matches("((\\[[\\p{XDigit}:.]+]|[\\w.-]*):)?\\d+")) {
      throw new InputException(
          Words.quote(address) + " is not HOST:PORT; write, say, 127.0.0.1:8080");
    }
    try {
      return NettyEndpoint.resolve(
          DeviceUri.parse("http://" + (address.contains(":") ? "" : ":") + address)
              .address(OptionalInt.empty()));
    } catch (IOException e) {
      throw new InputException(Words.quote(address) + ": " + Words.reason(e), e);
    }
  }

  /** Whether a Host header, in lower case, does. */
  public static boolean namesLoopback(String host) {
    return LOOPBACK_HOST.matcher(host).matches();
  }
}
