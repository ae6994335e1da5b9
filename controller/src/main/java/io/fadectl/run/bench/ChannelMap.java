package io.fadectl.run.bench;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Wiring;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.Route;
import io.fadectl.notation.Words;
import io.fadectl.time.Period;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What a bench file gives one device to play.
 *
 * @param links positions in the sequence
 * @param routes one for each link
 * @param period the device's own update period, if it is not the sequence's
 */
public record ChannelMap(
    String name,
    Optional<DeviceUri> uri,
    List<Integer> links,
    List<Route> routes,
    Optional<Period> period) {
  /** Every link, in order. */
  public static ChannelMap ofAll(FrameSequence sequence) {
    int count = sequence.links().size();
    return new ChannelMap(
        sequence.name(),
        Optional.empty(),
        IntStream.range(0, count).boxed().toList(),
        Route.inOrder(count),
        Optional.empty());
  }

  /**
   * The named device's map; without a name, that of the only device, or the only one of a scheme.
   */
  public static ChannelMap choose(List<ChannelMap> maps, Optional<String> name, String scheme) {
    List<String> names = maps.stream().map(ChannelMap::name).toList();
    if (name.isPresent()) {
      return maps.stream()
          .filter(map -> map.name().equals(name.get()))
          .findFirst()
          .orElseThrow(() -> new InputException(Words.unknown("device", name.get(), names)));
    }
    List<ChannelMap> likely =
        maps.size() == 1
            ? maps
            : maps.stream()
                .filter(map -> map.uri().filter(uri -> uri.scheme().equals(scheme)).isPresent())
                .toList();
    if (likely.size() != 1) {
      throw new InputException(
          Message.of(
              "the bench has several devices; name %s with %s",
              Words.either(names), Setting.DEVICE));
    }
    return likely.get(0);
  }

  /** The device's part of a sequence; the sequence itself if that is all of it. */
  public FrameSequence share(FrameSequence whole) {
    return BenchDevice.share(whole, links, period);
  }

  /** The base station that the device's URI names. */
  public Optional<String> baseStation() {
    return uri.flatMap(address -> address.option(Wiring.BASE_STATION, text -> text));
  }
}
