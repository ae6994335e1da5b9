package io.fadectl.formats.measurements;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.notation.Words;
import io.fadectl.text.Json;
import io.fadectl.text.table.Heading;
import io.fadectl.text.table.LeftOutColumn;
import io.fadectl.text.table.MeasuredTable;
import io.fadectl.text.table.RowTimes;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.LongToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A measurement's values as its file has them, arranged as [rows, links, columns] with a row for
 * each time. {@link MeasurementFile} reads one. Any thread may use it.
 *
 * @param path the file that has the values
 * @param columnAxis tone or tap, if the file or the user says which
 * @param intervalS between rows, if the file says; gaps do not count
 * @param metadata SigMF's, or the keys of a sounding's sidecar that are known; else empty
 * @param reading how the file was understood, in phrases for the user
 */
public record MeasuredArray(
    Path path,
    List<Series> series,
    int columns,
    boolean isComplex,
    Optional<ArrayAxis> columnAxis,
    OptionalDouble intervalS,
    JsonNode metadata,
    List<String> reading) {

  private static final String TONES_KEY = "tones_hz";

  /** One part of each of a link's values. */
  public interface Part {
    double at(long row, int column);
  }

  /**
   * One link. In a log of packets, links may differ in length.
   *
   * @param heading the name of its column or variable, which may give its unit
   * @param timeS of each row, if the file says; NaN where it is missing
   * @param leftOut the columns that might have divided it into several links
   */
  public record Series(
      String name,
      String heading,
      long rows,
      Part real,
      Part imaginary,
      Optional<LongToDoubleFunction> timeS,
      List<LeftOutColumn> leftOut) {
    Series(String name, String heading, long rows, Part real, Part imaginary) {
      this(name, heading, rows, real, imaginary, Optional.empty(), List.of());
    }

    Series named(String other) {
      return new Series(other, heading, rows, real, imaginary, timeS, leftOut);
    }

    Series at(LongToDoubleFunction rowTimeS) {
      return new Series(name, heading, rows, real, imaginary, Optional.of(rowTimeS), leftOut);
    }

    /** Only some of its rows. */
    Series only(int[] kept) {
      return new Series(
          name,
          heading,
          kept.length,
          (row, at) -> real.at(kept[(int) row], at),
          (row, at) -> imaginary.at(kept[(int) row], at),
          timeS.map(time -> row -> time.applyAsDouble(kept[(int) row])),
          leftOut.stream().map(column -> column.only(kept)).toList());
    }

    Optional<RowTimes> times() {
      return timeS.flatMap(
          time -> RowTimes.of(LongStream.range(0, rows).mapToDouble(time).toArray()));
    }
  }

  /** An array without metadata, whose time step is that of its links' own times. */
  MeasuredArray(
      Path path,
      List<Series> series,
      int columns,
      boolean isComplex,
      Optional<ArrayAxis> columnAxis,
      String reading) {
    this(
        path,
        series,
        columns,
        isComplex,
        columnAxis,
        intervalS(series),
        Json.object(),
        List.of(reading));
  }

  /** How many rows every link has. */
  public long rows() {
    return series.stream().mapToLong(Series::rows).min().orElse(0);
  }

  public int links() {
    return series.size();
  }

  public double real(long row, int link, int column) {
    return series.get(link).real().at(row, column);
  }

  public double imaginary(long row, int link, int column) {
    return series.get(link).imaginary().at(row, column);
  }

  /** Of the columns; none if the file does not say. */
  public double[] frequenciesHz() {
    return metadata
        .path(metadata.has(TONES_KEY) ? TONES_KEY : "frequencies_hz")
        .valueStream()
        .mapToDouble(JsonNode::asDouble)
        .toArray();
  }

  /** For a file that is no sounding. The heading gives the unit; without one, nothing changes. */
  MeasuredArray withFrequencies(Heading heading, double[] values) {
    Optional<Double> hertzPerUnit = heading.hertzPerUnit();
    if (hertzPerUnit.isEmpty() || values.length != columns) {
      return this;
    }
    ObjectNode json = Json.object();
    DoubleStream.of(values)
        .map(value -> value * hertzPerUnit.get())
        .forEach(json.putArray(TONES_KEY)::add);
    return withMetadata(json);
  }

  /** Names the links, if there is a name for each. */
  MeasuredArray withNames(List<String> names) {
    List<Series> named =
        names.size() == links()
            ? IntStream.range(0, links()).mapToObj(i -> series.get(i).named(names.get(i))).toList()
            : series;
    return new MeasuredArray(
        path, named, columns, isComplex, columnAxis, intervalS, metadata, reading);
  }

  public MeasuredArray withColumnAxis(ArrayAxis axis) {
    List<String> phrases =
        reading.stream()
            .map(
                phrase ->
                    phrase.replace(
                        Words.count(columns, "tone"), Words.count(columns, Words.label(axis))))
            .toList();
    return new MeasuredArray(
        path, series, columns, isComplex, Optional.of(axis), intervalS, metadata, phrases);
  }

  /** With times that all links share. */
  MeasuredArray withTimes(LongToDoubleFunction timeS) {
    List<Series> timed = series.stream().map(link -> link.at(timeS)).toList();
    return new MeasuredArray(
        path, timed, columns, isComplex, columnAxis, intervalS(timed), metadata, reading);
  }

  MeasuredArray withInterval(OptionalDouble seconds) {
    return new MeasuredArray(
        path, series, columns, isComplex, columnAxis, seconds, metadata, reading);
  }

  MeasuredArray withMetadata(JsonNode json) {
    return new MeasuredArray(
        path, series, columns, isComplex, columnAxis, intervalS, json, reading);
  }

  /** Adds a phrase about the items, unless there are none. */
  MeasuredArray noting(List<String> items, String phrase) {
    List<String> more =
        items.isEmpty()
            ? reading
            : Stream.concat(reading.stream(), Stream.of(MeasuredTable.list(items) + ": " + phrase))
                .toList();
    return new MeasuredArray(
        path, series, columns, isComplex, columnAxis, intervalS, metadata, more);
  }

  /** That of the link with the median number of rows. */
  private static OptionalDouble intervalS(List<Series> series) {
    return series.stream()
        .sorted(Comparator.comparingLong(Series::rows))
        .skip(series.size() / 2)
        .limit(1)
        .flatMap(link -> link.times().stream())
        .mapToDouble(RowTimes::stepS)
        .findFirst();
  }
}
