package io.fadectl.run.sweep.results;

import io.fadectl.notation.Words;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What a sweep was given, besides its points and what it asks of the results.
 *
 * @param profile a path, or a shipped profile's name
 * @param options as the command line has them, one word each, such as "--device=sim:"
 * @param command the user's test; empty if that is Java code
 */
public record Invocation(String profile, List<String> options, List<String> command) {
  private static final Pattern NOISE_OPTION =
      Pattern.compile("^-{2}(snr|snr-bandwidth|wanted|noise-power|input-power)=");

  /** Those whose effect a {@link SweepIdentity} has, or that only name where things are. */
  private static final Pattern IDENTIFIED_OPTION =
      Pattern.compile(
          "^-{2}(bench|calibration|device|transcript|in|out|(in|out)-format|sample-rate|frequency-offset|latency|settle"
              + "|start|rate|links|loss-links|signal-bandwidth|delays|axes|carrier|bandwidth|gain|safe-state)=");

  public Invocation {
    options = List.copyOf(options);
    command = List.copyOf(command);
  }

  /** With only the options that set the noise, and without spaces or "dB" in those. */
  Invocation ofNoise() {
    return new Invocation(
        profile,
        options.stream()
            .filter(NOISE_OPTION.asPredicate())
            .map(word -> word.replaceAll(" |(?i:db)$", ""))
            .toList(),
        command);
  }

  Invocation beyondNoise() {
    return without(NOISE_OPTION);
  }

  Invocation beyondIdentity() {
    return beyondNoise().without(IDENTIFIED_OPTION);
  }

  private Invocation without(Pattern names) {
    return new Invocation(
        profile, options.stream().filter(names.asPredicate().negate()).toList(), command);
  }

  /** Says how the options differ from earlier ones, if they do. */
  Optional<String> optionsChangedFrom(Invocation earlier) {
    return Set.copyOf(options).equals(Set.copyOf(earlier.options))
        ? Optional.empty()
        : Optional.of(
            "it had " + earlier.optionsBeyond(this) + " where this has " + optionsBeyond(earlier));
  }

  private String optionsBeyond(Invocation other) {
    List<String> own = options.stream().filter(word -> !other.options.contains(word)).toList();
    return own.isEmpty() ? "nothing" : Words.printable(String.join(" ", own));
  }
}
