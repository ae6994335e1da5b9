package io.fadectl.run.serve;

import io.fadectl.InputException;
import io.fadectl.run.bench.BenchDevice;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What one client's cases in a row must have in common, since the cables and files stay. */
final class CaseSequence {
  /** A device's channel. */
  private record Place(String device, int channel) {
    @Override
    public String toString() {
      return "channel " + channel + " of " + device;
    }
  }

  private Map<String, Place> lastPlaces = Map.of();

  /**
   * The profile and seed that a playback device's files were taken for. They outlast the clients.
   */
  private Optional<String> exported = Optional.empty();

  /** Whether the last case has used a channel that this one does not, which may still be held. */
  boolean leavesChannelsOut(Case next) {
    return !new HashSet<>(places(next).values()).containsAll(lastPlaces.values());
  }

  /**
   * Warns of links that have moved to another cable.
   *
   * @throws InputException if a playback device's files cannot be this case's too
   */
  void check(Case next) {
    Optional<BenchDevice> playsFiles = next.bench().playbackDevice();
    if (playsFiles.isPresent()
        && exported.filter(earlier -> !earlier.equals(next.channel())).isPresent()) {
      throw new InputException(
          "%s plays the files that its URI names, which an earlier case took for %s; they cannot also be %s, so start a server for each emulation"
              .formatted(playsFiles.get().name(), exported.orElseThrow(), next.channel()));
    }
    places(next).entrySet().stream()
        .filter(
            link ->
                !lastPlaces.getOrDefault(link.getKey(), link.getValue()).equals(link.getValue()))
        .findFirst()
        .ifPresent(
            link ->
                next.warn(
                    "link %s is on %s, and was on %s in the last case; a bench file keeps each link on its cable"
                        .formatted(link.getKey(), link.getValue(), lastPlaces.get(link.getKey()))));
  }

  /** Takes note of a case that has been loaded. */
  void add(Case loaded) {
    lastPlaces = places(loaded);
    loaded.bench().playbackDevice().ifPresent(any -> exported = Optional.of(loaded.channel()));
  }

  void clientChanged() {
    lastPlaces = Map.of();
  }

  private static Map<String, Place> places(Case of) {
    List<String> names = of.linkNames();
    Map<String, Place> places = new LinkedHashMap<>();
    for (BenchDevice device : of.bench().devices()) {
      for (int i = 0; i < device.links().size(); i++) {
        places.put(
            names.get(device.links().get(i)),
            new Place(device.name(), device.routes().get(i).channel()));
      }
    }
    return places;
  }
}
