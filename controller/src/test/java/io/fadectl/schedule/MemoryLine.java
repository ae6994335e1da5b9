package io.fadectl.schedule;

import io.fadectl.device.DeviceUri;
import io.fadectl.sim.Emulator;
import io.fadectl.sim.Observer;
import io.fadectl.sim.Server;
import io.fadectl.sim.SimOptions;
import io.fadectl.time.NanoClock;
import io.fadectl.transport.Connection;
import io.fadectl.transport.Endpoint;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.OptionalInt;
import java.util.function.Consumer;

/** A simulated emulator at the end of a line in memory, with no thread and no real time. */
final class MemoryLine implements Endpoint {
  private final Emulator emulator;
  private final NanoClock clock;
  private final OptionalInt baud;

  /** From this time on, the connection that is open swallows all traffic. */
  long halfOpenFromNs = Long.MAX_VALUE;

  MemoryLine(String options, OptionalInt baud, NanoClock clock, Observer observer) {
    emulator = new Emulator(SimOptions.of(DeviceUri.parse("sim:?" + options)), clock, observer);
    this.clock = clock;
    this.baud = baud;
  }

  @Override
  public OptionalInt baud() {
    return baud;
  }

  @Override
  public Connection connect(long timeoutNs) {
    if (clock.nowNs() >= halfOpenFromNs) {
      halfOpenFromNs = Long.MAX_VALUE;
    }
    return new Near();
  }

  @Override
  public Listener listen(Consumer<Connection> acceptor) {
    throw new UnsupportedOperationException();
  }

  /** One end of a pair of buffers. */
  private static class End implements Connection {
    final ByteBuffer in;
    final ByteBuffer out;

    End(ByteBuffer in, ByteBuffer out) {
      this.in = in;
      this.out = out;
    }

    @Override
    public void write(byte[] bytes, int length) throws IOException {
      out.put(bytes, 0, length);
    }

    @Override
    public boolean congested() {
      return out.position() > out.capacity() / 2;
    }

    @Override
    public int read(byte[] into, long timeoutNs) throws IOException {
      int length = Math.min(into.length, in.position());
      in.flip().get(into, 0, length).compact();
      return length;
    }

    @Override
    public void close() {}
  }

  /** The controller's end, which lets the device work whenever it is used. */
  private final class Near extends End {
    private final Server.Conversation device = emulator.converse(new End(out, in), baud);

    Near() {
      super(ByteBuffer.allocate(1 << 16), ByteBuffer.allocate(1 << 20));
    }

    @Override
    public void write(byte[] bytes, int length) throws IOException {
      if (clock.nowNs() < halfOpenFromNs) {
        super.write(bytes, length);
        device.serve(0);
      }
    }

    @Override
    public int read(byte[] into, long timeoutNs) throws IOException {
      if (in.position() == 0 && timeoutNs > 0) {
        clock.parkUntil(clock.nowNs() + timeoutNs);
        emulator.tick();
        device.serve(0);
      }
      return super.read(into, 0);
    }

    @Override
    public void close() {
      device.end();
    }
  }
}
