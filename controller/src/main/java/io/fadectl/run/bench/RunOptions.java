package io.fadectl.run.bench;

import io.fadectl.Wording;
import io.fadectl.device.SafeState;
import io.fadectl.frames.mapping.MappingOptions;
import io.fadectl.time.Times;

/**
 * How a run is played.
 *
 * @param leadNs how far ahead frames go to a timed device
 * @param reconnectNs how long a device that has failed is tried again
 * @param allowUndersampling whether to play at a rate too low for the Doppler
 */
public record RunOptions(
    long leadNs,
    SafeState safeState,
    OnFault onFault,
    long reconnectNs,
    boolean allowUndersampling,
    MappingOptions mapping) {

  public static final RunOptions DEFAULT =
      new RunOptions(
          50 * Times.MS,
          SafeState.MUTE,
          OnFault.RECONNECT,
          30 * Times.SECOND,
          false,
          MappingOptions.DEFAULT);

  /** What a run does when a device fails. */
  public enum OnFault {
    RECONNECT,
    ABORT
  }

  /** Of the remedies that go into reports. */
  public Wording wording() {
    return mapping.wording();
  }

  public RunOptions withLead(long newLeadNs) {
    return new RunOptions(newLeadNs, safeState, onFault, reconnectNs, allowUndersampling, mapping);
  }
}
