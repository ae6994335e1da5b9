package io.fadectl.formats.rays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fadectl.InputException;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.text.FileClaims;
import java.io.IOException;
import java.io.LineNumberReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A file such as Tx0Rx1.txt. Each time step has a line with the number of paths and, unless that is
 * 0, seven lines with a value for each: delay, gain, phase and four angles.
 */
final class QdText {
  static final Pattern NAME = Pattern.compile("(?i)Tx(\\d{1,6})Rx(\\d{1,6})\\.txt");

  private static final int ANGLE_LINES = 4;

  private final LineNumberReader text;

  private QdText(LineNumberReader text) {
    this.text = text;
  }

  /** A file that has been renamed is taken for the link from node 0 to node 1. */
  static QdLink read(Path file) throws IOException {
    List<QdLink.Step> steps = new ArrayList<>();
    try (var text =
        new LineNumberReader(Files.newBufferedReader(FileClaims.input(file), ISO_8859_1))) {
      var reader = new QdText(text);
      try {
        for (String line = reader.line(); line != null; line = reader.line()) {
          steps.add(reader.step((int) Numbers.parseWhole(line, 0, 1 << 20)));
        }
      } catch (InputException e) {
        throw e.at(file + ":" + text.getLineNumber());
      }
    }
    Matcher name = NAME.matcher(file.getFileName().toString());
    return name.matches()
        ? new QdLink(Integer.parseInt(name.group(1)), 0, Integer.parseInt(name.group(2)), 0, steps)
        : new QdLink(0, 0, 1, 0, steps);
  }

  private QdLink.Step step(int paths) throws IOException {
    var step = new QdLink.Step(values(paths), values(paths), values(paths));
    for (int i = 0; i < ANGLE_LINES; i++) {
      cells(paths);
    }
    return step;
  }

  private double[] values(int paths) throws IOException {
    return cells(paths).stream().mapToDouble(Numbers::measured).toArray();
  }

  private List<String> cells(int paths) throws IOException {
    if (paths == 0) {
      return List.of();
    }
    String line = line();
    if (line == null) {
      throw new InputException("the file is truncated within a time step");
    }
    List<String> cells = Pattern.compile(",").splitAsStream(line).toList();
    if (cells.size() != paths) {
      throw new InputException(
          "this time step has %s, and the line has %s"
              .formatted(Words.count(paths, "path"), Words.count(cells.size(), "value")));
    }
    return cells;
  }

  /** The next line that is not blank. */
  private @Nullable String line() throws IOException {
    String line = text.readLine();
    while (line != null && line.isBlank()) {
      line = text.readLine();
    }
    return line == null ? null : line.strip();
  }
}
