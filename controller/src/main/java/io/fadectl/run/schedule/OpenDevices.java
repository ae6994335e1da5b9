package io.fadectl.run.schedule;

import io.fadectl.Wording;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceException;
import io.fadectl.device.Reconnector;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * Devices that stay connected, in their safe state, from one run to the next. A run leaves a device
 * here only if it had no fault, and closes any other as usual. Thread-safe.
 */
public final class OpenDevices implements AutoCloseable {
  private static final long STAYS_WARM_NS = 10 * Times.SECOND;

  private final IdentityHashMap<Device, String> identities = new IdentityHashMap<>();
  private Optional<Long> warmedUpNs = Optional.empty();

  /** Connects to the bench's devices, so that their real limits are known. It sets nothing. */
  public void connect(Bench bench, Wording wording, NanoClock clock, BooleanSupplier cancelled)
      throws DeviceException {
    for (BenchDevice each : bench.devices()) {
      try {
        keep(each.device(), new Reconnector(each.device(), clock, cancelled).connect());
      } catch (DeviceException e) {
        each.device().close();
        throw new DeviceException(each.name() + ": " + e.unworded().text(wording));
      }
    }
  }

  public synchronized boolean holdsAll(Bench bench) {
    return bench.devices().stream().map(BenchDevice::device).allMatch(identities::containsKey);
  }

  /** Closes the devices that are here. Others may be kept afterwards. */
  @Override
  public synchronized void close() {
    identities.keySet().forEach(Device::close);
    identities.clear();
  }

  /** Hands a device over to a run, and returns its identity, if it is here. */
  synchronized Optional<String> take(Device device) {
    return Optional.ofNullable(identities.remove(device));
  }

  /**
   * Whether the run that begins now is to warm up. Short runs in a row share one warm-up, which
   * would otherwise take longer than they do.
   */
  synchronized boolean takeWarmUp(long nowNs) {
    if (warmedUpNs.filter(thenNs -> nowNs - thenNs < STAYS_WARM_NS).isPresent()) {
      return false;
    }
    warmedUpNs = Optional.of(nowNs);
    return true;
  }

  synchronized void keep(Device device, String identity) {
    identities.put(device, identity);
  }
}
