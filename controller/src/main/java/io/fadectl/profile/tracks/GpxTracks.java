package io.fadectl.profile.tracks;

import io.fadectl.InputException;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.text.TextFile;
import io.fadectl.text.Timestamps;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Reads the tracks of a GPX file. A track's segments are joined, and routes are left out. */
final class GpxTracks {
  /** A receiver that stands still reports heights that differ by less. */
  private static final double HEIGHT_NOISE_M = 30;

  private final XMLStreamReader xml;
  private final boolean heightsCount;
  private final DoubleSummaryStatistics elevationsM = new DoubleSummaryStatistics();
  private @Nullable Origin origin;
  private int pointsWithoutFix;

  private GpxTracks(XMLStreamReader xml, Optional<Origin> given) {
    this.xml = xml;
    origin = given.orElse(null);
    heightsCount = given.flatMap(Origin::elevationM).isPresent();
  }

  static boolean recognises(TextFile file) {
    return file.text().stripLeading().startsWith("<");
  }

  /**
   * The positions of each track, by its number from 1. Without an origin, the first point is it.
   */
  static Map<String, List<TimedPosition>> read(
      TextFile file, Optional<Origin> origin, Consumer<String> warnings) {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    try {
      var reader =
          new GpxTracks(
              factory.createXMLStreamReader(
                  new StringReader(
                      file.text().stripTrailing().replaceFirst("^\\s*<\\?xml[^>\\n]*>", ""))),
              origin);
      Map<String, List<TimedPosition>> tracks = reader.tracks(file.name());
      if (reader.pointsWithoutFix > 0) {
        warnings.accept(
            "%s: it is read without %s that had no fix"
                .formatted(file.name(), Words.count(reader.pointsWithoutFix, "point")));
      }
      double spanM = reader.elevationsM.getMax() - reader.elevationsM.getMin();
      if (!reader.heightsCount && spanM > HEIGHT_NOISE_M) {
        warnings.accept(
            "%s: its elevations span %s m, and are left out; to use them, give 'origin' an elevation"
                .formatted(file.name(), Math.round(spanM)));
      }
      return tracks;
    } catch (XMLStreamException e) {
      String cause = String.valueOf(e.getMessage()).replaceFirst("(?s).*?Message: ", "");
      throw new InputException("not valid XML: " + Words.printable(cause), e)
          .at(file.name() + (e.getLocation() == null ? "" : ":" + e.getLocation().getLineNumber()));
    }
  }

  private Map<String, List<TimedPosition>> tracks(String file) throws XMLStreamException {
    Map<String, List<TimedPosition>> tracks = new LinkedHashMap<>();
    int number = 0;
    while (xml.hasNext()) {
      xml.next();
      if (isStart("trk")) {
        number++;
      } else if (isStart("trkpt")) {
        int line = xml.getLocation().getLineNumber();
        try {
          String track = String.valueOf(number);
          point(line)
              .ifPresentOrElse(
                  point -> tracks.computeIfAbsent(track, key -> new ArrayList<>()).add(point),
                  () -> pointsWithoutFix++);
        } catch (InputException e) {
          throw e.at(file + ":" + line);
        }
      }
    }
    if (tracks.isEmpty()) {
      throw new InputException(
          file
              + ": it has no <trkpt> with a fix; a route has no times, so save a recorded track as"
              + " GPX");
    }
    return tracks;
  }

  /** Empty if the receiver had no fix. */
  private Optional<TimedPosition> point(int line) throws XMLStreamException {
    double latitudeDeg = degrees("lat", 90);
    double longitudeDeg = degrees("lon", 180);
    Map<String, String> details = details();
    if ("none".equals(details.get("fix"))) {
      return Optional.empty();
    }
    String time = details.getOrDefault("time", "");
    double timeS = Timestamps.seconds(time);
    if (Double.isNaN(timeS)) {
      throw new InputException(
          time.isEmpty()
              ? "this point has no <time>; save the track with its times"
              : Words.quote(time) + " is not a time in ISO 8601");
    }
    Optional<Double> elevationM =
        Optional.ofNullable(details.get("ele"))
            .filter(text -> !text.isEmpty())
            .map(text -> Numbers.parse(text, -1e6, 1e6));
    elevationM.ifPresent(elevationsM::accept);
    if (origin == null) {
      origin = new Origin(latitudeDeg, longitudeDeg, Optional.empty());
    }
    if (heightsCount && elevationM.isEmpty()) {
      throw new InputException("this point has no <ele>; remove the elevation from 'origin'");
    }
    double heightM = origin.elevationM().map(zeroM -> elevationM.orElseThrow() - zeroM).orElse(0.0);
    return Optional.of(
        new TimedPosition(timeS, origin.project(latitudeDeg, longitudeDeg, heightM), line));
  }

  /** The point's own time, elevation and fix. An extension may have elements of the same names. */
  private Map<String, String> details() throws XMLStreamException {
    Map<String, String> details = new HashMap<>();
    for (int depth = 1; depth > 0; ) {
      xml.next();
      if (depth == 1 && (isStart("time") || isStart("ele") || isStart("fix"))) {
        details.put(xml.getLocalName(), xml.getElementText().strip());
      } else if (xml.isStartElement()) {
        depth++;
      } else if (xml.isEndElement()) {
        depth--;
      }
    }
    return details;
  }

  private double degrees(String attribute, double most) {
    String text = xml.getAttributeValue(null, attribute);
    if (text == null) {
      throw new InputException("this point has no " + attribute);
    }
    return Numbers.parse(text, -most, most);
  }

  private boolean isStart(String element) {
    return xml.isStartElement() && xml.getLocalName().equals(element);
  }
}
