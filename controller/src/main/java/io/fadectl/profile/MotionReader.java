package io.fadectl.profile;

import io.fadectl.model.motion.NodeMotion;
import io.fadectl.model.motion.RandomWalk;
import io.fadectl.model.motion.Room;
import io.fadectl.model.motion.SpeedProfile;
import io.fadectl.model.motion.Track;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.tracks.TrackFiles;
import io.fadectl.text.YamlMapping;
import io.fadectl.text.YamlValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Reads where a node is and how it moves: its speed, position, waypoints or random walk. */
final class MotionReader {
  private static final double MAX_METRES_PER_SECOND = 10_000;
  private static final double MAX_METRES = 1e8;
  private static final int MAX_REPEATED_WAYPOINTS = 100_000;

  /** By what share a leg's speed may differ from the one given, since times are written rounded. */
  private static final double SPEED_TOLERANCE = 0.01;

  /** The limits of the time to cross a room, between which a tour has a sensible number of legs. */
  private static final double SHORTEST_CROSSING_S = 1;

  private static final long LONGEST_CROSSING_NS = Track.TOUR_NS / 6;

  private MotionReader() {}

  static NodeMotion read(
      YamlMapping entry, String name, ProfileSettings profile, TrackFiles files) {
    Optional<Double> speed = entry.find("speed").map(MotionReader::speed);
    Optional<Track> track =
        entry
            .find("walk")
            .map(walk -> walk(entry, walk, name, profile))
            .or(() -> track(entry, speed, profile, files));
    double walked = track.map(Track::metresPerSecond).orElse(0.0);
    boolean follows = profile.followsMotion() && walked > 0;
    SpeedProfile speeds =
        follows
            ? SpeedProfile.along(track.orElseThrow())
            : SpeedProfile.constant(speed.orElse(walked));
    if (Math.max(walked, speeds.greatestMetresPerSecond()) > 1.001 * MAX_METRES_PER_SECOND) {
      throw entry
          .require("waypoints")
          .error("the node would move faster than 10 km/s; give it more time");
    }
    return new NodeMotion(track, speeds);
  }

  static double speed(YamlValue value) {
    return value.quantity(Quantity.SPEED, 0, MAX_METRES_PER_SECOND);
  }

  static Room room(YamlValue value) {
    if (!value.isList() || value.items().size() != 2) {
      throw value.error("a room is [WIDTH, DEPTH], such as [20 m, 12 m]");
    }
    return new Room(
        value.items().get(0).quantity(Quantity.DISTANCE, 0.1, MAX_METRES),
        value.items().get(1).quantity(Quantity.DISTANCE, 0.1, MAX_METRES));
  }

  private static Optional<Track> track(
      YamlMapping entry, Optional<Double> speed, ProfileSettings profile, TrackFiles files) {
    List<Track.Waypoint> waypoints =
        entry
            .find("waypoints")
            .filter(TrackFiles::isNamedBy)
            .map(name -> fromFile(entry, name, profile, files))
            .orElseGet(() -> listed(entry, speed, profile));
    entry.find("repeat").ifPresent(count -> repeat(count, waypoints, speed, profile));
    return waypoints.isEmpty() ? Optional.empty() : Optional.of(new Track(waypoints));
  }

  /** A speed may stand beside a file only for the way back between its rounds. */
  private static List<Track.Waypoint> fromFile(
      YamlMapping entry, YamlValue name, ProfileSettings profile, TrackFiles files) {
    List<Track.Waypoint> waypoints = new ArrayList<>(files.waypoints(name));
    profile.requireMotion(name);
    Optional<YamlValue> clash =
        entry
            .find("position")
            .or(() -> entry.find("speed").filter(speed -> entry.find("repeat").isEmpty()));
    if (clash.isPresent()) {
      throw clash.get().error("the file decides where and how fast this node goes; remove this");
    }
    return waypoints;
  }

