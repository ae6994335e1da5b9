package io.fadectl.schedule;

import io.fadectl.device.DeviceUri;
import io.fadectl.sim.MemoryEndpoint;
import io.fadectl.sim.Observer;
import io.fadectl.sim.SimOptions;
import io.fadectl.time.NanoClock;
import io.fadectl.transport.Connection;
import io.fadectl.transport.Endpoint;
import java.io.IOException;
import java.util.OptionalInt;
import java.util.function.Consumer;

/** A line to a simulated emulator on a virtual clock, which can be made half-open. */
final class MemoryLine implements Endpoint {
  private final Endpoint memory;
  private final NanoClock clock;

  /** From this time on, the connection that is open swallows all traffic. */
  long halfOpenFromNs = Long.MAX_VALUE;

  MemoryLine(String options, OptionalInt baud, NanoClock clock, Observer observer) {
    memory =
        new MemoryEndpoint(
            SimOptions.of(DeviceUri.parse("sim:?" + options)), baud, clock, observer);
    this.clock = clock;
  }

  @Override
  public OptionalInt baud() {
    return memory.baud();
  }

  @Override
  public Listener listen(Consumer<Connection> acceptor) throws IOException {
    return memory.listen(acceptor);
  }

  @Override
  public Connection connect(long timeoutNs) throws IOException {
    long swallowFromNs = clock.nowNs() < halfOpenFromNs ? halfOpenFromNs : Long.MAX_VALUE;
    Connection line = memory.connect(timeoutNs);
    return new Connection() {
      @Override
      public void write(byte[] bytes, int length) throws IOException {
        if (clock.nowNs() < swallowFromNs) {
          line.write(bytes, length);
        }
      }

      @Override
      public boolean congested() {
        return line.congested();
      }

      @Override
      public int read(byte[] into, long waitNs) throws IOException {
        return line.read(into, waitNs);
      }

      @Override
      public void close() {
        line.close();
      }
    };
  }
}
