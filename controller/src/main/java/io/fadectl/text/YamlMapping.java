package io.fadectl.text;

import io.fadectl.InputException;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A YAML mapping whose keys have been checked. Keys match in any letter case. */
public final class YamlMapping {
  private final YamlValue whole;
  private final Map<String, YamlValue> values = new LinkedHashMap<>();

  YamlMapping(YamlValue whole, List<String> keys) {
    this.whole = whole;
    for (YamlValue value : whole.entries()) {
      String key = Words.lower(Numbers.plain(value.key()));
      if (!keys.contains(key)) {
        throw value.keyError(Words.unknown("key", value.key(), keys));
      }
      YamlValue earlier = values.put(key, value);
      if (earlier != null) {
        throw value.keyError(
            "the key '" + key + "' is repeated from line " + earlier.line() + "; remove one");
      }
    }
  }

  public Optional<YamlValue> find(String key) {
    return Optional.ofNullable(values.get(key));
  }

  public YamlValue require(String key) {
    return find(key).orElseThrow(() -> error("'" + key + "' is missing; add it"));
  }

  public Optional<Double> quantity(String key, Quantity quantity, double least, double most) {
    return find(key).map(value -> value.quantity(quantity, least, most));
  }

  /** The items under a key, or none if the key is absent. */
  public List<YamlValue> items(String key) {
    return find(key).map(YamlValue::items).orElse(List.of());
  }

  public Set<String> keys() {
    return values.keySet();
  }

  public InputException error(String cause) {
    return whole.error(cause);
  }

  /**
   * Opens a file's top mapping, which may also hold a version. The version is checked first, since
   * a newer one explains any unknown key.
   */
  public static YamlMapping ofFile(TextFile file, int newestVersion, List<String> keys) {
    YamlValue root = YamlParser.parse(file);
    for (YamlValue entry : root.entries()) {
      if (entry.key().equalsIgnoreCase("version")
          && entry.whole(1, Integer.MAX_VALUE) > newestVersion) {
        throw entry.error(
            "this fadectl reads versions up to " + newestVersion + "; use a newer release");
      }
    }
    List<String> present = root.entries().stream().map(YamlValue::key).toList();
    Optional<String> found = kindOf(present);
    Optional<String> wanted = kindOf(keys);
    if (found.isPresent() && wanted.isPresent() && Collections.disjoint(present, keys)) {
      throw new InputException(
          "%s is %s, and %s is needed here".formatted(file.name(), found.get(), wanted.get()));
    }
    return root.mapping(Stream.concat(Stream.of("version"), keys.stream()).toList());
  }

  /** Which of the users' files has these top-level keys. */
  private static Optional<String> kindOf(List<String> keys) {
    return keys.stream()
        .flatMap(
            key ->
                switch (key) {
                  case "nodes" -> Stream.of("a profile");
                  case "devices", "sounder", "radios" -> Stream.of("a bench file");
                  case "states" -> Stream.of("a fading table");
                  default -> Stream.empty();
                })
        .findFirst();
  }
}
