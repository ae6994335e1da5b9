package io.fadectl.run.report;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import org.jspecify.annotations.Nullable;

/**
 * One software radio's section of an emulation's report; docs/report.md explains each figure. One
 * that does not apply to the radio is null.
 *
 * @param connected null unless it has a ZeroMQ port
 * @param samplesMissed of those meant for it, because it was not there
 */
public record RadioReport(
    String node,
    @Nullable Boolean connected,
    int restarts,
    @Nullable Long samplesSent,
    @Nullable Long samplesReceived,
    @Nullable Long samplesMissed,
    @JsonUnwrapped Levels levels) {

  /**
   * An SNR is that of the named sender: at the power that it was measured to send, or at full load.
   *
   * @param snrDb with the live changes that are in force; null if they block the link
   */
  public record Levels(
      @Nullable Double assumedInputPowerDb,
      @Nullable Double inputPowerDb,
      @Nullable Double noisePowerDb,
      @Nullable Double snrDb,
      @Nullable Double snrWithoutChangesDb,
      @Nullable String snrSender,
      @Nullable Long samplesBeyondFullScale) {}
}
