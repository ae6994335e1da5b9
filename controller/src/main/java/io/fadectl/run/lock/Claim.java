package io.fadectl.run.lock;

import static java.util.stream.Collectors.toSet;

import io.fadectl.InputException;
import io.fadectl.device.DeviceUri;
import io.fadectl.notation.Words;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A device, or some of its channels, that a job needs for itself.
 *
 * @param device as the job's user knows it
 * @param places each address or port under which any job may know the device
 * @param channels empty for the whole device
 */
public record Claim(String device, Set<String> places, Set<String> channels) {
  /** One box answers Telnet and HTTP on these. */
  private static final Set<Integer> PORTS_OF_ONE_UNIT = Set.of(23, 80);

  /**
   * For each device that another job could reach too. It looks the hosts' names up.
   *
   * @throws InputException if two of the bench's devices are one
   */
  public static List<Claim> of(Bench bench) {
    List<Claim> claims =
        bench.devices().stream()
            .flatMap(
                device ->
                    device
                        .uri()
                        .map(uri -> new Claim(device.name(), places(uri), channels(device)))
                        .stream())
            .filter(claim -> !claim.places().isEmpty())
            .toList();
    for (int i = 0; i < claims.size(); i++) {
      for (Claim earlier : claims.subList(0, i)) {
        if (earlier.overlaps(claims.get(i))) {
          throw new InputException(
              "the bench's devices %s and %s are one unit, and would set the same channels; list it once, or give each channels of its own"
                  .formatted(earlier.device, claims.get(i).device));
        }
      }
    }
    return claims;
  }

  /** The whole device. A driver must have read the URI. */
  public static Claim of(String name, DeviceUri uri) {
    return new Claim(name, places(uri), Set.of());
  }

  /** A folder that exists, and that only one job may write to. */
  public static Claim of(Path folder) {
    return new Claim(folder.toString(), Set.of(realPath(folder.toString())), Set.of());
  }

  boolean overlaps(Claim other) {
    return !Collections.disjoint(places, other.places)
        && (channels.isEmpty()
            || other.channels.isEmpty()
            || !Collections.disjoint(channels, other.channels));
  }

  private static Set<String> channels(BenchDevice device) {
    return device.routes().stream()
        .flatMap(route -> device.device().separateChannel(route.channel()).stream())
        .collect(toSet());
  }

  private static Set<String> places(DeviceUri uri) {
    if (!uri.path().isEmpty()) {
      return Set.of(realPath(uri.path()));
    }
    return uri.usedAddress()
        .filter(address -> address.getPort() != 0)
        .map(Claim::places)
        .orElse(Set.of());
  }

  private static Set<String> places(InetSocketAddress address) {
    String port = PORTS_OF_ONE_UNIT.contains(address.getPort()) ? "" : ":" + address.getPort();
    try {
      return Stream.of(InetAddress.getAllByName(address.getHostString()))
          .map(host -> name(host) + port)
          .collect(toSet());
    } catch (UnknownHostException unknown) {
      return Set.of(Words.lower(address.getHostString()) + port);
    }
  }

  /**
   * A server on this host may answer at any of its addresses. Other loopback ones are their own.
   */
  private static String name(InetAddress host) {
    try {
      return host.isAnyLocalAddress() || NetworkInterface.getByInetAddress(host) != null
          ? "localhost"
          : host.getHostAddress();
    } catch (SocketException unknown) {
      return host.getHostAddress();
    }
  }

  /** Through links such as those in /dev/serial/by-id. Windows ignores the case of "COM3". */
  private static String realPath(String path) {
    try {
      return Path.of(path).toRealPath().toString();
    } catch (IOException | InvalidPathException absent) {
      return File.separatorChar == '\\' ? Words.lower(path) : path;
    }
  }
}
