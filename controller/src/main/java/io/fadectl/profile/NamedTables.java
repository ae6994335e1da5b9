package io.fadectl.profile;

import io.fadectl.InputException;
import io.fadectl.model.fading.DelayProfile;
import io.fadectl.notation.Words;
import io.fadectl.profile.levels.LevelLogs;
import io.fadectl.text.TextFile;
import io.fadectl.text.YamlValue;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The tables and other files that one profile names, each read once and shared. */
final class NamedTables {
  private record Scaling(double nsPerUnit, boolean mergeLineOfSight, long linkDelayNs) {}

  final LevelLogs levelLogs =
      new LevelLogs(value -> file(value, "file", List.of()), this::warnOnce);

  private final Set<String> warned = new HashSet<>();
  private final ProfileFolder folder;
  private final int version;
  private final Map<String, String> files = new HashMap<>();
  private final Map<String, FadingTableFile> fadingTables = new HashMap<>();
  private final Map<String, DelayTable> tapTables = new HashMap<>();
  private final IdentityHashMap<DelayTable, Map<Scaling, DelayProfile>> delays =
      new IdentityHashMap<>();

  /** The version is the profile's. */
  NamedTables(ProfileFolder folder, int version) {
    this.folder = folder;
    this.version = version;
  }

  /** The profile's text, with those of the files that were read from the folder. */
  ProfileTexts texts(TextFile profile) {
    return new ProfileTexts(profile, files, folder.ownFadingColumnOnly());
  }

  void warn(String text) {
    folder.warn(text);
  }

  /** For what many links may have in common. */
  void warnOnce(String text) {
    if (warned.add(text)) {
      folder.warn(text);
    }
  }

  FadingTableFile scenario(String name) {
    return fadingTables.computeIfAbsent(
        name, unused -> FadingTableFile.read(name, ShippedFiles.scenario(name)));
  }

  /** The scenario or the file that the value names; the keywords are for suggestions. */
  FadingTableFile fadingTable(YamlValue value, List<String> keywords) {
    if (ShippedFiles.SCENARIOS.contains(value.word())) {
      return scenario(value.word());
    }
    List<String> known = Stream.concat(keywords.stream(), ShippedFiles.SCENARIOS.stream()).toList();
    return fadingTables.computeIfAbsent(
        value.text(), name -> FadingTableFile.read(name, file(value, "fading", known)));
  }

  /** The file of waypoints that the value names. */
  TextFile trackFile(YamlValue value) {
    if (!value.text().contains(".")) {
      throw value.error(
          "expected a list, with a '- ' before each item, or a file such as walk.csv");
    }
    return file(value, "file", List.of());
  }

  DelayTable shippedTaps(String name) {
    return tapTables.computeIfAbsent(name, unused -> readTaps(ShippedFiles.delayProfile(name)));
  }

  /** The shipped delay profile or the file that the value names. */
  DelayTable tapTable(YamlValue value) {
    if (ShippedFiles.DELAY_PROFILES.contains(value.word())) {
      return shippedTaps(value.word());
    }
    return tapTables.computeIfAbsent(
        value.text(), name -> readTaps(file(value, "delay profile", ShippedFiles.DELAY_PROFILES)));
  }

  DelayProfile delays(
      DelayTable table, double nsPerUnit, boolean mergeLineOfSight, long linkDelayNs) {
    return delays
        .computeIfAbsent(table, unused -> new HashMap<>())
        .computeIfAbsent(
            new Scaling(nsPerUnit, mergeLineOfSight, linkDelayNs),
            unused -> table.profile(nsPerUnit, mergeLineOfSight, linkDelayNs));
  }

  private DelayTable readTaps(TextFile file) {
    try {
      return DelayCsv.read(file, folder.ownFadingColumnOnly(), folder::warn);
    } catch (InputException refusal) {
      if (version > 1) {
        throw refusal;
      }
      // The first release opened a table whatever stood under a standard's heading for fading.
      // If that column is not the cause, the same error follows.
      DelayTable table = DelayCsv.read(file, /* ownFadingColumnOnly= */ true, folder::warn);
      folder.warn(refusal.getMessage() + "; without that column, no tap has a line of sight");
      return table;
    }
  }

  private TextFile file(YamlValue value, String kind, List<String> known) {
    TextFile file =
        value
            .as(folder::find)
            .orElseThrow(
                () ->
                    value.error(
                        value.text().matches(".*[./\\\\].*")
                            ? "there is no file "
                                + Words.quote(value.text())
                                + "; give a path from the profile's folder"
                            : Words.unknown(kind, value.text(), known)));
    files.put(value.text(), file.text());
    return file;
  }
}
