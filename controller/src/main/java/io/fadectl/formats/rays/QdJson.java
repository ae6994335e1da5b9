package io.fadectl.formats.rays;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.fadectl.InputException;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.text.FileClaims;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A file such as qdOutput.json: an object for each pair of antenna arrays, whose Delay, Gain and
 * Phase have a list of paths for each time step. It is streamed, as a tree would be many times its
 * size.
 */
final class QdJson {
  static final String NAME = "qdOutput.json";

  private final JsonParser json;

  private QdJson(JsonParser json) {
    this.json = json;
  }

  static List<QdLink> read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(FileClaims.input(file));
        JsonParser json = new JsonFactory().createParser(in)) {
      try {
        return new QdJson(json).links();
      } catch (JsonProcessingException e) {
        throw new InputException("not valid JSON: " + Words.printable(e.getOriginalMessage()), e)
            .at(file + ":" + json.currentLocation().getLineNr());
      } catch (InputException e) {
        throw e.at(file + ":" + json.currentLocation().getLineNr());
      }
    }
  }

  /** The objects follow each other, or are in a list. */
  private List<QdLink> links() throws IOException {
    List<QdLink> links = new ArrayList<>();
    for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
      if (token == JsonToken.START_OBJECT) {
        links.add(link());
      } else if (token.isScalarValue()) {
        throw new InputException("expected an object for each link");
      }
    }
    return links;
  }

  private QdLink link() throws IOException {
    Map<String, Integer> ends = new HashMap<>(Map.of("PAA_TX", 0, "PAA_RX", 0));
    Map<String, List<double[]>> paths = new HashMap<>();
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      json.nextToken();
      switch (key) {
        case "TX", "RX", "PAA_TX", "PAA_RX" ->
            ends.put(key, (int) Numbers.parseWhole(json.getText(), 0, 999_999));
        case "Delay", "Gain", "Phase" -> paths.put(key, steps(key));
        default -> json.skipChildren();
      }
    }
    List<double[]> delays = required(paths, "Delay");
    List<double[]> gains = required(paths, "Gain");
    List<double[]> phases = required(paths, "Phase");
    if (gains.size() != delays.size() || phases.size() != delays.size()) {
      throw new InputException("Delay, Gain and Phase differ in their number of time steps");
    }
    return new QdLink(
        required(ends, "TX"),
        required(ends, "PAA_TX"),
        required(ends, "RX"),
        required(ends, "PAA_RX"),
        IntStream.range(0, delays.size())
            .mapToObj(i -> new QdLink.Step(delays.get(i), gains.get(i), phases.get(i)))
            .toList());
  }

  /** MATLAB writes a list of one number as that number. */
  private List<double[]> steps(String key) throws IOException {
    if (!json.isExpectedStartArrayToken()) {
      return List.of(paths());
    }
    List<double[]> steps = new ArrayList<>();
    boolean nested = false;
    while (json.nextToken() != JsonToken.END_ARRAY) {
      nested |= json.isExpectedStartArrayToken();
      steps.add(paths());
    }
    if (!nested && steps.size() > 1) {
      throw new InputException(
          key
              + " is one flat list, which may be of paths or of time steps; give a list for each"
              + " step");
    }
    return steps;
  }

  private double[] paths() throws IOException {
    if (!json.isExpectedStartArrayToken()) {
      return new double[] {number()};
    }
    DoubleStream.Builder values = DoubleStream.builder();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      values.add(number());
    }
    return values.build().toArray();
  }

  /** MATLAB writes NaN as null. */
  private double number() throws IOException {
    return json.currentToken() == JsonToken.VALUE_NULL ? Double.NaN : json.getDoubleValue();
  }

  private static <T> T required(Map<String, T> fields, String key) {
    T value = fields.get(key);
    if (value == null) {
      throw new InputException("a link lacks " + key);
    }
    return value;
  }
}
