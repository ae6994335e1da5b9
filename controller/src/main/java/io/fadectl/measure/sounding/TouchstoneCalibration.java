package io.fadectl.measure.sounding;

import io.fadectl.InputException;
import io.fadectl.formats.measurements.TouchstoneFile;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.run.bench.CalibrationFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Each link's calibration offset, from a network analyser's measurement of its path. */
public final class TouchstoneCalibration {
  private static final Pattern PATH =
      Pattern.compile(
          "(?<link>[^:]+:[^:]+?) *= *[Ss](?:(?<to>\\d{1,3})[,_](?<from>\\d{1,3})|(?<both>\\d\\d))");

  /** Without a carrier, a path's level may vary by this much over the file. */
  private static final double FLAT_DB = 0.5;

  /** The two points around a carrier may differ by this much. */
  private static final double MOST_STEP_DB = 1;

  /** An analyser cannot measure more, and writes such a loss for a path that it did not measure. */
  private static final double MOST_LOSS_DB = 150;

  /** Ports count from 1. */
  private record Ports(int to, int from) {
    @Override
    public String toString() {
      return "S" + to + (to > 9 || from > 9 ? "," : "") + from;
    }
  }

  private final Path name;
  private final TouchstoneFile file;
  private final Optional<Double> carrierHz;
  private final Map<String, Ports> paths = new LinkedHashMap<>();

  /** Each path is written as LINK=S31. Without a carrier, the mean power over the file counts. */
  public TouchstoneCalibration(Path name, List<String> paths, Optional<Double> carrierHz) {
    this.name = name;
    this.carrierHz = carrierHz;
    file = TouchstoneFile.read(name);
    if (paths.isEmpty()) {
      throw error(
          "it is a Touchstone file of %s; say which parameter each link is, as in --link ap:sta=S21"
              .formatted(Words.count(file.ports(), "port")));
    }
    paths.forEach(this::add);
    for (int point = 1; point < file.points(); point++) {
      if (!(file.frequencyHz(point) > file.frequencyHz(point - 1))) {
        throw error("its frequencies do not rise; does its name have the right number of ports?");
      }
    }
  }

  /** It warns of leaks between the links that are less than the isolation below their paths. */
  public Calibration calibration(double isolationDb, Consumer<String> warnings) {
    List<CalibrationFile.Entry> entries = new ArrayList<>();
    List<String> summary = new ArrayList<>();
    paths.values().stream()
        .filter(ports -> Collections.frequency(paths.values(), ports) > 1)
        .distinct()
        .forEach(
            ports ->
                warnings.accept(ports + " is given for several links, which all get its offset"));
    paths.forEach(
        (link, ports) -> {
          double levelDb = levelDb(ports);
          requireUsable(ports, levelDb);
          entries.add(new CalibrationFile.Entry(link, -levelDb));
          summary.add(
              "%s: %s is at %s dB %s"
                  .formatted(
                      Words.printable(link),
                      ports,
                      Numbers.fixed(levelDb, 2),
                      carrierHz
                          .map(hz -> "at " + Quantity.FREQUENCY.format(hz))
                          .orElse("over " + band())));
          paths.values().stream()
              .map(other -> new Ports(ports.to(), other.from()))
              .filter(
                  leak ->
                      leak.to() != leak.from()
                          && !paths.containsValue(leak)
                          && !paths.containsValue(new Ports(leak.from(), leak.to())))
              .filter(leak -> levelDb(leak) > levelDb - isolationDb)
              .max(Comparator.comparingDouble(this::levelDb))
              .ifPresent(
                  leak ->
                      warnings.accept(
                          "%s, at %s dB, leaks into link %s, which is at %s dB; offsets do not cancel that, and are the ports right?"
                              .formatted(
                                  leak,
                                  Numbers.fixed(levelDb(leak), 1),
                                  Words.printable(link),
                                  Numbers.fixed(levelDb, 1))));
        });
    return new Calibration(
        CalibrationFile.text(entries, carrierHz.orElse(file.frequencyHz(0))), summary);
  }

