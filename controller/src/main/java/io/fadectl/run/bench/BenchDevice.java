package io.fadectl.run.bench;

import io.fadectl.device.Device;
import io.fadectl.device.DeviceUri;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.Route;
import io.fadectl.sounder.Sounder;
import io.fadectl.time.Period;
import io.fadectl.wire.WireDevice;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One device of a bench, with its share of the links.
 *
 * @param address the device's URI, for reports
 * @param links positions in the sequence
 * @param routes one for each link
 * @param period the device's own update period, if it is not the sequence's
 * @param uri from which the device was made; empty if it was made in code, and so needs no lock
 */
public record BenchDevice(
    String name,
    String address,
    Device device,
    List<Integer> links,
    List<Route> routes,
    Optional<Period> period,
    Optional<DeviceUri> uri) {
  public BenchDevice(
      String name,
      String address,
      Device device,
      List<Integer> links,
      List<Route> routes,
      Optional<Period> period) {
    this(name, address, device, links, routes, period, Optional.empty());
  }

  /** A device that plays every link, in order. */
  public static BenchDevice playingAll(String address, Device device, FrameSequence sequence) {
    ChannelMap all = ChannelMap.ofAll(sequence);
    return new BenchDevice(address, address, device, all.links(), all.routes(), all.period());
  }

  /** Whether it is the simulated emulator within this process. */
  public boolean isEmbedded() {
    return address.regionMatches(true, 0, "sim:", 0, 4);
  }

  /** With another instance of the same device. */
  public BenchDevice with(Device same) {
    return new BenchDevice(name, address, same, links, routes, period, uri);
  }

  BenchDevice playing(List<Integer> otherLinks, List<Route> otherRoutes) {
    return new BenchDevice(name, address, device, otherLinks, otherRoutes, period, uri);
  }

  BenchDevice madeFrom(DeviceUri source) {
    return new BenchDevice(name, address, device, links, routes, period, Optional.of(source));
  }

  /** The sounder that a device of our own protocol may have. */
  Optional<Sounder> sounder() {
    return device instanceof WireDevice wire ? Optional.of(wire.sounder()) : Optional.empty();
  }

  /** The device's part of a sequence; the sequence itself if that is all of it. */
  public FrameSequence share(FrameSequence whole) {
    return share(whole, links, period);
  }

  static FrameSequence share(FrameSequence whole, List<Integer> links, Optional<Period> period) {
    Period own = period.orElse(whole.times().period());
    boolean all =
        links.size() == whole.links().size()
            && IntStream.range(0, links.size()).allMatch(i -> links.get(i) == i);
    return all && own.equals(whole.times().period()) ? whole : whole.select(links, own);
  }
}
