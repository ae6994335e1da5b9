package io.fadectl.run.sweep;

import io.fadectl.run.UserTest;
import io.fadectl.run.sweep.results.Point;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** The user's test, which measures the radio while a point plays. */
public interface RadioTest {
  /**
   * Runs it as {@link UserTest#run} asks.
   *
   * @param output the name, without an extension, of the files that keep what it prints
   */
  UserTest.Reading measure(
      Point point,
      Instant timeZero,
      Map<String, String> variables,
      Path output,
      Supplier<Optional<String>> overrun);
}
