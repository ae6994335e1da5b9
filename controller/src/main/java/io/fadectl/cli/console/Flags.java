package io.fadectl.cli.console;

import io.fadectl.Setting;
import io.fadectl.Wording;
import java.util.Optional;

/** The command line's spelling of settings. */
public final class Flags {
  public static final Wording WORDING =
      (setting, value) -> Optional.of(of(setting) + (value.isEmpty() ? "" : " " + value));

  private Flags() {}

  public static String of(Setting setting) {
    return "--" + setting.label();
  }
}
