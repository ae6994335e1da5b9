package io.fadectl.formats.measurements;

import io.fadectl.InputException;
import io.fadectl.formats.Signature;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.text.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/** One file of Touchstone 1 or 2: the S-parameters of one instant, over frequency. */
public final class TouchstoneFile {
  private static final int MAX_PORTS = 999;
  private static final Map<String, Double> HZ_PER_UNIT =
      Map.of("hz", 1.0, "khz", 1e3, "mhz", 1e6, "ghz", 1e9);
  private static final Pattern EXTENSION = Pattern.compile("(?is).*\\.s(\\d{1,2})p");
  private static final Pattern KEYWORD = Pattern.compile("\\[([^]]*)]\\s*(.*)");

  private final List<double[]> points = new ArrayList<>();
  private int ports;
  private double hzPerUnit = 1e9;
  private String format = "ma";
  private String matrix = "full";
  private boolean rowsFirst;
  private long statedPoints = -1;
  private boolean version2;

  /** In version 2, numbers under any other keyword, such as [Reference], are not data. */
  private boolean inData = true;

  private boolean inInformation;
  private boolean ended;
  private double[] point = new double[0];
  private int filled;

  private TouchstoneFile(TextFile file) {
    Matcher extension = EXTENSION.matcher(file.name());
    ports = extension.matches() ? Integer.parseInt(extension.group(1)) : 0;
    List<String> lines = file.text().lines().toList();
    for (int number = 1; number <= lines.size() && !ended; number++) {
      try {
        readLine(Words.lower(Numbers.plain(lines.get(number - 1).replaceFirst("!.*", ""))));
      } catch (InputException e) {
        throw e.at(file.name() + ":" + number);
      }
    }
    if (filled > 0 || points.isEmpty() || (statedPoints >= 0 && statedPoints != points.size())) {
      throw new InputException(
          "%s: it has %s%s; is it truncated?"
              .formatted(
                  file.name(),
                  Words.count(points.size(), "whole point"),
                  statedPoints < 0 ? "" : ", and says " + statedPoints));
    }
  }

  public static TouchstoneFile read(Path file) {
    return new TouchstoneFile(TextFile.read(file, warning -> {}));
  }

  /** By its name or its content. */
  public static boolean recognises(Path file) {
    return EXTENSION.matcher(file.toString()).matches()
        || Words.lower(file.toString()).endsWith(".ts")
        || Signature.TOUCHSTONE.matches(file);
  }

  public int ports() {
    return ports;
  }

  public int points() {
    return points.size();
  }

  public double frequencyHz(int index) {
    return hzPerUnit * points.get(index)[0];
  }

  /** Ports count from 0. A file with half of the matrix has the same parameter both ways. */
  public Complex parameter(int index, int to, int from) {
    int high = Math.max(to, from);
    int low = Math.min(to, from);
    int pair =
        switch (matrix) {
          case "lower" -> high * (high + 1) / 2 + low;
          case "upper" -> low * ports - low * (low + 1) / 2 + high;
          default -> ports == 2 && !rowsFirst ? from * ports + to : to * ports + from;
        };
    double first = points.get(index)[1 + 2 * pair];
    double second = points.get(index)[2 + 2 * pair];
    if (format.equals("ri")) {
      return new Complex(first, second);
    }
    double magnitude = format.equals("db") ? Decibels.amplitudeRatio(first) : first;
    return new Complex(
        magnitude * Math.cos(Math.toRadians(second)), magnitude * Math.sin(Math.toRadians(second)));
  }

  private void readLine(String line) {
    Matcher keyword = KEYWORD.matcher(line);
    if (inInformation) {
      inInformation = !line.startsWith("[end information]");
    } else if (keyword.matches()) {
      readKeyword(keyword.group(1), keyword.group(2));
    } else if (line.startsWith("#")) {
      List<String> words = List.of(line.substring(1).strip().split("\\s+", -1));
      if (words.stream().anyMatch(List.of("y", "z", "h", "g")::contains)) {
        throw new InputException("only S-parameters can be read");
      }
      hzPerUnit =
          words.stream()
              .filter(HZ_PER_UNIT::containsKey)
              .findFirst()
              .map(HZ_PER_UNIT::get)
              .orElse(1e9);
      format = words.stream().filter(List.of("ri", "ma", "db")::contains).findFirst().orElse("ma");
    } else if (inData && !line.isEmpty()) {
      readNumbers(
          Stream.of(line.split("\\s+", -1))
              .mapToDouble(text -> Numbers.measured(text.replace(',', '.')))
              .toArray());
    }
  }

  private void readKeyword(String keyword, String value) {
    ended = keyword.equals("end") || keyword.equals("noise data");
    if (point.length > 0 && !ended) {
      throw new InputException(Words.quote("[" + keyword + "]") + " must come before the data");
    }
    inData = keyword.equals("network data");
    switch (keyword) {
      case "version" -> version2 = true;
      case "number of ports" -> ports = (int) Numbers.parseWhole(value, 1, MAX_PORTS);
      case "number of frequencies" ->
          statedPoints = Numbers.parseWhole(value, 1, Integer.MAX_VALUE);
      case "two-port data order" -> rowsFirst = value.equals("12_21");
      case "begin information" -> inInformation = true;
      case "mixed-mode order" ->
          throw new InputException("mixed-mode parameters cannot be read; save single-ended ones");
      case "matrix format" -> {
        if (!value.matches("full|lower|upper")) {
          throw new InputException("the matrix format must be Full, Lower or Upper");
        }
        matrix = value;
      }
      default -> {}
    }
  }

  private void readNumbers(double[] values) {
    if (ports == 0) {
      throw new InputException("it needs [Number of Ports], or a name such as .s2p");
    }
    // In version 1, a two-port's noise data follows unannounced, and starts at a low frequency.
    ended =
        !version2
            && ports == 2
            && filled == 0
            && !points.isEmpty()
            && values.length == 5
            && values[0] <= point[0];
    for (int i = 0; i < values.length && !ended; i++) {
      if (filled == 0) {
        point = new double[1 + ports * (matrix.equals("full") ? 2 * ports : ports + 1)];
      }
      if (filled % 2 == 1 && format.equals("ma") && values[i] < 0) {
        throw new InputException(
            "a magnitude is negative; if these are decibels, the file needs a line such as '# GHz S"
                + " DB R 50'");
      }
      point[filled++] = values[i];
      if (filled == point.length) {
        points.add(point);
        filled = 0;
      }
    }
  }
}
