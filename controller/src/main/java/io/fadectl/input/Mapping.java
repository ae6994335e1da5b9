package io.fadectl.input;

import io.fadectl.InputException;
import io.fadectl.text.Numbers;
import io.fadectl.text.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A YAML mapping whose keys have been checked. Keys match in any letter case. */
public final class Mapping {
  private final Value whole;
  private final Map<String, Value> values = new LinkedHashMap<>();

  Mapping(Value whole, List<String> keys) {
    this.whole = whole;
    for (Value value : whole.entries()) {
      String key = Words.lower(Numbers.plain(value.key()));
      if (!keys.contains(key)) {
        throw value.keyError(Words.unknown("key", value.key(), keys));
      }
      Value earlier = values.put(key, value);
      if (earlier != null) {
        throw value.keyError(
            "the key '" + key + "' is repeated from line " + earlier.line() + "; remove one");
      }
    }
  }

  public Optional<Value> find(String key) {
    return Optional.ofNullable(values.get(key));
  }

  public Value require(String key) {
    return find(key).orElseThrow(() -> error("'" + key + "' is missing; add it"));
  }

  /** The items under a key, or none if the key is absent. */
  public List<Value> items(String key) {
    return find(key).map(Value::items).orElse(List.of());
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
  public static Mapping ofFile(TextFile file, int newestVersion, List<String> keys) {
    Value root = Yaml.parse(file);
    for (Value entry : root.entries()) {
      if (entry.key().equalsIgnoreCase("version")
          && entry.whole(1, Integer.MAX_VALUE) > newestVersion) {
        throw entry.error(
            "this fadectl reads versions up to " + newestVersion + "; use a newer release");
      }
    }
    return root.mapping(Stream.concat(Stream.of("version"), keys.stream()).toList());
  }
}
