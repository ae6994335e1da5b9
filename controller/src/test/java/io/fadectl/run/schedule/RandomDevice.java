package io.fadectl.run.schedule;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.fadectl.Witness;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceException;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.run.report.DeviceKind;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import io.fadectl.wire.WireDevice;
import io.fadectl.wire.WireFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** A device of a random kind with random faults, and its own log of what it played. */
final class RandomDevice {
  /** The kinds that the scheduler plays on. */
  static final List<DeviceKind> KINDS =
      List.of(DeviceKind.TIMED, DeviceKind.IMMEDIATE, DeviceKind.PLAYBACK);

  final DeviceKind kind;
  final List<Outage> outages = new ArrayList<>();
  final Witness emulatorLog = new Witness();

  /** Null if the device is the simulated emulator. */
  LoggedInstrument instrument;

  private final Dice dice;
  private final Profile profile;
  private final NanoClock clock;
  private final long timeZeroNs;
  private long clockFaultNs = Long.MAX_VALUE;
  private double clockSpeed = 1;

  RandomDevice(DeviceKind kind, Dice dice, Profile profile, NanoClock clock, long timeZeroNs) {
    this.kind = kind;
    this.dice = dice;
    this.profile = profile;
    this.clock = clock;
    this.timeZeroNs = timeZeroNs;
    dice.story.add(kind.toString());
    while (dice.chance(0.45 / profile.links().size())) {
      outages.add(
          new Outage(dice.pick(Outage.Type.values()), dice.instantNs(profile), dice.lengthNs()));
      dice.disturb(outages.get(outages.size() - 1));
    }
  }

  /** Call it once. */
  Device driver() {
    return kind == DeviceKind.TIMED ? emulator() : instrument();
  }

  /** What the device's clock shows at a run time, with the same zero. */
  long deviceTimeNs(long runTimeNs) {
    return runTimeNs <= clockFaultNs
        ? runTimeNs
        : clockFaultNs + Math.round(clockSpeed * (double) (runTimeNs - clockFaultNs));
  }

  private Device emulator() {
    if (dice.chance(0.25) && profile.links().size() == 1) {
      clockFaultNs = dice.instantNs(profile);
      clockSpeed = dice.pick(0.0, 0.5, 0.98, 1.02, 2.0);
      dice.disturb("clock at " + clockSpeed + " from " + clockFaultNs);
    }
    outages.removeIf(outage -> outage.type() == Outage.Type.REFUSAL);
    String faults =
        outages.stream()
            .collect(
                groupingBy(
                    outage -> Words.label(outage.type()),
                    Collectors.mapping(
                        o -> o.lengthNs() + "ns@" + o.startNs() + "ns", joining(","))))
            .entrySet()
            .stream()
            .map(entry -> entry.getKey() + "=" + entry.getValue())
            .collect(joining("&"));
    var deviceClock =
        new NanoClock() {
          @Override
          public long nowNs() {
            return deviceTimeNs(clock.nowNs() - timeZeroNs);
          }

          @Override
          public void parkUntil(long deadlineNs) {
            clock.parkUntil(clock.nowNs() + deadlineNs - nowNs());
          }
        };
    var line = new MemoryLine(faults, OptionalInt.empty(), deviceClock, emulatorLog);
    while (dice.chance(0.5)) {
      line.cutsBehindConfigure.add(dice.random.nextInt(12));
    }
    dice.story.add("cuts behind Configure " + line.cutsBehindConfigure);
    Runnable bug = driverBug();
    return new WireDevice(line, List.of(WireFormat.values()), clock) {
      @Override
      public void listen() throws DeviceException {
        bug.run();
        super.listen();
      }
    };
  }

  private Device instrument() {
    long latencyNs = dice.chance(0.1) ? dice.lengthNs() / 4 : Times.MS;
    if (latencyNs > Times.MS) {
      dice.disturb("latency " + latencyNs);
    }
    if (dice.chance(0.02)) {
      outages.add(new Outage(Outage.Type.DROP, -Times.SECOND, 3600 * Times.SECOND));
      dice.disturb("never there");
    }
    instrument =
        kind == DeviceKind.IMMEDIATE
            ? new LoggedInstrument.Immediate(clock, timeZeroNs, latencyNs, outages)
            : new LoggedInstrument.Playback(clock, timeZeroNs, latencyNs, outages);
    instrument.bug = driverBug();
    return (Device) instrument;
  }

  /** Throws once, at a random call. */
  private Runnable driverBug() {
    var calls = new AtomicInteger(dice.chance(0.1) ? dice.random.nextInt(1, dice.pick(5, 50)) : -1);
    return () -> {
      if (calls.decrementAndGet() == 0) {
        dice.strike();
      }
    };
  }
}