  private void add(String text) {
    Matcher path = PATH.matcher(text.strip());
    if (!path.matches()) {
      throw new InputException(
          "--link: "
              + Words.quote(text)
              + " is not SENDER:RECEIVER=Sij, as in ap:sta=S31 for the path from port 1 to port 3");
    }
    String both = path.group("both");
    Ports ports =
        both == null
            ? new Ports(Integer.parseInt(path.group("to")), Integer.parseInt(path.group("from")))
            : new Ports(both.charAt(0) - '0', both.charAt(1) - '0');
    if (ports.to() == ports.from()
        || Math.min(ports.to(), ports.from()) < 1
        || Math.max(ports.to(), ports.from()) > file.ports()) {
      throw error(
          "%s is no path between two of its %s"
              .formatted(ports, Words.count(file.ports(), "port")));
    }
    if (paths.put(path.group("link"), ports) != null) {
      throw new InputException(
          "--link: " + Words.quote(path.group("link")) + " is repeated; remove one");
    }
  }

  private void requireUsable(Ports ports, double levelDb) {
    if (!(Math.abs(levelDb) <= MOST_LOSS_DB)) {
      throw error(ports + " is dead or was not measured; check the ports");
    }
    carrierHz.ifPresentOrElse(hz -> requirePointsNear(hz, ports), () -> requireFlat(ports));
  }

  private void requireFlat(Ports ports) {
    DoubleSummaryStatistics powers = powers(ports).summaryStatistics();
    double spanDb = Decibels.ofPowerRatio(powers.getMax() / powers.getMin());
    if (!(spanDb <= FLAT_DB)) {
      throw error(
          "%s varies by more than %s dB over %s; give --carrier".formatted(ports, FLAT_DB, band()));
    }
  }

  private void requirePointsNear(double hz, Ports ports) {
    for (int point = 1; point < file.points(); point++) {
      boolean between = hz - file.frequencyHz(point - 1) >= 1 && file.frequencyHz(point) - hz >= 1;
      double stepDb =
          Math.abs(Decibels.ofPowerRatio(power(point, ports) / power(point - 1, ports)));
      if (between && !(stepDb <= MOST_STEP_DB)) {
        throw error(
            "it has no point between %s and %s, where %s differs by more than %s dB; measure at the carrier"
                .formatted(
                    Quantity.FREQUENCY.format(file.frequencyHz(point - 1)),
                    Quantity.FREQUENCY.format(file.frequencyHz(point)),
                    ports,
                    Numbers.format(MOST_STEP_DB)));
      }
    }
  }

  /** Between two points it is the power that is interpolated, since a cable turns the phase. */
  private double levelDb(Ports ports) {
    if (carrierHz.isEmpty()) {
      return Decibels.ofPowerRatio(powers(ports).average().orElseThrow());
    }
    double hz = carrierHz.get();
    for (int point = 0; point < file.points(); point++) {
      double aboveHz = file.frequencyHz(point) - hz;
      if (Math.abs(aboveHz) < 1) {
        return Decibels.ofPowerRatio(power(point, ports));
      }
      if (aboveHz > 0 && point > 0 && file.frequencyHz(point - 1) < hz) {
        double share = aboveHz / (file.frequencyHz(point) - file.frequencyHz(point - 1));
        return Decibels.ofPowerRatio(
            share * power(point - 1, ports) + (1 - share) * power(point, ports));
      }
    }
    throw error(
        "it covers %s, and the carrier is %s".formatted(band(), Quantity.FREQUENCY.format(hz)));
  }

  private DoubleStream powers(Ports ports) {
    return IntStream.range(0, file.points()).mapToDouble(point -> power(point, ports));
  }

  private double power(int point, Ports ports) {
    double magnitude = file.parameter(point, ports.to() - 1, ports.from() - 1).abs();
    return magnitude * magnitude;
  }

  private String band() {
    return Quantity.FREQUENCY.format(file.frequencyHz(0))
        + " to "
        + Quantity.FREQUENCY.format(file.frequencyHz(file.points() - 1));
  }

  private InputException error(String cause) {
    return new InputException(cause).at(name.toString());
  }
}
