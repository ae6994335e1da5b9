package io.fadectl.control;

import io.fadectl.InputException;
import io.fadectl.Setting;
import io.fadectl.Wording;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;

/** How this API spells settings in its messages. */
final class Methods {
  private static final Map<Setting, String> NAMES =
      Map.ofEntries(
          Map.entry(Setting.SEED, "Scenario.withSeed"),
          Map.entry(Setting.START, "Scenario.withStart"),
          Map.entry(Setting.DURATION, "Scenario.withDuration"),
          Map.entry(Setting.RATE, "Scenario.withRateHz"),
          Map.entry(Setting.LINKS, "Scenario.withLinks"),
          Map.entry(Setting.LOOP, "Scenario.withLoop"),
          Map.entry(Setting.DELAYS, "Scenario.withDelays"),
          Map.entry(Setting.AXES, "Scenario.withAxes"),
          Map.entry(Setting.CARRIER, "Scenario.withCarrierHz"),
          Map.entry(Setting.BANDWIDTH, "Scenario.withBandwidthHz"),
          Map.entry(Setting.GAIN, "Scenario.withGain"),
          Map.entry(Setting.SIGNAL_BANDWIDTH, "Scenario.withSignalBandwidthHz"),
          Map.entry(Setting.SNR, "Scenario.withSnrDb"),
          Map.entry(Setting.SNR_BANDWIDTH, "Scenario.withSnrBandwidthHz"),
          Map.entry(Setting.WANTED, "Scenario.withWantedSenders"),
          Map.entry(Setting.DEVICE, "Scenario.onDevice"),
          Map.entry(Setting.BENCH, "Scenario.onBench"),
          Map.entry(Setting.CALIBRATION, "Scenario.withCalibration"),
          Map.entry(Setting.LEAD, "Scenario.withLead"),
          Map.entry(Setting.SAFE_STATE, "Scenario.withSafeState"),
          Map.entry(Setting.WAIT, "Scenario.waitingFor"),
          Map.entry(Setting.RECONNECT_FOR, "Scenario.reconnectingFor"),
          Map.entry(Setting.REPLACE, "Sweep.replacing"));

  static final Wording WORDING =
      (setting, value) ->
          Optional.ofNullable(NAMES.get(setting))
              .map(method -> value.isEmpty() ? method : method + "(" + value + ")");

  private Methods() {}

  /** Does the work. What it refuses is thrown in this API's words, with the same stack trace. */
  static <T> T worded(Supplier<T> work) {
    try {
      return work.get();
    } catch (InputException e) {
      var worded = new InputException(e.unworded().text(WORDING));
      worded.setStackTrace(e.getStackTrace());
      throw Objects.equals(worded.getMessage(), e.getMessage()) ? e : worded;
    }
  }
}
