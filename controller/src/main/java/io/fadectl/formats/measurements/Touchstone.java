package io.fadectl.formats.measurements;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.InputException;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Words;
import io.fadectl.text.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.util.ResizableDoubleArray;

/**
 * Reads a folder of Touchstone files, one for each time sample, in the natural order of their
 * names. Each S_ij with i > j is a link, and subfolders give links of their own.
 */
final class Touchstone {
  /** Each link's values, ordered [time][tone][real, imaginary]. */
  private final Map<String, ResizableDoubleArray> links = new LinkedHashMap<>();

  private int tones;

  /** In the form of a sounding's sidecar. */
  private final ObjectNode metadata = Json.object();

  private Touchstone() {}

  static MeasuredArray read(Path folder) {
    if (!Files.isDirectory(folder)) {
      TouchstoneFile file = TouchstoneFile.read(folder);
      throw new InputException(
          "%s is a single instant, a Touchstone file of %s and %s; name the folder that has a file for each time sample"
              .formatted(
                  folder, Words.count(file.ports(), "port"), Words.count(file.points(), "point")));
    }
    List<Path> files;
    try (Stream<Path> tree = Files.walk(folder, 2)) {
      files =
          tree.filter(
                  file ->
                      Files.isRegularFile(file)
                          && !file.getFileName().toString().startsWith(".")
                          && TouchstoneFile.recognises(file))
              .sorted(Comparator.comparing(Touchstone::naturalKey))
              .toList();
    } catch (IOException | UncheckedIOException e) {
      throw FileErrors.unreadable(folder, e);
    }
    var reader = new Touchstone();
    for (Path file : files) {
      Path relative = folder.relativize(file);
      reader.add(file, relative.getNameCount() > 1 ? relative.getName(0).toString() : "");
    }
    if (reader.links.isEmpty()) {
      throw new InputException(
          folder
              + ": there are no Touchstone files of two ports or more, such as .s2p, in this"
              + " folder");
    }
    return reader.finish(folder, files.size());
  }

  /** So that sweep2 comes before sweep10. */
  private static String naturalKey(Path file) {
    return Pattern.compile("\\d+")
        .matcher(file.toString())
        .replaceAll(
            digits -> "0".repeat(Math.max(0, 20 - digits.group().length())) + digits.group());
  }

  private void add(Path path, String group) {
    TouchstoneFile file = TouchstoneFile.read(path);
    ArrayNode frequencies = metadata.putArray("frequencies_hz");
    IntStream.range(0, file.points()).forEach(point -> frequencies.add(file.frequencyHz(point)));
    for (int to = 1; to < file.ports(); to++) {
      if (tones > 0 && file.points() != tones) {
        throw new InputException(
            "%s: it has %s whole points, and the files before it have %s; is it truncated?"
                .formatted(path, file.points(), tones));
      }
      tones = file.points();
      for (int from = 0; from < to; from++) {
        String parameter = "S" + (to + 1) + (file.ports() > 9 ? "," : "") + (from + 1);
        String name =
            group.isEmpty() ? parameter : file.ports() == 2 ? group : group + "/" + parameter;
        ResizableDoubleArray values =
            links.computeIfAbsent(name, key -> new ResizableDoubleArray());
        for (int point = 0; point < tones; point++) {
          Complex value = file.parameter(point, to, from);
          values.addElement(value.getReal());
          values.addElement(value.getImaginary());
        }
      }
    }
  }

  private MeasuredArray finish(Path folder, int files) {
    List<MeasuredArray.Series> series = new ArrayList<>();
    links.forEach(
        (name, values) ->
            series.add(
                new MeasuredArray.Series(
                    name,
                    "",
                    values.getNumElements() / 2 / tones,
                    (row, tone) -> values.getElement(2 * ((int) row * tones + tone)),
                    (row, tone) -> values.getElement(2 * ((int) row * tones + tone) + 1))));
    return new MeasuredArray(
            folder,
            series,
            tones,
            true,
            Optional.of(ArrayAxis.TONE),
            Words.count(files, "Touchstone file")
                + " of "
                + Words.count(series.size(), "link")
                + " by "
                + Words.count(tones, "tone"))
        .withMetadata(metadata);
  }
}
