package io.fadectl.web;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import io.fadectl.InputException;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.text.Json;
import java.text.Normalizer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A request's JSON object, read strictly: a key that is not understood changes nothing. */
final class JsonBody {
  private static final ObjectReader READER =
      new ObjectMapper()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .reader();

  private final JsonNode json;

  private JsonBody(JsonNode json, List<String> keys) {
    if (!json.isObject()) {
      throw new InputException("expected a JSON object");
    }
    this.json = json;
    for (Map.Entry<String, JsonNode> entry : json.properties()) {
      if (!keys.contains(entry.getKey())) {
        throw new InputException(Words.unknown("key", entry.getKey(), keys));
      }
    }
  }

  /** No text at all is an empty object. */
  static JsonBody parse(String text, String... keys) {
    try {
      return new JsonBody(text.isBlank() ? Json.object() : READER.readTree(text), List.of(keys));
    } catch (JsonProcessingException e) {
      throw new InputException(
          "the body is not valid JSON: " + Words.printable(e.getOriginalMessage()), e);
    }
  }

  Optional<Double> number(String key) {
    return find(key, value -> value.isNumber() && Double.isFinite(value.asDouble()), "a number")
        .map(JsonNode::asDouble);
  }

  /** Decibels as a profile writes them, such as "20 dB". */
  Optional<Double> level(String key, double leastDb, double mostDb) {
    return find(key, JsonNode::isTextual, "a string with its unit, such as \"6 dB\"")
        .map(
            value -> {
              try {
                return Quantity.LEVEL.parse(value.asText(), leastDb, mostDb);
              } catch (InputException e) {
                throw e.at(key);
              }
            });
  }

  boolean has(String key) {
    return json.has(key);
  }

  boolean hasNumber(String key) {
    return json.path(key).isNumber();
  }

  /** Of two names for one thing, the one that is used; the first if neither is. */
  String either(String key, String otherKey) {
    if (has(key) && has(otherKey)) {
      throw new InputException("give either " + key + " or " + otherKey);
    }
    return has(otherKey) ? otherKey : key;
  }

  Optional<Long> whole(String key) {
    return find(
            key,
            value -> value.canConvertToExactIntegral() && value.canConvertToLong(),
            "a whole number")
        .map(JsonNode::asLong);
  }

  Optional<Boolean> flag(String key) {
    return find(key, JsonNode::isBoolean, "true or false").map(JsonNode::asBoolean);
  }

  Optional<String> text(String key) {
    return find(key, JsonNode::isTextual, "a string")
        .map(value -> Normalizer.normalize(value.asText(), Normalizer.Form.NFC));
  }

  /** A string as a flag would take it, or else a number, to which the unit is added. */
  Optional<String> quantity(String key, String unit) {
    return find(
            key,
            value -> value.isTextual() || (value.isNumber() && Double.isFinite(value.asDouble())),
            "a number or a string")
        .map(
            value ->
                value.isTextual()
                    ? value.asText()
                    : value.decimalValue().stripTrailingZeros().toPlainString() + unit);
  }

  /** A list of strings, or one string with commas between them. */
  Optional<List<String>> texts(String key) {
    Predicate<JsonNode> isList =
        value ->
            value.isArray()
                && !value.isEmpty()
                && value.valueStream().allMatch(JsonNode::isTextual);
    return find(key, isList.or(JsonNode::isTextual), "a list of strings")
        .map(
            value ->
                value.isArray()
                    ? value.valueStream().map(JsonNode::asText)
                    : Stream.of(value.asText().split(",", -1)))
        .map(all -> all.map(text -> Normalizer.normalize(text, Normalizer.Form.NFC)).toList());
  }

  /** The object under a key, if that is what is there. */
  Optional<JsonBody> object(String key, String... keys) {
    return Optional.of(json.path(key))
        .filter(JsonNode::isObject)
        .map(value -> new JsonBody(value, List.of(keys)));
  }

  private Optional<JsonNode> find(String key, Predicate<JsonNode> isRight, String kind) {
    if (json.has(key) && !isRight.test(json.get(key))) {
      throw new InputException(key + " must be " + kind);
    }
    return Optional.ofNullable(json.get(key));
  }
}
