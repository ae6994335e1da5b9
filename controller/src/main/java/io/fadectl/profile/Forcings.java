package io.fadectl.profile;

import io.fadectl.InputException;
import io.fadectl.channel.FadingState;
import io.fadectl.channel.Forcing;
import io.fadectl.channel.Sosf;
import io.fadectl.text.Numbers;
import io.fadectl.text.Words;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Forced fading as users write it, in a timeline or through an API. */
public final class Forcings {
  private static final Map<String, Forcing> WORDS = new LinkedHashMap<>();

  static {
    WORDS.put("auto", Forcing.Word.AUTO);
    WORDS.put("none", Forcing.Word.NONE);
    for (FadingState state : FadingState.values()) {
      WORDS.put(state.label(), new Forcing.State(state));
    }
    WORDS.put("rayleigh", new Forcing.Parameters(Sosf.RAYLEIGH));
    WORDS.put("double-rayleigh", new Forcing.Parameters(Sosf.DOUBLE_RAYLEIGH));
  }

  private Forcings() {}

  public static Forcing parse(String word) {
    Forcing forcing = WORDS.get(Words.lower(Numbers.plain(word)));
    if (forcing == null) {
      throw new InputException(Words.unknown("fading", word, WORDS.keySet()));
    }
    return forcing;
  }

  public static Forcing of(double a, double b) {
    if (!Sosf.isValid(a, b)) {
      throw new InputException(
          "a = "
              + a
              + " and b = "
              + b
              + " are not shares of the power; keep each at 0 or more, and a + b at or below 1");
    }
    return new Forcing.Parameters(new Sosf(a, b));
  }

  /** The word that {@link #parse} reads, which all but some {@link Forcing.Parameters} have. */
  public static Optional<String> word(Forcing forcing) {
    return WORDS.entrySet().stream()
        .filter(entry -> entry.getValue().equals(forcing))
        .map(Map.Entry::getKey)
        .findFirst();
  }
}
