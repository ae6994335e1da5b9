package io.fadectl.formats.measurements;

import io.fadectl.InputException;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.notation.Words;
import io.fadectl.text.table.Heading;
import io.fadectl.text.table.LeftOutColumn;
import io.fadectl.text.table.MeasuredTable;
import io.fadectl.text.table.Placeholders;
import io.fadectl.text.table.Unit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The magnitudes of a measured channel.
 *
 * @param intervalS between time samples, if the file says
 * @param reading how the file was understood, in one line for the user
 */
public record Measurement(
    List<String> links, int tones, OptionalDouble intervalS, String reading, Loader loader) {
  /**
   * Fetches one link, so that the links need not all be in memory at once. Any thread may call it.
   */
  public interface Loader {
    /** A new array, ordered [time][tone]. Links may differ in length. */
    float[] magnitudes(int link);

    /** The columns that might divide the link into several. They have a row for each time. */
    default List<LeftOutColumn> leftOut(int link) {
      return List.of();
    }
  }

  private static final long MAX_VALUES_PER_LINK = 1 << 30;
  private static final int VALUES_SEEN = 10_000;

  /** More tones of an impulse response would take long, and add little. */
  private static final int MOST_TONES_OF_TAPS = 128;

  private static final int MOST_LINKS_NAMED = 4;

  /** Taps are transformed to tones. */
  public static Measurement of(
      MeasuredArray array, ReadOptions options, Consumer<String> warnings) {
    if (array.series().stream()
        .anyMatch(link -> link.rows() * array.columns() > MAX_VALUES_PER_LINK)) {
      throw new InputException(
          array.path()
              + ": a link has more than the limit of "
              + MAX_VALUES_PER_LINK
              + " values; fit a part of it");
    }
    warnOfGaps(array, warnings);
    return array.isComplex()
        ? ofComplex(array, options, warnings)
        : ofReal(array, options, warnings);
  }

  /** The same with the user's time step, if there is one. */
  public Measurement withIntervalS(Optional<Double> given) {
    return new Measurement(
        links, tones, given.map(OptionalDouble::of).orElse(intervalS), reading, loader);
  }

  private static Measurement ofComplex(
      MeasuredArray array, ReadOptions options, Consumer<String> warnings) {
    ReadOptions.refuse(options.unit().stream().toList(), "--unit", array.path(), "complex");
    ArrayAxis axis = LastAxis.of(array, warnings);
    int columns = array.columns();
    boolean taps = axis == ArrayAxis.TAP && columns > 1;
    int tones = taps ? Math.min(columns, MOST_TONES_OF_TAPS) : columns;
    String reading =
        String.join("; ", array.withColumnAxis(axis).reading())
            + "; complex values"
            + (taps ? ", transformed to " + Words.count(tones, "tone") : "");
    return new Measurement(
        names(array),
        tones,
        array.intervalS(),
        reading,
        loader(
            array.series(),
            options,
            link ->
                taps
                    ? transformed(array.series().get(link), columns, tones)
                    : magnitudes(array.series().get(link), tones)));
  }

  /** Once the user has said what names the links, no other column is suspected of it. */
  private static Loader loader(
      List<MeasuredArray.Series> links, ReadOptions options, Loader values) {
    return new Loader() {
      @Override
      public float[] magnitudes(int link) {
        return values.magnitudes(link);
      }

      @Override
      public List<LeftOutColumn> leftOut(int link) {
        return options.groupBy().isEmpty() ? links.get(link).leftOut() : List.of();
      }
    };
  }

  private static void warnOfGaps(MeasuredArray array, Consumer<String> warnings) {
    Map<String, List<String>> linksByFinding = new LinkedHashMap<>();
    for (MeasuredArray.Series link : array.series()) {
      link.times().stream()
          .flatMap(
              times ->
                  Stream.of(
                      times.gaps().isEmpty() ? "" : "the time has " + times.describeGaps(0),
                      times.stepsBack() == 0
                          ? ""
                          : "the time goes back " + Words.count(times.stepsBack(), "time")))
          .filter(finding -> !finding.isEmpty())
          .forEach(
              finding ->
                  linksByFinding
                      .computeIfAbsent(finding, any -> new ArrayList<>())
                      .add(link.name()));
    }
    linksByFinding.entrySet().stream()
        .limit(MOST_LINKS_NAMED)
        .forEach(
            found ->
                warnings.accept(
                    (found.getValue().size() == array.links()
                            ? ""
                            : "link " + MeasuredTable.list(found.getValue()) + ": ")
                        + found.getKey()
                        + "; the rows on both sides are taken to follow each other"));
    if (linksByFinding.size() > MOST_LINKS_NAMED) {
      warnings.accept("the times of other links have gaps or go back too");
    }
  }

  private static Measurement ofReal(
      MeasuredArray array, ReadOptions options, Consumer<String> warnings) {
    int tones = array.columns();
    Map<String, Unit> units = new LinkedHashMap<>();
    array.series().stream()
        .collect(
            Collectors.groupingBy(
                MeasuredArray.Series::heading, LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (heading, links) ->
                units.put(heading, options.unit().orElseGet(() -> unit(array, heading, links))));
    List<Unit> linkUnits = array.series().stream().map(link -> units.get(link.heading())).toList();
    // Decibels say nothing of how the power is spread until they are converted.
    boolean linear = linkUnits.stream().allMatch(Unit.MAGNITUDE::equals);
    ArrayAxis axis =
        linear ? LastAxis.of(array, warnings) : array.columnAxis().orElse(ArrayAxis.TONE);
    if (axis == ArrayAxis.TAP && tones > 1) {
      throw new InputException(array.path() + ": taps give tones only if they are complex");
    }
    List<String> phrases = new ArrayList<>(array.reading());
    for (Unit unit : Unit.values()) {
      List<String> headings =
          units.keySet().stream().filter(heading -> units.get(heading) == unit).toList();
      if (!headings.isEmpty()) {
        boolean assumed =
            options.unit().isEmpty() && Heading.of(headings.get(0)).statedUnit().isEmpty();
        String subject = headings.equals(List.of("")) ? "each value" : MeasuredTable.list(headings);
        phrases.add(
            1,
            subject
                + ": "
                + (assumed
                    ? "taken for " + unit.description() + " (if not, give --unit)"
                    : unit.description()));
      }
    }
    List<MeasuredArray.Series> links = new ArrayList<>(array.series());
    for (int link = 0; link < links.size(); link++) {
      if (linkUnits.get(link) == Unit.DB && tones == 1) {
        links.set(link, withoutPlaceholders(links.get(link), warnings));
      }
    }
    return new Measurement(
        names(array),
        tones,
        array.intervalS(),
        String.join("; ", phrases),
        loader(links, options, link -> magnitudes(links.get(link), tones, linkUnits.get(link))));
  }

  private static Unit unit(MeasuredArray array, String heading, List<MeasuredArray.Series> links) {
    double[] values =
        links.stream()
            .flatMapToDouble(
                link -> some(link, array.columns(), Math.max(1, VALUES_SEEN / links.size())))
            .toArray();
    return Heading.of(heading)
        .unit(values)
        .orElseThrow(
            () ->
                new InputException(
                    "%s: %s may be in decibels or linear; give --unit db, loss-db, power or magnitude"
                        .formatted(array.path(), Words.printable(heading))));
  }

  /** Finite values, from all over a link. */
  private static DoubleStream some(MeasuredArray.Series link, int columns, int most) {
    long count = Math.min(most, link.rows() * columns);
    return LongStream.range(0, count)
        .mapToDouble(i -> link.real().at(i * link.rows() / count, (int) (i % columns)))
        .filter(Double::isFinite);
  }

  private static MeasuredArray.Series withoutPlaceholders(
      MeasuredArray.Series link, Consumer<String> warnings) {
    double[] levelsDb =
        LongStream.range(0, link.rows()).mapToDouble(row -> link.real().at(row, 0)).toArray();
    Set<Double> found = Placeholders.among(levelsDb);
    found.forEach(
        level ->
            warnings.accept(
                "link " + Words.printable(link.name()) + ": " + Placeholders.warning(level)));
    return found.isEmpty()
        ? link
        : link.only(
            IntStream.range(0, levelsDb.length)
                .filter(row -> !found.contains(levelsDb[row]))
                .toArray());
  }

  private static float[] magnitudes(MeasuredArray.Series link, int tones, Unit unit) {
    float[] values = new float[(int) link.rows() * tones];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) unit.magnitude(link.real().at(i / tones, i % tones));
    }
    return values;
  }

  private static float[] magnitudes(MeasuredArray.Series link, int tones) {
    float[] values = new float[(int) link.rows() * tones];
    for (int i = 0; i < values.length; i++) {
      double real = link.real().at(i / tones, i % tones);
      double imaginary = link.imaginary().at(i / tones, i % tones);
      values[i] = (float) Math.sqrt(real * real + imaginary * imaginary);
    }
    return values;
  }

  /**
   * The magnitudes of evenly spread bins of each row's Fourier transform, with the carrier in the
   * middle. An FFT would pad the taps to a power of 2, which spreads a spur over other bins.
   */
  private static float[] transformed(MeasuredArray.Series link, int taps, int tones) {
    double[] cosines =
        IntStream.range(0, taps).mapToDouble(i -> Math.cos(2 * Math.PI * i / taps)).toArray();
    double[] sines =
        IntStream.range(0, taps).mapToDouble(i -> Math.sin(2 * Math.PI * i / taps)).toArray();
    float[] values = new float[(int) link.rows() * tones];
    double[] real = new double[taps];
    double[] imaginary = new double[taps];
    for (int row = 0; row < link.rows(); row++) {
      for (int tap = 0; tap < taps; tap++) {
        real[tap] = link.real().at(row, tap);
        imaginary[tap] = link.imaginary().at(row, tap);
      }
      for (int tone = 0; tone < tones; tone++) {
        int bin = Math.floorMod((long) (tone - tones / 2) * taps / tones, taps);
        double sumReal = 0;
        double sumImaginary = 0;
        for (int tap = 0, turn = 0;
            tap < taps;
            tap++, turn += turn + bin < taps ? bin : bin - taps) {
          sumReal += real[tap] * cosines[turn] + imaginary[tap] * sines[turn];
          sumImaginary += imaginary[tap] * cosines[turn] - real[tap] * sines[turn];
        }
        values[row * tones + tone] =
            (float) Math.sqrt(sumReal * sumReal + sumImaginary * sumImaginary);
      }
    }
    return values;
  }

  private static List<String> names(MeasuredArray array) {
    return array.series().stream().map(MeasuredArray.Series::name).toList();
  }
}
