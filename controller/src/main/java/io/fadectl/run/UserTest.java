package io.fadectl.run;

import io.fadectl.time.Times;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The user's own test, a program or Java code, which runs while a job plays. */
public interface UserTest {
  /** How long a test that is told to end is given to do so. */
  long GRACE_NS = 3 * Times.SECOND;

  /** Whether a reading says anything about the radio. */
  enum Standing {
    COUNTS,
    /** The host let the test down: it could not be started, or its output could not be kept. */
    VOID,
    /** It could not be ended, so no other test may start. */
    STILL_RUNNING
  }

  /**
   * What a test gave.
   *
   * @param exitCode null if it was no process, or had to be ended
   * @param problem why it did not succeed, as a whole clause
   * @param texts what it reported besides figures, such as its firmware's version
   */
  record Reading(
      @Nullable Integer exitCode,
      Map<String, Double> figures,
      Optional<String> problem,
      Standing standing,
      Map<String, String> texts) {
    public Reading(
        @Nullable Integer exitCode,
        Map<String, Double> figures,
        Optional<String> problem,
        Standing standing) {
      this(exitCode, figures, problem, standing, Map.of());
    }

    public Reading withTexts(Map<String, String> reported) {
      return new Reading(exitCode, figures, problem, standing, reported);
    }

    public Reading(
        @Nullable Integer exitCode, Map<String, Double> figures, Optional<String> problem) {
      this(exitCode, figures, problem, Standing.COUNTS);
    }

    public static Reading failed(@Nullable Integer exitCode, String problem) {
      return new Reading(exitCode, Map.of(), Optional.of(problem));
    }

    public static Reading voided(String problem) {
      return new Reading(null, Map.of(), Optional.of(problem), Standing.VOID);
    }

    /** Of a test that was told to end, for the reason that the problem gives. */
    public static Reading overran(String problem, boolean hasEnded) {
      return hasEnded
          ? failed(null, problem)
          : new Reading(
              null, Map.of(), Optional.of(problem + "; it would not end"), Standing.STILL_RUNNING);
    }
  }

  /**
   * Runs the test to its end. Its failures are returned, and not thrown.
   *
   * @param variables for a program's environment
   * @param overrun is to be polled; once it gives a reason, the test must be ended
   */
  Reading run(Instant timeZero, Map<String, String> variables, Supplier<Optional<String>> overrun);
}
