package io.fadectl.profile.tracks;

import io.fadectl.InputException;
import io.fadectl.model.motion.Track;
import io.fadectl.notation.Quantity;
import io.fadectl.text.YamlValue;
import java.util.List;
import java.util.Optional;

/**
 * The place on the Earth that is [0 m, 0 m] in a profile. From it, x points east and y north, in
 * the plane that touches the ellipsoid of WGS 84 there.
 *
 * @param elevationM that of z = 0, if heights count
 */
public record Origin(double latitudeDeg, double longitudeDeg, Optional<Double> elevationM) {
  private static final double EQUATORIAL_RADIUS_M = 6_378_137;
  private static final double FLATTENING = 1 / 298.257223563;
  private static final double ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING);

  /** Up to here, the plane shortens distances by at most 0.3%. */
  private static final double FARTHEST_M = 500e3;

  public static Origin read(YamlValue value) {
    if (!value.isList() || value.items().size() < 2 || value.items().size() > 3) {
      throw value.error(
          "give [LATITUDE, LONGITUDE] and perhaps an elevation, such as [50.669 deg, 4.615 deg]");
    }
    List<YamlValue> items = value.items();
    return new Origin(
        items.get(0).quantity(Quantity.ANGLE, -90, 90),
        items.get(1).quantity(Quantity.ANGLE, -180, 180),
        items.stream()
            .skip(2)
            .findFirst()
            .map(item -> item.quantity(Quantity.DISTANCE, -1e4, 1e5)));
  }

  /** The place's x and y, with the height given; an error if it is too far away. */
  Track.Point project(double placeLatitudeDeg, double placeLongitudeDeg, double heightM) {
    Track.Point own = fromCentre(latitudeDeg, 0);
    Track.Point place = fromCentre(placeLatitudeDeg, placeLongitudeDeg - longitudeDeg);
    if (own.distanceTo(place) > FARTHEST_M) {
      throw new InputException(
          "this point is %s from the origin, and the limit is %s; are latitude and longitude swapped?"
              .formatted(
                  Quantity.DISTANCE.format(own.distanceTo(place), 4),
                  Quantity.DISTANCE.format(FARTHEST_M)));
    }
    double latitude = Math.toRadians(latitudeDeg);
    double northM =
        (place.z() - own.z()) * StrictMath.cos(latitude)
            - (place.x() - own.x()) * StrictMath.sin(latitude);
    return new Track.Point(place.y(), northM, heightM);
  }

  /** From the Earth's centre: z points to the north pole, and x to the origin's meridian. */
  private static Track.Point fromCentre(double latitudeDeg, double eastDeg) {
    double sine = StrictMath.sin(Math.toRadians(latitudeDeg));
    double normalM = EQUATORIAL_RADIUS_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * sine * sine);
    double fromAxisM = normalM * StrictMath.cos(Math.toRadians(latitudeDeg));
    return new Track.Point(
        fromAxisM * StrictMath.cos(Math.toRadians(eastDeg)),
        fromAxisM * StrictMath.sin(Math.toRadians(eastDeg)),
        normalM * (1 - ECCENTRICITY_SQUARED) * sine);
  }
}
