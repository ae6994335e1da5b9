package io.fadectl.run.schedule;

import java.time.Instant;

/** What sets a run's time zero, once its devices have been checked. */
public sealed interface StartTrigger {
  /** The triggers that have no parameter. */
  enum When implements StartTrigger {
    /** As soon as the devices are ready. */
    READY,

    /** When the job is told to start. */
    RELEASED
  }

  /**
   * An instant on this host's wall clock. Frames that were due before the run is ready are late.
   */
  record At(Instant instant) implements StartTrigger {}
}
