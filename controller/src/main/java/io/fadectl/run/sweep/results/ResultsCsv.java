package io.fadectl.run.sweep.results;

import static java.util.stream.Collectors.joining;

import io.fadectl.notation.Words;
import io.fadectl.text.CsvCells;
import io.fadectl.text.FileClaims;
import io.fadectl.text.OutputFile;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The table of results, for spreadsheets and scripts. It has whole rows at every moment. */
final class ResultsCsv {
  private static final List<String> COLUMNS =
      List.of("seed", "loss_db", "fading", "exit_code", "result", "digest");

  private final Path path;
  private final Set<String> figures = new LinkedHashSet<>();
  private final Set<String> texts = new LinkedHashSet<>();

  ResultsCsv(Path path) {
    this.path = path;
  }

  void replace(Collection<PointResult> points) {
    points.forEach(point -> figures.addAll(point.figures().keySet()));
    points.forEach(point -> texts.addAll(point.texts().keySet()));
    try (OutputFile file = FileClaims.apart(() -> OutputFile.open(path))) {
      file.write(
          line(
              COLUMNS.stream(),
              Stream.concat(
                  figures.stream().map(ResultsCsv::heading),
                  texts.stream().map(this::textHeading))));
      points.forEach(point -> file.write(row(point)));
      file.commit();
    }
  }

  boolean hasColumnsFor(PointResult point) {
    return figures.containsAll(point.figures().keySet())
        && texts.containsAll(point.texts().keySet());
  }

  void append(PointResult point) {
    OutputFile.append(path, row(point));
  }

  /** Tests often print their seed and loss too, which must not give two columns of one name. */
  private static String heading(String figure) {
    return CsvCells.text(COLUMNS.contains(figure) ? "figure." + figure : figure);
  }

  private String textHeading(String name) {
    return CsvCells.text(COLUMNS.contains(name) || figures.contains(name) ? "text." + name : name);
  }

  private String row(PointResult result) {
    Point point = result.point();
    return line(
        Stream.of(
            "" + point.seed(),
            point.lossText(),
            CsvCells.text(point.fading()),
            Objects.toString(result.exitCode(), ""),
            result.result().toString(),
            result.digest()),
        Stream.concat(
            figures.stream()
                .map(name -> Optional.ofNullable(result.figures().get(name)))
                .map(value -> value.map(number -> FigureText.of(number, 17)).orElse("")),
            texts.stream()
                .map(name -> Optional.ofNullable(result.texts().get(name)))
                .map(value -> value.map(text -> CsvCells.text(Words.printable(text))).orElse(""))));
  }

  private static String line(Stream<String> first, Stream<String> rest) {
    return Stream.concat(first, rest).collect(joining(",", "", "\n"));
  }
}
