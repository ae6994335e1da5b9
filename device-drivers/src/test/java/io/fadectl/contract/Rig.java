package io.fadectl.contract;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.fadectl.device.Device;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Driver;
import io.fadectl.device.Drivers;
import io.fadectl.device.RunSetup;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.sim.MemoryEndpoint;
import io.fadectl.sim.SimOptions;
import io.fadectl.sim.Simulator;
import io.fadectl.time.NanoClock;
import io.fadectl.time.VirtualClock;
import io.fadectl.transport.Connection;
import io.fadectl.transport.Endpoint;
import io.fadectl.wire.WireDevice;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** A shipped driver with its simulated device. */
record Rig(Driver driver, DriverContract.FarEnd farEnd) {
  /** The device listens at the URI, on a line of the operating system's. */
  static Rig listening(String uri, NanoClock clock) {
    return listening(uri, clock, address -> address);
  }

  /** The same, for a device that is reached by another URI than the one that it gives. */
  static Rig listening(String uri, NanoClock clock, UnaryOperator<String> reachedBy) {
    Driver driver = Drivers.of(DeviceUri.parse(uri));
    return new Rig(
        driver,
        new DriverContract.FarEnd() {
          private Simulator.Simulation simulation;

          @Override
          public String switchOn(DriverContract.Log log) throws IOException {
            simulation = ((Simulator) driver).simulate(DeviceUri.parse(uri), new Logger(log));
            return reachedBy.apply(simulation.uri());
          }

          @Override
          public void switchOff() {
            simulation.close();
          }

          @Override
          public NanoClock clock() {
            return clock;
          }
        });
  }

  /**
   * The driver of our own protocol as sim: makes it on a virtual clock, but with a log. A baud rate
   * gives it the serial framing.
   */
  static Rig inMemory(OptionalInt baud) {
    var emulator = new MemoryEmulator(baud);
    Driver embedded = Drivers.of(DeviceUri.parse("sim:"));
    return new Rig(embedded, emulator)
        .making(
            (uri, context) -> {
              embedded.device(uri, context).close();
              return new WireDevice(emulator, WireDevice.formats(uri), context.clock());
            });
  }

  interface Factory {
    Device device(DeviceUri uri, DeviceContext context);
  }

  /** With a driver that gets its devices from the factory. */
  Rig making(Factory factory) {
    return new Rig(
        new Driver() {
          @Override
          public String scheme() {
            return driver.scheme();
          }

          @Override
          public String example() {
            return driver.example();
          }

          @Override
          public String summary() {
            return driver.summary();
          }

          @Override
          public Device device(DeviceUri uri, DeviceContext context) {
            return factory.device(uri, context);
          }
        },
        farEnd);
  }

  /** Passes what a shipped simulation tells its observer on to the contract's log. */
  private static final class Logger implements DeviceObserver {
    private final DriverContract.Log log;
    private List<RunSetup.Path> paths;

    Logger(DriverContract.Log log) {
      this.log = log;
    }

    @Override
    public void started(RunSetup setup) {
      paths = setup.paths();
      log.changed();
    }

    @Override
    public void applied(long frame, byte[] bytes, int offset, int length) {
      float[] values = new float[length / Float.BYTES];
      ByteBuffer.wrap(bytes, offset, length).order(LITTLE_ENDIAN).asFloatBuffer().get(values);
      log.applied(paths, values);
    }

    /** A safe state that the emulator enters by itself has another cause than these. */
    @Override
    public void note(String text) {
      switch (text) {
        case "safe state (mute): stopped", "safe state (mute): no more frames" -> log.muted();
        case "running" -> log.playing(true);
        case "safe state (hold): stopped" -> stopped();
        default -> log.changed();
      }
    }

    private void stopped() {
      boolean playsFiles = paths == null;
      if (playsFiles) {
        log.playing(false);
      }
    }
  }

  /** An emulator without a thread. Once it is switched off, its line swallows every byte. */
  private static final class MemoryEmulator implements DriverContract.FarEnd, Endpoint {
    private final VirtualClock clock = new VirtualClock();
    private final OptionalInt baud;
    private MemoryEndpoint emulator;
    private boolean on;

    MemoryEmulator(OptionalInt baud) {
      this.baud = baud;
    }

    @Override
    public String switchOn(DriverContract.Log log) {
      SimOptions options = SimOptions.of(DeviceUri.parse("sim:"));
      emulator = new MemoryEndpoint(options, baud, clock, new Logger(log));
      on = true;
      return "sim:";
    }

    @Override
    public void switchOff() {
      on = false;
    }

    @Override
    public NanoClock clock() {
      return clock;
    }

    @Override
    public OptionalInt baud() {
      return baud;
    }

    @Override
    public Listener listen(Consumer<Connection> acceptor) throws IOException {
      return emulator.listen(acceptor);
    }

    @Override
    public Connection connect(long timeoutNs) {
      Connection line = emulator.connect(timeoutNs);
      return new Connection() {
        @Override
        public void write(byte[] bytes, int length) throws IOException {
          if (on) {
            line.write(bytes, length);
          }
        }

        @Override
        public boolean congested() {
          return line.congested();
        }

        @Override
        public int read(byte[] into, long waitNs) throws IOException {
          if (on) {
            return line.read(into, waitNs);
          }
          if (Thread.currentThread().isInterrupted()) {
            throw new InterruptedIOException("interrupted");
          }
          clock.parkUntil(clock.nowNs() + waitNs);
          return 0;
        }

        @Override
        public void close() {
          line.close();
        }
      };
    }
  }
}
