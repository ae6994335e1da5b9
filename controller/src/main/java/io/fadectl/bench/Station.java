package io.fadectl.bench;

import io.fadectl.device.Device;
import io.fadectl.fitting.Route;
import io.fadectl.sounder.Sounder;
import io.fadectl.source.Programme;
import io.fadectl.time.Period;
import io.fadectl.wire.WireDevice;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One device of a bench, with its share of the links.
 *
 * @param address the device's URI, for reports
 * @param links positions in the programme
 * @param routes one for each link
 * @param period the device's own update period, if it is not the programme's
 */
public record Station(
    String name,
    String address,
    Device device,
    List<Integer> links,
    List<Route> routes,
    Optional<Period> period) {

  /** A device that plays every link, in order. */
  public static Station playingAll(String address, Device device, Programme programme) {
    int count = programme.links().size();
    return new Station(
        address,
        address,
        device,
        IntStream.range(0, count).boxed().toList(),
        Route.inOrder(count),
        Optional.empty());
  }

  /** The sounder that a device of our own protocol may have. */
  Optional<Sounder> sounder() {
    return device instanceof WireDevice wire ? Optional.of(wire.sounder()) : Optional.empty();
  }

  /** The station's part of a programme; the programme itself if that is all of it. */
  public Programme share(Programme whole) {
    Period own = period.orElse(whole.times().period());
    boolean all =
        links.size() == whole.links().size()
            && IntStream.range(0, links.size()).allMatch(i -> links.get(i) == i);
    return all && own.equals(whole.times().period()) ? whole : whole.select(links, own);
  }
}
