package io.fadectl.text;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/**
 * Builds {@link YamlValue}s from the parser's events. The library's own composer has no limit on
 * depth or count, and its nodes take too much memory for the largest profiles.
 */
final class YamlParser {
  private static final Pattern ODD_SPACES = Pattern.compile("[\\u00a0\\u2002-\\u200a\\u202f]");
  private static final int MAX_DEPTH = 20;
  private static final int MAX_VALUES = 1_000_000;

  private final String file;
  private final Iterator<Event> events;
  private final Map<String, Anchored> anchors = new HashMap<>();

  /** Counts an alias as all that it stands for, which bounds the work of reading the result. */
  private long values;

  private record Anchored(YamlValue value, long size) {}

  private YamlParser(TextFile source) {
    file = source.name();
    String text = withPlainSpaces(source.text());
    // The library copies the line so far whenever it refills its buffer, so it gets all at once.
    var settings =
        LoadSettings.builder()
            .setCodePointLimit(TextFile.MAX_BYTES)
            .setBufferSize(text.length() + 1)
            .build();
    events = new Parse(settings).parseString(text).iterator();
  }

  static YamlValue parse(TextFile file) {
    try {
      return new YamlParser(file).document();
    } catch (MarkedYamlEngineException e) {
      String context =
          e.getContextMark()
              .map(at -> " (" + e.getContext() + " from line " + line(at) + ")")
              .orElse("");
      throw new InputException(
              "not valid YAML: "
                  + Words.printable(e.getProblem() + context)
                  + "; check the indentation (spaces only), colons, quotes and brackets",
              e)
          .at(file.name() + ":" + e.getProblemMark().map(YamlParser::line).orElse(1));
    } catch (ReaderException e) {
      long line =
          1 + file.text().codePoints().limit(e.getPosition()).filter(c -> c == '\n').count();
      throw new InputException("remove the control character from this line", e)
          .at(file.name() + ":" + line);
    } catch (YamlEngineException e) {
      throw new InputException("not valid YAML: " + Words.reason(e), e).at(file.name());
    }
  }

  /** Spaces pasted from a document look like plain ones, so they must act like them. */
  static String withPlainSpaces(String text) {
    return ODD_SPACES.matcher(text).replaceAll(" ");
  }

  private YamlValue document() {
    YamlValue root = null;
    while (events.hasNext()) {
      Event event = events.next();
      if (event instanceof NodeEvent) {
        YamlValue next = value(event, "", 0);
        if (root == null) {
          root = next;
        } else if (!next.isText() || !next.entries().isEmpty()) {
          throw error(event, "a second YAML document begins here; keep one to a file");
        }
      }
    }
    if (root == null) {
      throw new InputException(file + ": the file is empty");
    }
    return root;
  }

  private YamlValue value(Event event, String key, int depth) {
    long before = values;
    YamlValue value;
    if (event instanceof AliasEvent alias) {
      Anchored target = anchors.get(alias.getAlias().getValue());
      if (target == null) {
        throw error(event, "nothing above has this alias's anchor; put text with a * in quotes");
      }
      count(event, target.size());
      return target.value().under(key, line(event));
    } else if (event instanceof ScalarEvent scalar) {
      value = new YamlValue(file, line(event), key, scalar.getValue());
    } else if (depth >= MAX_DEPTH) {
      throw error(event, "nested more than " + MAX_DEPTH + " levels deep");
    } else {
      boolean list = event.getEventId() == Event.ID.SequenceStart;
      value =
          new YamlValue(file, line(event), key, list ? items(key, depth + 1) : entries(depth + 1));
    }
    count(event, 1);
    var anchored = new Anchored(value, values - before);
    ((NodeEvent) event).getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), anchored));
    return value;
  }

  private YamlValue.Items items(String key, int depth) {
    List<YamlValue> items = new ArrayList<>();
    for (Event next = events.next(); next instanceof NodeEvent; next = events.next()) {
      items.add(value(next, key, depth));
    }
    return new YamlValue.Items(List.copyOf(items));
  }

  private YamlValue.Entries entries(int depth) {
    List<YamlValue> entries = new ArrayList<>();
    List<YamlValue> merged = new ArrayList<>();
    for (Event next = events.next(); next instanceof NodeEvent; next = events.next()) {
      String key = value(next, "", depth).text();
      YamlValue value = value(events.next(), key, depth).under(key, line(next));
      if (key.equals("<<")) {
        (value.isList() ? value.items() : List.of(value)).forEach(v -> merged.addAll(v.entries()));
      } else {
        entries.add(value);
      }
    }
    Set<String> taken =
        entries.stream().map(YamlValue::key).collect(Collectors.toCollection(HashSet::new));
    merged.stream().filter(value -> taken.add(value.key())).forEach(entries::add);
    return new YamlValue.Entries(List.copyOf(entries));
  }

  private void count(Event event, long more) {
    values += more;
    if (values > MAX_VALUES) {
      throw error(event, "more than " + MAX_VALUES + " values, with aliases written out");
    }
  }

  private InputException error(Event event, String cause) {
    return new InputException(cause).at(file + ":" + line(event));
  }

  private static int line(Event event) {
    return event.getStartMark().map(YamlParser::line).orElse(1);
  }

  private static int line(Mark mark) {
    return mark.getLine() + 1;
  }
}
