package io.fadectl.profile.tracks;

import io.fadectl.InputException;
import io.fadectl.model.motion.Track;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.text.TextFile;
import io.fadectl.text.YamlMapping;
import io.fadectl.text.YamlValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;

/** The files of waypoints that one profile names, each read once and known by its content. */
public final class TrackFiles {
  /** A later time is a date. As a channel time it would be over 100,000 hours. */
  private static final double LATEST_S = 3.6e8;

  private static final double MAX_METRES = 1e8;

  /** The fastest node goes this far in the microsecond to which times are rounded. */
  private static final double SAME_PLACE_M = 0.01;

  /** The file's clock reads zeroS at channel time 0. */
  private record Contents(
      String name, Map<String, List<TimedPosition>> nodes, double zeroS, boolean isGpx) {}

  private final Function<YamlValue, TextFile> finder;
  private final Optional<Origin> origin;
  private final Consumer<String> warnings;
  private final Map<String, Contents> files = new LinkedHashMap<>();

  /** The finder gives the file that a value names. */
  public TrackFiles(
      Function<YamlValue, TextFile> finder, Optional<Origin> origin, Consumer<String> warnings) {
    this.finder = finder;
    this.origin = origin;
    this.warnings = warnings;
  }

  /** Whether a node's "waypoints" is a file's name or {file: NAME, track: N}, and not a list. */
  public static boolean isNamedBy(YamlValue waypoints) {
    return !waypoints.isList() && !waypoints.isEmpty();
  }

  /** At least one waypoint, each later than the one before. */
  public List<Track.Waypoint> waypoints(YamlValue value) {
    Optional<YamlMapping> details =
        value.isText() ? Optional.empty() : Optional.of(value.mapping("file", "track"));
    YamlValue name = details.map(mapping -> mapping.require("file")).orElse(value);
    Contents file = files.get(name.text());
    if (file == null) {
      file = read(finder.apply(name));
      warnOfOwnBeginning(file, name);
      files.put(name.text(), file);
    }
    return waypoints(file, choose(file, value, details.flatMap(mapping -> mapping.find("track"))));
  }

  private Contents read(TextFile file) {
    boolean isGpx = GpxTracks.recognises(file);
    Map<String, List<TimedPosition>> nodes =
        isGpx
            ? GpxTracks.read(file, origin, warnings)
            : Ns2Movements.recognises(file)
                ? Ns2Movements.read(file)
                : PositionCsv.read(file, warnings);
    double firstS =
        nodes.values().stream()
            .mapToDouble(positions -> positions.get(0).timeS())
            .min()
            .orElseThrow(() -> new InputException(file.name() + ": it lists no positions"));
    return new Contents(file.name(), nodes, isGpx || firstS > LATEST_S ? firstS : 0, isGpx);
  }

  /**
   * Two files that were logged together lose their distance or their timing if each begins at 0.
   */
  private void warnOfOwnBeginning(Contents file, YamlValue name) {
    if (file.isGpx() && origin.isEmpty()) {
      files.values().stream()
          .filter(Contents::isGpx)
          .findFirst()
          .ifPresent(
              other ->
                  warnings.accept(
                      name.located(
                          "it begins at [0 m, 0 m], as %s does; to keep their distance, add 'origin: [LATITUDE, LONGITUDE]' at the top"
                              .formatted(other.name()))));
    }
    files.values().stream()
        .filter(other -> other.zeroS() > 0 && file.zeroS() > 0 && other.zeroS() != file.zeroS())
        .findFirst()
        .ifPresent(
            other ->
                warnings.accept(
                    name.located(
                        "it begins %s apart from %s, but each begins at time 0; to keep their timing, put both tracks in one file"
                            .formatted(
                                Quantity.TIME.format(1e9 * Math.abs(file.zeroS() - other.zeroS())),
                                other.name()))));
  }

  private static List<TimedPosition> choose(
      Contents file, YamlValue value, Optional<YamlValue> track) {
    String first = file.nodes().keySet().iterator().next();
    if (track.isEmpty() && file.nodes().size() > 1) {
      throw value.error(
          "%s has %s tracks; choose one, as in {file: NAME, track: %s}"
              .formatted(file.name(), file.nodes().size(), Words.printable(first)));
    }
    String chosen = track.map(YamlValue::text).orElse(first);
    List<TimedPosition> positions = file.nodes().get(chosen);
    if (positions == null) {
      throw track
          .orElse(value)
          .error(
              first.isEmpty()
                  ? file.name() + " has no column named node; remove this"
                  : Words.unknown("track", chosen, file.nodes().keySet()));
    }
    return positions;
  }

  private static List<Track.Waypoint> waypoints(Contents file, List<TimedPosition> positions) {
    List<Track.Waypoint> waypoints = new ArrayList<>();
    for (TimedPosition position : positions) {
      String place = file.name() + ":" + position.line();
      double timeS = position.timeS() - file.zeroS();
      Track.Point point = position.point();
      if (timeS < 0 || timeS > LATEST_S) {
        throw new InputException(
                "this time is %s; keep it within 100,000 hours of the start"
                    .formatted(Quantity.TIME.format(1e9 * timeS)))
            .at(place);
      }
      if (DoubleStream.of(point.x(), point.y(), point.z())
          .anyMatch(m -> Math.abs(m) > MAX_METRES)) {
        throw new InputException("this position is beyond 100,000 km; is it in metres?").at(place);
      }
      // A date as a double is good to a microsecond.
      var next = new Track.Waypoint(1000 * Math.round(1e6 * timeS), point);
      Track.Waypoint last = waypoints.isEmpty() ? null : waypoints.get(waypoints.size() - 1);
      if (last == null || next.timeNs() > last.timeNs()) {
        waypoints.add(next);
      } else if (next.timeNs() < last.timeNs() || point.distanceTo(last.point()) > SAME_PLACE_M) {
        throw new InputException(
                "the position before this one is at %s, and this at %s; times must rise, and a table of several nodes needs a column named node"
                    .formatted(Quantity.formatNs(last.timeNs()), Quantity.formatNs(next.timeNs())))
            .at(place);
      }
    }
    return waypoints;
  }
}
