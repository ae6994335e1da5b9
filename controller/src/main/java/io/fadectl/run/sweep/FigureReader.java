package io.fadectl.run.sweep;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.fadectl.InputException;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Takes figures from what a command printed. Without pointers and patterns, they are the numbers at
 * the top level of the last JSON object. True and false count as 1 and 0.
 *
 * @param pointers into the last JSON object, by the figure's name
 * @param patterns likewise
 */
public record FigureReader(Map<String, JsonPointer> pointers, Map<String, FigurePattern> patterns) {
  private static final int MAX_FIGURES = 200;
  private static final int MAX_TEXTS = 20;
  private static final int LONGEST_TEXT = 200;

  /** Python prints NaN where JSON has no such thing. */
  private static final ObjectMapper MAPPER =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  private static final Pattern OBJECT_START = Pattern.compile("\\{\\s*[\"}]");

  public static JsonPointer pointer(String text) {
    if (!text.startsWith("/")) {
      throw new InputException(
          Words.quote(text) + " is not a JSON pointer; write, say, /end/sum_received/bytes");
    }
    return JsonPointer.compile(text);
  }

  /** The names of the figures, unless they are whatever the command prints. */
  public List<String> names() {
    return Stream.concat(pointers.keySet().stream(), patterns.keySet().stream()).toList();
  }

  /**
   * Returns at least one figure, and only finite ones.
   *
   * @throws InputException with words that follow "the command", if a figure is not there
   */
  Map<String, Double> read(String output) {
    if (names().isEmpty()) {
      return topLevelNumbers(lastObject(output));
    }
    Map<String, Double> figures = new LinkedHashMap<>();
    if (!pointers.isEmpty()) {
      JsonNode json = lastObject(output);
      pointers.forEach((name, pointer) -> figures.put(name, at(json, pointer)));
    }
    patterns.forEach((name, pattern) -> figures.put(name, lastMatch(output, pattern)));
    return figures;
  }

  /** The strings at the top level of the last JSON object, if there is one. Long ones are cut. */
  static Map<String, String> texts(String output) {
    Map<String, String> texts = new LinkedHashMap<>();
    try {
      lastObject(output).properties().stream()
          .filter(field -> field.getValue().isTextual())
          .limit(MAX_TEXTS)
          .forEach(field -> texts.put(cut(field.getKey()), cut(field.getValue().asText())));
    } catch (InputException noObject) {
      // Patterns need none.
    }
    return texts;
  }

  private static String cut(String text) {
    return text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) + "..." : text;
  }

  private static Map<String, Double> topLevelNumbers(JsonNode json) {
    Map<String, Double> figures = new LinkedHashMap<>();
    json.fieldNames()
        .forEachRemaining(
            name -> number(json.path(name)).ifPresent(value -> figures.put(name, value)));
    if (figures.isEmpty() || figures.size() > MAX_FIGURES) {
      throw new InputException(
          "printed %s at the top level of its last JSON object; pick one with --figure"
              .formatted(figures.isEmpty() ? "no number" : "over " + MAX_FIGURES + " numbers"));
    }
    return figures;
  }

  private static double at(JsonNode json, JsonPointer pointer) {
    JsonNode value = json.at(pointer);
    return number(value)
        .or(() -> value.isTextual() ? parse(value.asText()) : Optional.empty())
        .orElseThrow(() -> new InputException("printed no number at " + Words.quote("" + pointer)));
  }

  private static double lastMatch(String output, FigurePattern pattern) {
    return pattern
        .lastMatch(output)
        .flatMap(FigureReader::parse)
        .orElseThrow(() -> new InputException("printed no number that matches " + pattern));
  }

  private static Optional<Double> number(JsonNode value) {
    return value.isNumber() || value.isBoolean()
        ? Optional.of(value.asDouble()).filter(Double::isFinite)
        : Optional.empty();
  }

  private static Optional<Double> parse(String text) {
    try {
      return Optional.of(Numbers.parse(text).doubleValue()).filter(Double::isFinite);
    } catch (InputException notANumber) {
      return Optional.empty();
    }
  }

  /**
   * Objects may stand anywhere among other text. If the last one is broken, neither an earlier one
   * nor one within it is taken instead, since that would be a wrong figure. So after a broken
   * object, the next must be on a new line that is not indented.
   */
  private static JsonNode lastObject(String output) {
    char[] text = output.toCharArray();
    Matcher start = OBJECT_START.matcher(output);
    Matcher unindented = Pattern.compile("\n(?![\\s\"])").matcher(output);
    JsonNode last = null;
    String problem = "printed no JSON object";
    for (int from = 0; start.find(from); ) {
      try (JsonParser parser =
          MAPPER.createParser(text, start.start(), text.length - start.start())) {
        last = MAPPER.readTree(parser);
        from = start.start() + (int) parser.currentLocation().getCharOffset();
      } catch (IOException e) {
        last = null;
        problem = "printed a last JSON object that is broken or cut off";
        from = unindented.find(start.start()) ? unindented.end() : text.length;
      }
    }
    if (last == null) {
      throw new InputException(problem);
    }
    return last;
  }
}
