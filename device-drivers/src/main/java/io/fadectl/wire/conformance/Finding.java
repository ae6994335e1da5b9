package io.fadectl.wire.conformance;

import io.fadectl.notation.Words;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What became of one rule.
 *
 * @param breach how the rule was broken, if it was
 * @param note why the rule was not checked or, if it was kept, which part of it was not
 */
public record Finding(
    Rule rule, String name, Compliance result, @Nullable Breach breach, @Nullable String note) {
  /** Whether the device kept the rule. */
  public enum Compliance {
    KEPT,
    BROKEN,
    NOT_CHECKED;

    @Override
    public String toString() {
      return Words.label(this);
    }
  }

  /**
   * The evidence against a device.
   *
   * @param sent the messages that led up to it, oldest first, without the Heartbeats in between
   */
  public record Breach(List<String> sent, String expected, String seen) {}

  static Finding kept(Rule rule, @Nullable String note) {
    return new Finding(rule, rule.title(), Compliance.KEPT, null, note);
  }

  static Finding broken(Rule rule, Breach breach) {
    return new Finding(rule, rule.title(), Compliance.BROKEN, breach, null);
  }

  static Finding notChecked(Rule rule, String cause) {
    return new Finding(rule, rule.title(), Compliance.NOT_CHECKED, null, cause);
  }
}
