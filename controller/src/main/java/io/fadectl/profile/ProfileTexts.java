package io.fadectl.profile;

import io.fadectl.text.TextFile;
import java.util.Map;
import java.util.Optional;

/**
 * The texts that a profile was read from, so that it can be read again without any file.
 *
 * @param files its own fading tables, delay profiles, waypoints and logs, by the names that it
 *     calls them
 * @param ownFadingColumnOnly as {@link ProfileFolder#ownFadingColumnOnly}
 */
public record ProfileTexts(TextFile profile, Map<String, String> files, boolean ownFadingColumnOnly)
    implements ProfileFolder {
  public ProfileTexts {
    files = Map.copyOf(files);
  }

  public ProfileTexts(TextFile profile, Map<String, String> files) {
    this(profile, files, false);
  }

  public Profile read() {
    return read(Optional.empty(), LinkSettings.NONE);
  }

  Profile read(Optional<Long> otherSeed, LinkSettings imposed) {
    return ProfileReader.read(profile, this, otherSeed, imposed);
  }

  @Override
  public Optional<TextFile> find(String name) {
    return Optional.ofNullable(files.get(name)).map(text -> new TextFile(name, text));
  }
}
