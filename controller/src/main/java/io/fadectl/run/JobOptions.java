package io.fadectl.run;

import io.fadectl.frames.live.Loop;
import io.fadectl.run.schedule.StartTrigger;
import java.nio.file.Path;
import java.util.Optional;

/**
 * What a job does besides playing.
 *
 * @param source for the report: where the channel came from
 * @param steerable whether it takes actions, as far as its bench allows
 * @param trigger a job that waits to be released is begun by {@link Job#start}
 * @param overwrite whether the recording may replace a file
 */
public record JobOptions(
    String source,
    Optional<Loop> loop,
    boolean steerable,
    StartTrigger trigger,
    Optional<Path> recording,
    boolean overwrite,
    Optional<String> expectedDigest,
    Optional<UserTest> test) {

  /** For a job that only plays while a test runs. */
  public static JobOptions of(String source, UserTest test) {
    return new JobOptions(
        source,
        Optional.empty(),
        false,
        StartTrigger.When.READY,
        Optional.empty(),
        false,
        Optional.empty(),
        Optional.of(test));
  }

  public JobOptions withTest(Optional<UserTest> other) {
    return new JobOptions(
        source, loop, steerable, trigger, recording, overwrite, expectedDigest, other);
  }

  /** For a job that a program starts and steers. */
  public static JobOptions steered(String source, Optional<Loop> loop, Optional<Path> recording) {
    return new JobOptions(
        source,
        loop,
        true,
        StartTrigger.When.RELEASED,
        recording,
        false,
        Optional.empty(),
        Optional.empty());
  }
}
