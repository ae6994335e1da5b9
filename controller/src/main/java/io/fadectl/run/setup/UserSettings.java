package io.fadectl.run.setup;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.Wording;
import io.fadectl.frames.Interval;
import io.fadectl.frames.WantedSenders;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.LinkPattern;
import io.fadectl.profile.Profile;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user has set, by flags or by methods, as text such as "10ms". Both front ends fill one,
 * so a setting means the same in both. Immutable.
 *
 * @param wording how that front end spells a setting
 */
public record UserSettings(Wording wording, Map<Setting, List<String>> texts) {
  public UserSettings(Wording wording) {
    this(wording, Map.of());
  }

  /** Null, false and an empty list leave it unset. */
  public UserSettings with(Setting setting, @Nullable Object value) {
    Map<Setting, List<String>> all = new TreeMap<>(texts);
    all.put(
        setting,
        (value instanceof List<?> several ? several.stream() : Stream.ofNullable(value))
            .filter(each -> !each.equals(false))
            .map(String::valueOf)
            .toList());
    all.values().removeIf(List::isEmpty);
    return new UserSettings(wording, all);
  }

  /** With a value only if it has none yet. */
  public UserSettings orElse(Setting setting, Object value) {
    return has(setting) ? this : with(setting, value);
  }

  /** These, and the others' where these have none. */
  public UserSettings over(UserSettings others) {
    Map<Setting, List<String>> all = new TreeMap<>(others.texts);
    all.putAll(texts);
    return new UserSettings(wording, all);
  }

  public UserSettings only(Set<Setting> wanted) {
    Map<Setting, List<String>> some = new TreeMap<>(texts);
    some.keySet().retainAll(wanted);
    return new UserSettings(wording, some);
  }

  public boolean has(Setting setting) {
    return texts.containsKey(setting);
  }

  /** Converts each of a setting's texts, and puts the setting's name before a complaint. */
  public <T> List<T> all(Setting setting, Function<String, T> converter) {
    try {
      return texts.getOrDefault(setting, List.of()).stream().map(converter).toList();
    } catch (InputException e) {
      throw e.at(Message.of("%s", setting));
    }
  }

  public <T> Optional<T> get(Setting setting, Function<String, T> converter) {
    return all(setting, converter).stream().findFirst();
  }

  public Optional<Long> timeNs(Setting setting, long leastNs) {
    return get(setting, text -> Quantity.parseNs(text, leastNs, Profile.MAX_TIME_NS));
  }

  public Optional<Double> snrDb() {
    return get(Setting.SNR, text -> Quantity.LEVEL.parse(Quantity.withDecibels(text), -100, 300));
  }

  public Optional<Double> snrBandwidthHz() {
    return get(Setting.SNR_BANDWIDTH, Profile::parseBandwidth);
  }

  public WantedSenders wanted() {
    return new WantedSenders(all(Setting.WANTED, node -> node));
  }

  public Interval interval() {
    return new Interval(timeNs(Setting.START, 0), timeNs(Setting.DURATION, 1));
  }

  /** The positions of the names that {@link Setting#LINKS} picks, in order; by default, all. */
  public List<Integer> positions(List<String> names) {
    return orElse(Setting.LINKS, "*").all(Setting.LINKS, new LinkPattern(names)::select).stream()
        .flatMap(List::stream)
        .distinct()
        .sorted()
        .toList();
  }

  /** Every value, in the order of {@link Setting}. */
  public Stream<Setting.Value> values() {
    return texts.entrySet().stream()
        .flatMap(entry -> entry.getValue().stream().map(entry.getKey()::to));
  }
}
