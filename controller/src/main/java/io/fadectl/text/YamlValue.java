package io.fadectl.text;

import io.fadectl.InputException;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import java.util.List;
import java.util.function.Function;

/** A text, list or mapping from a YAML file, with its place. Every error names that place. */
public final class YamlValue {
  private final String file;
  private final int line;
  private final String key;
  private final Object content;

  /** A mapping's entries, in order and with any repeats; each value knows its key. */
  record Entries(List<YamlValue> values) {}

  record Items(List<YamlValue> values) {}

  /** The content is a String, Items or Entries. */
  YamlValue(String file, int line, String key, Object content) {
    this.file = file;
    this.line = line;
    this.key = key;
    this.content = content;
  }

  YamlValue under(String newKey, int newLine) {
    return new YamlValue(file, newLine, newKey, content);
  }

  /** The key that the value, or the list that holds it, stands under. */
  public String key() {
    return key;
  }

  public int line() {
    return line;
  }

  public boolean isText() {
    return content instanceof String;
  }

  /** Whether nothing follows the key. */
  public boolean isEmpty() {
    return content.equals("");
  }

  public boolean isList() {
    return content instanceof Items;
  }

  /** The text as written: "no" and "01" are neither a flag nor a number until asked to be. */
  public String text() {
    if (!(content instanceof String text)) {
      throw error("expected a single value, but found " + (isList() ? "a list" : "a mapping"));
    }
    if (text.isBlank()) {
      throw error("the value is missing");
    }
    return text.strip();
  }

  /** The text in the form in which keywords are compared. */
  public String word() {
    return Words.lower(Numbers.plain(text()));
  }

  /** The items of a list. A key with nothing after it is an empty list. */
  public List<YamlValue> items() {
    if (content instanceof Items items) {
      return items.values();
    }
    if (isEmpty()) {
      return List.of();
    }
    throw error("expected a list, with a '- ' before each item");
  }

  /** The entries of a mapping whose keys are the user's own, as they are written. */
  public List<YamlValue> entries() {
    if (content instanceof Entries entries) {
      return entries.values();
    }
    if (isEmpty()) {
      return List.of();
    }
    throw error(
        "expected 'key: value' pairs, but found " + (isList() ? "a list" : Words.quote(text())));
  }

  /** A mapping that may hold the given keys and no others, each once. */
  public YamlMapping mapping(String... keys) {
    return mapping(List.of(keys));
  }

  public YamlMapping mapping(List<String> keys) {
    return new YamlMapping(this, keys);
  }

  public double number(double least, double most) {
    return as(text -> Numbers.parse(text, least, most));
  }

  public long whole(long least, long most) {
    return as(text -> Numbers.parseWhole(text, least, most));
  }

  public double quantity(Quantity quantity, double least, double most) {
    return as(text -> quantity.parse(text, least, most));
  }

  public long timeNs(long leastNs, long mostNs) {
    return as(text -> Quantity.parseNs(text, leastNs, mostNs));
  }

  public <E extends Enum<E>> E choice(Class<E> type) {
    return as(text -> Words.choice(text, type));
  }

  public boolean flag() {
    return switch (word()) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw error(Words.quote(text()) + " is neither true nor false");
    };
  }

  /** Converts the text, and adds this place to the converter's error. */
  public <T> T as(Function<String, T> converter) {
    String text = text();
    try {
      return converter.apply(text);
    } catch (InputException e) {
      throw e.at(place());
    }
  }

  public InputException error(String cause) {
    return new InputException(cause).at(place());
  }

  /** A warning's text, with this place before it. */
  public String located(String text) {
    return place() + ": " + text;
  }

  /** An error about the key itself. */
  public InputException keyError(String cause) {
    return new InputException(cause).at(file + ":" + line);
  }

  private String place() {
    return file + ":" + line + (key.isEmpty() ? "" : ": " + Words.printable(key));
  }
}