  private static List<Track.Waypoint> listed(
      YamlMapping entry, Optional<Double> speed, ProfileSettings profile) {
    List<Track.Waypoint> waypoints = new ArrayList<>();
    entry.find("position").ifPresent(start -> waypoints.add(new Track.Waypoint(0, point(start))));
    for (YamlValue item : entry.items("waypoints")) {
      Optional<YamlMapping> details =
          item.isList()
              ? Optional.empty()
              : Optional.of(item.mapping("at", "position", "speed", "pause"));
      Optional<YamlValue> ownSpeed = details.flatMap(mapping -> mapping.find("speed"));
      Optional<YamlValue> pause = details.flatMap(mapping -> mapping.find("pause"));
      ownSpeed.or(() -> pause).ifPresent(profile::requireMotion);
      Track.Point point = point(details.map(mapping -> mapping.require("position")).orElse(item));
      Optional<Long> atNs =
          details.flatMap(mapping -> mapping.find("at")).map(MotionReader::timeNs);
      if (waypoints.isEmpty()) {
        if (ownSpeed.isPresent()) {
          throw item.error("a speed is for the way to a waypoint, and the node starts at this one");
        }
        waypoints.add(new Track.Waypoint(atNs.orElse(0L), point));
      } else {
        Optional<Double> legSpeed = ownSpeed.map(MotionReader::speed).or(() -> speed);
        Track.Waypoint last = waypoints.get(waypoints.size() - 1);
        var next =
            new Track.Waypoint(atNs.orElseGet(() -> arrivalNs(item, last, point, legSpeed)), point);
        append(item, next, waypoints);
        if (profile.followsMotion() && atNs.isPresent() && legSpeed.isPresent()) {
          checkSpeed(item, last, next, legSpeed.get());
        }
      }
      if (pause.isPresent()) {
        long leavesNs = waypoints.get(waypoints.size() - 1).timeNs() + timeNs(pause.get());
        if (leavesNs > Profile.MAX_TIME_NS) {
          throw pause.get().error("this pause would end after 100,000 hours; shorten it");
        }
        append(item, new Track.Waypoint(leavesNs, point), waypoints);
      }
    }
    return waypoints;
  }

  /** Between two rounds the node goes straight back to its start, unless it is there already. */
  private static void repeat(
      YamlValue count,
      List<Track.Waypoint> waypoints,
      Optional<Double> speed,
      ProfileSettings profile) {
    profile.requireMotion(count);
    if (waypoints.stream().map(Track.Waypoint::point).distinct().count() < 2) {
      throw count.error("this repeats the node's waypoints, and it has none to go to");
    }
    if (!count.text().matches(".*\\d.*")) {
      throw count.error("give how often the node goes its way in all, such as 20");
    }
    long rounds = count.whole(1, Math.max(1, MAX_REPEATED_WAYPOINTS / waypoints.size()));
    List<Track.Waypoint> round = List.copyOf(waypoints);
    Track.Waypoint first = round.get(0);
    Track.Waypoint last = round.get(round.size() - 1);
    if (rounds > 1 && !last.point().equals(first.point()) && speed.orElse(0.0) == 0) {
      throw count.error(
          "the node has no speed at which to go back to its start; give it one, or end its"
              + " waypoints there");
    }
    long backNs =
        rounds == 1 || last.point().equals(first.point())
            ? last.timeNs()
            : arrivalNs(count, last, first.point(), speed);
    long roundNs = backNs - first.timeNs();
    if ((double) roundNs * rounds > Profile.MAX_TIME_NS - first.timeNs()) {
      throw count.error("the last round would end after 100,000 hours; repeat it less often");
    }
    for (long done = 1; done < rounds; done++) {
      for (Track.Waypoint each : round) {
        append(count, new Track.Waypoint(each.timeNs() + done * roundNs, each.point()), waypoints);
      }
    }
  }

  private static void append(YamlValue item, Track.Waypoint next, List<Track.Waypoint> waypoints) {
    Track.Waypoint last = waypoints.get(waypoints.size() - 1);
    if (next.timeNs() > last.timeNs()) {
      waypoints.add(next);
    } else if (!next.equals(last)) {
      throw item.error(
          "the node is at the waypoint before this one at "
              + Quantity.formatNs(last.timeNs())
              + "; give a later time");
    }
  }

  private static void checkSpeed(
      YamlValue item, Track.Waypoint from, Track.Waypoint to, double metresPerSecond) {
    double metres = from.point().distanceTo(to.point());
    double needed = 1e9 * metres / (to.timeNs() - from.timeNs());
    if (metres > 0 && Math.abs(needed - metresPerSecond) > SPEED_TOLERANCE * needed) {
      throw item.error(
          "to go %s from %s to %s takes %s, but the speed is given as %s; remove the time or the speed"
              .formatted(
                  Quantity.DISTANCE.format(metres, 4),
                  Quantity.formatNs(from.timeNs()),
                  Quantity.formatNs(to.timeNs()),
                  Quantity.SPEED.format(needed, 4),
                  Quantity.SPEED.format(metresPerSecond, 4)));
    }
  }

