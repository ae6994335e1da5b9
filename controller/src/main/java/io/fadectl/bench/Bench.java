package io.fadectl.bench;

import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Drivers;
import io.fadectl.device.PlaybackDevice;
import io.fadectl.device.SafeState;
import io.fadectl.device.TimedDevice;
import io.fadectl.sounder.Sounder;
import io.fadectl.source.Programme;
import io.fadectl.time.Times;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * The devices of a run. Whoever plays or checks a bench closes them.
 *
 * @param master the timed device whose clock the others are held against; if empty, the host's
 * @param maxSkewNs how far another device's clock may part from the master's in a clean run
 * @param safeState what the bench file asks for, if anything
 */
public record Bench(
    List<Station> stations,
    Optional<Station> master,
    long maxSkewNs,
    Optional<SafeState> safeState,
    Optional<Sounder> sounder) {
  public static final long DEFAULT_MAX_SKEW_NS = 10 * Times.MS;

  public Bench {
    stations = List.copyOf(stations);
  }

  /**
   * The stations, with the first timed device as the master. A lone device's sounder is the
   * bench's.
   */
  public static Bench of(List<Station> stations) {
    Optional<Station> timed =
        stations.stream().filter(s -> s.device() instanceof TimedDevice).findFirst();
    Optional<Sounder> own = stations.size() == 1 ? stations.get(0).sounder() : Optional.empty();
    return new Bench(stations, timed, DEFAULT_MAX_SKEW_NS, Optional.empty(), own);
  }

  /** One device that plays every link. */
  public static Bench of(DeviceUri uri, Programme programme, DeviceContext context) {
    return of(List.of(Station.playingAll(uri.toString(), Drivers.device(uri, context), programme)));
  }

  public Bench withMaxSkew(long skewNs) {
    return new Bench(stations, master, skewNs, safeState, sounder);
  }

  public Bench withStations(UnaryOperator<Station> change) {
    return new Bench(
        stations.stream().map(change).toList(), master.map(change), maxSkewNs, safeState, sounder);
  }

  /** Whether it is only the embedded emulator with its own sounder, and so needs no real time. */
  public boolean isSelfContained() {
    return stations.size() == 1
        && DeviceUri.parse(stations.get(0).address()).scheme().equals("sim")
        && sounder.filter(Sounder::timed).isPresent();
  }

  /** The first station that plays exported files, if any does. */
  public Optional<Station> playbackStation() {
    return stations.stream().filter(s -> s.device() instanceof PlaybackDevice).findFirst();
  }
}
