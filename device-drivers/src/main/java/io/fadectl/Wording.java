package io.fadectl;

import java.util.Optional;

/** How one front end, such as the command line or the Java API, spells settings. */
@Internal
public interface Wording {
  /** For text that no front end has worded, as in "'lead' 10ms". */
  Wording PLAIN =
      (setting, value) ->
          Optional.of("'" + setting.label() + "'" + (value.isEmpty() ? "" : " " + value));

  /** The command line's, as in "--lead 10ms". */
  Wording FLAGS =
      (setting, value) -> Optional.of(setting.flag() + (value.isEmpty() ? "" : " " + value));

  /**
   * Empty if the front end does not offer the setting.
   *
   * @param value empty to name the setting alone
   */
  Optional<String> spell(Setting setting, String value);
}
