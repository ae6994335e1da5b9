package io.fadectl.model.motion;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Where a node is at any time. It goes straight from each waypoint to the next, and stands still
 * before the first and after the last, unless the track is a tour. Immutable.
 */
public final class Track {
  /** A tour begins anew after this time, an hour. That makes any instant quick to compute. */
  public static final long TOUR_NS = 3_600_000_000_000L;

  static final Point ORIGIN = new Point(0, 0, 0);

  static final Track AT_ORIGIN = new Track(List.of(new Waypoint(0, ORIGIN)));

  /** A place, in metres. */
  public record Point(double x, double y, double z) {
    public double distanceTo(Point other) {
      Point apart = minus(other);
      return Math.sqrt(apart.dot(apart));
    }

    Point minus(Point other) {
      return new Point(x - other.x, y - other.y, z - other.z);
    }

    double dot(Point other) {
      return x * other.x + y * other.y + z * other.z;
    }

    /** The place that is a share of the way to the other. */
    public Point towards(Point other, double share) {
      return new Point(
          x + share * (other.x - x), y + share * (other.y - y), z + share * (other.z - z));
    }
  }

  /** A place, and the channel time of being there. */
  public record Waypoint(long timeNs, Point point) {}

  /**
   * A time in which the node goes straight from one place to another, or waits.
   *
   * @param metresBefore the way travelled before it
   */
  record Leg(long startNs, long endNs, Point from, Point to, double metresBefore, double metres) {
    boolean holds(long timeNs) {
      return startNs <= timeNs && timeNs < endNs;
    }

    Point at(long timeNs) {
      return from.towards(to, share(timeNs));
    }

    double travelledMetres(long timeNs) {
      return metresBefore + share(timeNs) * metres;
    }

    /** In metres per nanosecond. */
    Point velocity() {
      return ORIGIN.towards(to.minus(from), 1.0 / (endNs - startNs));
    }

    private double share(long timeNs) {
      return (double) (timeNs - startNs) / (endNs - startNs);
    }
  }

  private final boolean repeats;
  private final long[] timesNs;
  private final Point[] points;
  private final double[] travelledMetres;

  /** There is at least one waypoint, and each is later than the one before. */
  public Track(List<Waypoint> waypoints) {
    this(waypoints, false);
  }

  private Track(List<Waypoint> waypoints, boolean repeats) {
    this.repeats = repeats;
    timesNs = waypoints.stream().mapToLong(Waypoint::timeNs).toArray();
    points = waypoints.stream().map(Waypoint::point).toArray(Point[]::new);
    travelledMetres = new double[points.length];
    for (int i = 1; i < points.length; i++) {
      travelledMetres[i] = travelledMetres[i - 1] + points[i].distanceTo(points[i - 1]);
    }
  }

  /** A track that repeats. It begins at time 0, and is back there before {@link #TOUR_NS}. */
  static Track tour(List<Waypoint> waypoints) {
    return new Track(waypoints, true);
  }

  public boolean repeats() {
    return repeats;
  }

  /** When the node comes to stand for good: 0 if it never moves. A tour has no such time. */
  public long arrivalNs() {
    int last = points.length - 1;
    while (last > 0 && points[last].equals(points[last - 1])) {
      last--;
    }
    return last == 0 ? 0 : timesNs[last];
  }

  public boolean isStill() {
    return travelledMetres[points.length - 1] == 0;
  }

  /** The mean speed over the legs on which the node moves. */
  public double metresPerSecond() {
    long movingNs = 0;
    for (int i = 1; i < points.length; i++) {
      movingNs += points[i].equals(points[i - 1]) ? 0 : timesNs[i] - timesNs[i - 1];
    }
    return movingNs == 0 ? 0 : 1e9 * travelledMetres[points.length - 1] / movingNs;
  }

  public Point at(long timeNs) {
    return legAt(timeNs).at(timeNs);
  }

  /** The times in [fromNs, toNs] at which the node reaches a waypoint, in order. */
  public LongStream waypointTimesNs(long fromNs, long toNs) {
    return LongStream.rangeClosed(tours(fromNs), tours(toNs))
        .flatMap(tour -> LongStream.of(timesNs).map(timeNs -> timeNs + tour * TOUR_NS))
        .filter(timeNs -> fromNs <= timeNs && timeNs <= toNs);
  }

  List<SpeedProfile.Change> speedChanges() {
    return LongStream.of(timesNs)
        .mapToObj(this::legAt)
        .map(
            leg ->
                new SpeedProfile.Change(
                    leg.startNs(),
                    1e9 * leg.from().distanceTo(leg.to()) / (leg.endNs() - leg.startNs()),
                    0))
        .toList();
  }

  Leg legAt(long timeNs) {
    long tours = tours(timeNs);
    long shiftNs = tours * TOUR_NS;
    int from = waypointBefore(timeNs - shiftNs);
    if (from < 0) {
      return new Leg(0, timesNs[0], points[0], points[0], 0, 0);
    }
    int last = points.length - 1;
    int to = Math.min(from + 1, last);
    long lastEndNs = repeats ? shiftNs + TOUR_NS : Long.MAX_VALUE;
    return new Leg(
        shiftNs + timesNs[from],
        from < last ? shiftNs + timesNs[to] : lastEndNs,
        points[from],
        points[to],
        travelledMetres[from] + tours * travelledMetres[last],
        travelledMetres[to] - travelledMetres[from]);
  }

  /**
   * The least distance between two nodes, ever. Between a tour and a track that is none, it is the
   * distance between the boxes that hold them, which is never more.
   */
  double closestMetres(Track other) {
    if (repeats != other.repeats && !isStill() && !other.isStill()) {
      return new Point(gap(other, Point::x), gap(other, Point::y), gap(other, Point::z))
          .distanceTo(ORIGIN);
    }
    long[] turnsNs =
        LongStream.concat(LongStream.of(timesNs), LongStream.of(other.timesNs)).sorted().toArray();

    double closest = Double.POSITIVE_INFINITY;
    Leg own = legAt(turnsNs[0]);
    Leg others = other.legAt(turnsNs[0]);
    Point to = own.at(turnsNs[0]).minus(others.at(turnsNs[0]));
    for (int i = 1; i < turnsNs.length; i++) {
      own = own.holds(turnsNs[i]) ? own : legAt(turnsNs[i]);
      others = others.holds(turnsNs[i]) ? others : other.legAt(turnsNs[i]);
      Point from = to;
      to = own.at(turnsNs[i]).minus(others.at(turnsNs[i]));
      Point way = to.minus(from);
      double share = way.dot(way) == 0 ? 0 : -from.dot(way) / way.dot(way);
      closest =
          Math.min(closest, from.towards(to, Math.max(0, Math.min(1, share))).distanceTo(ORIGIN));
    }
    return closest;
  }

  /** How far apart two tracks stay along one axis. */
  private double gap(Track other, ToDoubleFunction<Point> axis) {
    DoubleSummaryStatistics own = Stream.of(points).mapToDouble(axis).summaryStatistics();
    DoubleSummaryStatistics others = Stream.of(other.points).mapToDouble(axis).summaryStatistics();
    return Math.max(0, Math.max(own.getMin() - others.getMax(), others.getMin() - own.getMax()));
  }

  private long tours(long timeNs) {
    return repeats ? timeNs / TOUR_NS : 0;
  }

  /** The last waypoint at or before a time of the first tour, or -1. */
  private int waypointBefore(long timeNs) {
    int found = Arrays.binarySearch(timesNs, timeNs);
    return found >= 0 ? found : -found - 2;
  }
}
