package io.fadectl.run.serve;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.Wording;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Drivers;
import io.fadectl.device.PlaybackDevice;
import io.fadectl.device.Reconnector;
import io.fadectl.device.SafeState;
import io.fadectl.notation.Words;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.lock.Claim;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.schedule.OpenDevices;
import io.fadectl.text.Timestamps;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A server's devices between cases: it keeps them connected, and mutes them. For one thread at a
 * time, and not while a case plays; any thread may ask for the {@link #states}.
 */
public final class HeldBench implements AutoCloseable {
  /** What a device passes while no case plays. */
  public enum Output {
    MUTED,
    /** The last case's last frame. */
    HELD,
    /** Nothing has been set, as its driver mutes only at the end of a case. */
    AS_FOUND,
    /** It did not confirm its safe state, or is out of reach. */
    UNKNOWN;

    @Override
    public String toString() {
      return Words.label(this);
    }
  }

  /**
   * A device when it was last seen.
   *
   * @param identity like seenAt, null until it has been
   */
  public record State(
      String name,
      String uri,
      @Nullable String identity,
      Output output,
      @Nullable String problem,
      @Nullable String seenAt) {}

  private final Map<String, DeviceUri> uris;
  private final DeviceContext context;
  private final Wording wording;
  private final Consumer<String> log;
  private final OpenDevices open = new OpenDevices();
  private final Map<String, State> states = new ConcurrentHashMap<>();
  private final Set<String> mutesAtAnyTime = new HashSet<>();

  /** Devices whose case could not end safely. Only they know what that case has set. */
  private final Map<String, Device> leftUnsafe = new HashMap<>();

  /** Checks the URIs, and touches no hardware. */
  HeldBench(
      Map<String, DeviceUri> uris, DeviceContext context, Wording wording, Consumer<String> log) {
    this.uris = uris;
    this.context = context;
    this.wording = wording;
    this.log = log;
    uris.forEach(
        (name, uri) -> {
          Drivers.device(uri, context).close();
          states.put(name, new State(name, uri.toString(), null, Output.AS_FOUND, null, null));
        });
  }

  /** In the bench's order. */
  public List<State> states() {
    return uris.keySet().stream().map(this::state).toList();
  }

  /** Whole devices, since any case may use any channel. */
  List<Claim> claims() {
    return uris.entrySet().stream().map(each -> Claim.of(each.getKey(), each.getValue())).toList();
  }

  OpenDevices open() {
    return open;
  }

  /**
   * Connects to every device, and mutes those that can be.
   *
   * @throws InputException if a device is to hold, and could not be muted afterwards
   */
  void connect(SafeState betweenCases, BooleanSupplier cancelled) throws DeviceException {
    for (String name : uris.keySet()) {
      Device device = newDevice(name);
      try {
        muteAndKeep(
            name,
            new OpenDevices.Open(
                device, new Reconnector(device, context.clock(), cancelled).connect()));
      } catch (DeviceException e) {
        device.close();
        throw new DeviceException(name + ": " + e.unworded().text(wording));
      }
      if (betweenCases == SafeState.HOLD && !mutesAtAnyTime.contains(name)) {
        throw new InputException(
            Message.of(
                    "%s can be muted only at the end of a case, so it would go on holding when its"
                        + " client has gone",
                    name)
                .remedy("use %s", Setting.SAFE_STATE.to("mute")));
      }
    }
  }

  /**
   * Connects to the devices that have failed, and mutes them.
   *
   * @throws IllegalStateException if one cannot be, so that no case can be trusted
   */
  void requireReady() {
    for (String name : uris.keySet()) {
      if (!open.holds(name)) {
        muteOrNote(name, /* patient= */ true);
      }
      if (state(name).output() == Output.UNKNOWN) {
        throw new IllegalStateException(
            name + " is not ready, and may not be muted: " + state(name).problem());
      }
    }
  }

  /** Takes note of how a case has left its devices. */
  void afterCase(Bench bench, RunReport report, SafeState asked) {
    for (int i = 0; i < bench.devices().size(); i++) {
      String name = bench.devices().get(i).name();
      DeviceReport.Health health = report.devices().get(i).health();
      boolean wasSetUp = report.startedAt() != null || health.safeStateConfirmed() != null;
      if (Objects.equals(health.safeStateConfirmed(), false)) {
        leftUnsafe.put(name, bench.devices().get(i).device());
        set(name, Output.UNKNOWN, health.failure());
      } else if (health.failure() != null && health.safeStateConfirmed() == null) {
        set(name, Output.UNKNOWN, health.failure());
      } else if (wasSetUp) {
        leftUnsafe.remove(name);
        set(name, asked == SafeState.HOLD ? Output.HELD : Output.MUTED, null);
      }
    }
  }

  /** Mutes the devices, also those that hold. */
  void mute() {
    uris.keySet().forEach(name -> muteOrNote(name, /* patient= */ false));
  }

  /**
   * Mutes again all that do not hold. That finds a device that has gone, and undoes a restart or a
   * hand on the front panel.
   */
  void check() {
    uris.keySet().stream()
        .filter(name -> state(name).output() != Output.HELD)
        .forEach(name -> muteOrNote(name, /* patient= */ false));
  }

  @Override
  public void close() {
    open.close();
  }

  /** If it is patient, it tries to connect for as long as a run would. */
  private void muteOrNote(String name, boolean patient) {
    Optional<OpenDevices.Open> kept = open.take(name);
    if (kept.isPresent() && tryToMute(name, kept.get())) {
      return;
    }
    Device device = newDevice(name);
    try {
      if (!mutesAtAnyTime.contains(name)) {
        finishLastCase(name);
      }
      String identity =
          patient
              ? new Reconnector(device, context.clock(), () -> false).connect()
              : device.connect(Reconnector.FIRST_CONTACT_NS);
      muteAndKeep(name, new OpenDevices.Open(device, identity));
    } catch (DeviceException e) {
      device.close();
      set(name, Output.UNKNOWN, e.unworded().text(wording));
    }
  }

  /** A failure is not noted, since some devices drop an idle connection. */
  private boolean tryToMute(String name, OpenDevices.Open kept) {
    try {
      if (kept.device() instanceof PlaybackDevice) {
        // Only a new connection shows that it is still there.
        kept.device().disconnect();
        var unused = kept.device().connect(Reconnector.FIRST_CONTACT_NS);
      }
      muteAndKeep(name, kept);
      return true;
    } catch (DeviceException e) {
      kept.device().close();
      return false;
    }
  }

  private void muteAndKeep(String name, OpenDevices.Open connected) throws DeviceException {
    boolean muted = connected.device().muteAll();
    open.keep(name, connected);
    State before = state(name);
    states.put(
        name,
        new State(
            name,
            before.uri(),
            connected.identity(),
            before.output(),
            before.problem(),
            Timestamps.now()));
    if (muted) {
      mutesAtAnyTime.add(name);
      leftUnsafe.remove(name);
      set(name, Output.MUTED, null);
    } else if (before.output() == Output.UNKNOWN) {
      set(name, Output.AS_FOUND, null);
    }
  }

  private void finishLastCase(String name) throws DeviceException {
    Device unsafe = leftUnsafe.get(name);
    if (unsafe != null) {
      try (unsafe) {
        var unused = unsafe.connect(Reconnector.FIRST_CONTACT_NS);
        unsafe.enterSafeState();
      }
      leftUnsafe.remove(name);
      set(name, Output.MUTED, null);
    }
  }

  private void set(String name, Output output, @Nullable String problem) {
    State before = state(name);
    states.put(
        name,
        new State(
            name,
            before.uri(),
            before.identity(),
            output,
            problem,
            output == Output.UNKNOWN ? before.seenAt() : Timestamps.now()));
    if (output == Output.UNKNOWN && before.output() != Output.UNKNOWN) {
      log.accept("warning: " + name + " may not be muted: " + problem);
    } else if (output != Output.UNKNOWN && before.output() == Output.UNKNOWN) {
      log.accept(name + " is back, and is " + output);
    }
  }

  private State state(String name) {
    return requireNonNull(states.get(name));
  }

  private Device newDevice(String name) {
    return Drivers.device(requireNonNull(uris.get(name)), context);
  }
}