  private static long arrivalNs(
      YamlValue item, Track.Waypoint last, Track.Point next, Optional<Double> speed) {
    double metresPerSecond = speed.orElse(0.0);
    if (metresPerSecond == 0) {
      throw item.error("the node has no speed; give it one, or write {at: TIME, position: [X, Y]}");
    }
    double timeNs = Math.ceil(1e9 * last.point().distanceTo(next) / metresPerSecond);
    if (timeNs > Profile.MAX_TIME_NS - last.timeNs()) {
      throw item.error("the node would not get there within 100,000 hours; make it faster");
    }
    return last.timeNs() + (long) timeNs;
  }

  private static Track walk(
      YamlMapping entry, YamlValue value, String name, ProfileSettings profile) {
    profile.requireMotion(value);
    Room room =
        profile
            .room()
            .orElseThrow(
                () ->
                    value.error("a walk needs a room; add, say, 'room: [20 m, 12 m]' at the top"));
    if (value.isText()) {
      throw value.error("give the walk's speed, as in {speed: [0.5 m/s, 1.5 m/s], pause: 5 s}");
    }
    for (String key : List.of("speed", "waypoints", "repeat")) {
      if (entry.find(key).isPresent()) {
        throw entry
            .require(key)
            .error("the walk decides where and how fast this node goes; remove one of the two");
      }
    }
    YamlMapping mapping = value.mapping("speed", "pause", "height", "seed");
    List<Double> speeds = range(mapping.require("speed"), MotionReader::speed);
    List<Long> pausesNs =
        mapping
            .find("pause")
            .map(pause -> range(pause, v -> v.timeNs(0, LONGEST_CROSSING_NS)))
            .orElse(List.of(0L, 0L));
    double leastSpeed = 1e9 * room.diagonalMetres() / LONGEST_CROSSING_NS;
    double mostSpeed = Math.min(MAX_METRES_PER_SECOND, room.diagonalMetres() / SHORTEST_CROSSING_S);
    if (speeds.get(0) < leastSpeed || speeds.get(1) > mostSpeed) {
      throw mapping
          .require("speed")
          .error(
              "a walk must cross the room in between 1 s and 10 min; keep it between %s and %s"
                  .formatted(
                      Quantity.SPEED.format(leastSpeed, 3), Quantity.SPEED.format(mostSpeed, 3)));
    }
    Optional<Track.Point> start = entry.find("position").map(MotionReader::point);
    if (start.isPresent() && !room.holds(start.get())) {
      throw entry
          .require("position")
          .error("the walk would start outside the room, which begins at [0 m, 0 m]");
    }
    if (start.isPresent() && mapping.find("height").isPresent()) {
      throw mapping
          .require("height")
          .error("the node keeps the height of its position; remove this");
    }
    return new RandomWalk(room, speeds.get(0), speeds.get(1), pausesNs.get(0), pausesNs.get(1))
        .track(
            mapping.find("seed").map(v -> v.as(Profile::parseSeed)).orElse(profile.seed()),
            name,
            start,
            mapping.find("height").map(MotionReader::metres).orElse(0.0));
  }

  /** The two ends of [LEAST, MOST], or a single value twice. */
  private static <T extends Comparable<T>> List<T> range(
      YamlValue value, Function<YamlValue, T> reader) {
    List<T> ends =
        (value.isList() ? value.items() : List.of(value, value)).stream().map(reader).toList();
    if (ends.size() != 2 || ends.get(0).compareTo(ends.get(1)) > 0) {
      throw value.error("give one value, or a range as [LEAST, MOST]");
    }
    return ends;
  }

  private static Track.Point point(YamlValue value) {
    if (!value.isList() || value.items().size() < 2 || value.items().size() > 3) {
      throw value.error("a position is [X, Y] or [X, Y, Z], such as [2 m, 3.5 m]");
    }
    List<Double> axes = value.items().stream().map(MotionReader::metres).toList();
    return new Track.Point(axes.get(0), axes.get(1), axes.size() == 3 ? axes.get(2) : 0);
  }

  private static double metres(YamlValue value) {
    return value.quantity(Quantity.DISTANCE, -MAX_METRES, MAX_METRES);
  }

  private static long timeNs(YamlValue value) {
    return value.timeNs(0, Profile.MAX_TIME_NS);
  }
}
