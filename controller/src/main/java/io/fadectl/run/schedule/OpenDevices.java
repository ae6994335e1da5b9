package io.fadectl.run.schedule;

import static java.util.Objects.requireNonNull;

import io.fadectl.Wording;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceException;
import io.fadectl.device.Reconnector;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * Devices that stay connected, in their safe state, from one run to the next. A run leaves a device
 * here only if it had no fault, and closes any other as usual. Thread-safe.
 */
public final class OpenDevices implements AutoCloseable {
  private static final long COLLECT_EVERY_NS = 10 * Times.SECOND;

  /** A connected device, with what it called itself. */
  public record Open(Device device, String identity) {}

  private final Map<String, Open> byName = new HashMap<>();
  private double warmFloatsPerSecond;
  private Optional<Long> collectedNs = Optional.empty();

  /** Connects to the bench's devices, so that their real limits are known. It sets nothing. */
  public void connect(Bench bench, Wording wording, NanoClock clock, BooleanSupplier cancelled)
      throws DeviceException {
    for (BenchDevice each : bench.devices()) {
      try {
        String identity = new Reconnector(each.device(), clock, cancelled).connect();
        keep(each.name(), new Open(each.device(), identity));
      } catch (DeviceException e) {
        each.device().close();
        throw new DeviceException(each.name() + ": " + e.unworded().text(wording));
      }
    }
  }

  public synchronized boolean holds(String name) {
    return byName.containsKey(name);
  }

  public synchronized boolean holdsAll(Bench bench) {
    return bench.devices().stream().map(BenchDevice::name).allMatch(byName::containsKey);
  }

  /** The bench, with the devices that are here in place of its own of the same names. */
  public synchronized Bench reuse(Bench unconnected) {
    return unconnected.withDevices(
        each ->
            Optional.ofNullable(byName.get(each.name()))
                .map(open -> each.with(open.device()))
                .orElse(each));
  }

  /** Of a device that is here. */
  public synchronized String identity(String name) {
    return requireNonNull(byName.get(name)).identity();
  }

  /** Hands the device of that name over, if it is here. */
  public synchronized Optional<Open> take(String name) {
    return Optional.ofNullable(byName.remove(name));
  }

  public synchronized void keep(String name, Open open) {
    byName.put(name, open);
  }

  /** Closes the devices that are here. Others may be kept afterwards. */
  @Override
  public synchronized void close() {
    byName.values().forEach(open -> open.device().close());
    byName.clear();
  }

  /**
   * Whether the run that begins now is to warm up in full, which would take longer than a short run
   * does. It is if no run so far has been as large.
   */
  synchronized boolean takeWarmUp(double floatsPerSecond) {
    boolean isLargest = floatsPerSecond > warmFloatsPerSecond;
    warmFloatsPerSecond = Math.max(warmFloatsPerSecond, floatsPerSecond);
    return isLargest;
  }

  /** Whether the run that begins now is to collect the garbage. Short runs in a row share that. */
  synchronized boolean takeCollection(long nowNs) {
    if (collectedNs.filter(thenNs -> nowNs - thenNs < COLLECT_EVERY_NS).isPresent()) {
      return false;
    }
    collectedNs = Optional.of(nowNs);
    return true;
  }
}
