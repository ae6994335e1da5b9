package io.fadectl.run.schedule;

import io.fadectl.run.report.RunReport;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Plays a job's channel once: on devices, or on radios' samples. It gathers the evidence for the
 * verdict. One thread calls {@link #play}, and any thread may call the rest.
 */
public interface Engine {
  /**
   * Plays to the end, or until {@link #finish} or {@link #interrupt}. A device's failure is in the
   * report, and is not thrown. Whatever one of its threads throws ends the playing and is thrown
   * here; {@link #report} then has it too.
   *
   * @param trigger is asked again and again until it is time to start
   */
  RunReport play(Supplier<StartTrigger> trigger, RunListener listener);

  /** The counts so far. Digests, and evidence that is missing, show only once it is over. */
  RunReport report();

  /** What a thread throws within these ends the playing, and is in the report. */
  ThreadFailures failures();

  /** Ends it now, as a normal end. */
  void finish();

  /** Ends it now, before its work is done. */
  void interrupt();

  boolean isStopping();

  /** False once the devices have been told their safe state, or the ports are closed. */
  boolean isPlaying();

  /** Whether it sends frames ahead of their time, and can be counted on to play them. */
  boolean playsWhatItHasSent();

  /** The time since time zero; negative before it. */
  long runTimeNs();

  /**
   * Returns the index of the frame that is playing: 0 before time zero, and the last frame after
   * the end. From time zero on, no later action changes that frame.
   */
  long commitCurrentFrame();

  /** Time zero, once the user's test may start. */
  Optional<Instant> testStart();

  /** Once the user's test may go on no longer, says why, in words that follow "the command". */
  Optional<String> overrun();

  /** Like {@link #finish}, but it first waits briefly for what the test has left under way. */
  void finishAfterTest();
}
