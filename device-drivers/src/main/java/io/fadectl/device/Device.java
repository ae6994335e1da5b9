package io.fadectl.device;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A channel emulator, used by one thread at a time. The order of calls is accept, connect, accept
 * again, configure, the methods of its subinterface, enterSafeState, close. A sweep repeats the
 * steps from the second accept to enterSafeState for each point, on the same connection.
 *
 * <p>A driver neither retries nor reconnects. It throws, within a second if the device falls
 * silent, and the scheduler then calls disconnect, connect and configure again. No method may block
 * without a deadline. A wait in connect or configure must also end, with a DeviceException, when
 * the thread is interrupted; enterSafeState then follows on a new connection.
 */
public sealed interface Device extends AutoCloseable
    permits TimedDevice, ImmediateDevice, PlaybackDevice {

  /**
   * The limits known so far: from the URI and the data sheet before {@link #connect}, and as the
   * device reports them afterwards.
   */
  Limits limits();

  /**
   * Says how the coefficients of a run within {@link #limits} would be rounded. It sends nothing.
   *
   * @throws io.fadectl.InputException if the run cannot be played, with the figure that would work
   */
  Quantiser accept(RunSetup setup);

  /** Further facts that {@link #connect} has learnt, as labels and values to show to the user. */
  default Map<String, String> details() {
    return Map.of();
  }

  /** What a user should know about an accepted run on this device, in short lines. */
  default List<String> notes(RunSetup setup) {
    return List.of();
  }

  /** Like {@link #notes}, for where a radio may not meet what was planned. */
  default List<String> warnings(RunSetup setup) {
    return List.of();
  }

  /**
   * Whether it can add {@link RunSetup#noise}; true while it may, but has yet to be asked. {@link
   * #accept} refuses a power or a band that it cannot make, and muting silences the noise too.
   */
  default boolean makesNoise() {
    return false;
  }

  /**
   * What the run relies on and the driver could not confirm so far, for the report. Each line
   * completes "not confirmed: ". It does not spoil a run. Any thread may call it.
   */
  default List<String> unconfirmed() {
    return List.of();
  }

  /**
   * What the device has reported that spoils the channel without stopping it, such as clipping. A
   * run with any is not clean. Any thread may call it.
   */
  default List<String> alarms() {
    return List.of();
  }

  /**
   * The device's own name for a channel, if jobs on its other channels may play at the same time.
   * Otherwise a job takes the whole device. It is asked before {@link #connect}.
   */
  default Optional<String> separateChannel(int channel) {
    return Optional.empty();
  }

  /** Opens the connection and returns the device's identity, without changing any setting. */
  String connect(long timeoutNs) throws DeviceException;

  /** Makes the device ready for a run that it has accepted. */
  void configure(RunSetup setup) throws DeviceException;

  /**
   * Ends the run in the configured safe state.
   *
   * @return whether the device confirmed it; false only if its protocol has no way to
   */
  boolean enterSafeState() throws DeviceException;

  /**
   * Mutes every channel while no run is under way, whatever was last played. A server calls it now
   * and then on a connected device. The caller then has the whole device, so later runs should keep
   * the channels that they do not use muted.
   *
   * @return whether the device confirmed it; false if the driver can mute only at a run's end
   */
  default boolean muteAll() throws DeviceException {
    return false;
  }

  /** Drops the connection, if there is one. */
  void disconnect();

  @Override
  default void close() {
    disconnect();
  }
}
