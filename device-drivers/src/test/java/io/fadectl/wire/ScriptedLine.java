package io.fadectl.wire;

import io.fadectl.transport.Connection;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/** A connection whose far end is the test itself. */
public final class ScriptedLine implements Connection {
  private final ByteArrayOutputStream written = new ByteArrayOutputStream();
  private ByteBuffer readable = ByteBuffer.allocate(0);

  public void supply(byte[] bytes) {
    readable = ByteBuffer.wrap(bytes);
  }

  public byte[] takeWritten() {
    byte[] bytes = written.toByteArray();
    written.reset();
    return bytes;
  }

  @Override
  public void write(byte[] bytes, int length) {
    written.write(bytes, 0, length);
  }

  @Override
  public boolean congested() {
    return false;
  }

  @Override
  public int read(byte[] into, long timeoutNs) {
    int length = Math.min(into.length, readable.remaining());
    readable.get(into, 0, length);
    return length;
  }

  @Override
  public void close() {}
}
