package io.fadectl.run.sweep.results;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.InputException;
import io.fadectl.notation.FileErrors;
import io.fadectl.text.FileClaims;
import io.fadectl.text.Json;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads a folder that {@link SweepFolder} has written, in this release or an earlier one. */
public final class FolderReader {
  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .enable(DeserializationFeature.READ_ENUMS_USING_TO_STRING)
          .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  private FolderReader() {}

  public static boolean isSweep(Path folder) {
    return Files.exists(folder.resolve(SweepFolder.MANIFEST));
  }

  public static SweepResults read(Path folder) {
    Path manifest = folder.resolve(SweepFolder.MANIFEST);
    if (!isSweep(folder)) {
      throw new InputException(
          folder + " is not the folder of a sweep: it has no " + SweepFolder.MANIFEST);
    }
    return new SweepResults(manifest(manifest), points(folder.resolve(SweepFolder.JOURNAL)));
  }

  /** A later line for a point replaces an earlier one. A last line without an end was cut off. */
  static Map<Point, PointResult> points(Path journal) {
    Map<Point, PointResult> points = new LinkedHashMap<>();
    int number = 1;
    try (var in = new BufferedInputStream(Files.newInputStream(FileClaims.input(journal)))) {
      var line = new ByteArrayOutputStream();
      for (int next = in.read(); next >= 0; next = in.read()) {
        line.write(next);
        if (next == '\n') {
          PointResult result = point(MAPPER.readValue(line.toByteArray(), ObjectNode.class));
          points.put(result.point(), result);
          line.reset();
          number++;
        }
      }
    } catch (JsonProcessingException e) {
      throw new InputException("this is not the result of a point; remove the line", e)
          .at(journal + ":" + number);
    } catch (IOException e) {
      throw FileErrors.unreadable(journal, e);
    }
    return points;
  }

  /** Earlier releases kept no SNRs, texts, pace or warnings. */
  private static PointResult point(ObjectNode line) throws JsonProcessingException {
    line.putIfAbsent("snrs_db", MAPPER.createObjectNode());
    line.putIfAbsent("texts", MAPPER.createObjectNode());
    line.putIfAbsent("pace", MAPPER.nullNode());
    line.putIfAbsent("warnings", MAPPER.createArrayNode());
    return MAPPER.treeToValue(line, PointResult.class);
  }

  static Manifest manifest(Path file) {
    JsonNode json = Json.read(file);
    if (json.path("version").asInt() > Manifest.VERSION) {
      throw new InputException(
              "this fadectl reads versions up to " + Manifest.VERSION + "; use a newer release")
          .at(file.toString());
    }
    if (json instanceof ObjectNode keys) {
      keys.putIfAbsent("provenance", MAPPER.nullNode());
    }
    try {
      return MAPPER.readValue(json.toString(), Manifest.class);
    } catch (JsonProcessingException e) {
      throw new InputException(file + " is damaged, or does not describe a sweep", e);
    }
  }
}
