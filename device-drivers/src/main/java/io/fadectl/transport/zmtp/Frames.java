package io.fadectl.transport.zmtp;

import java.nio.ByteBuffer;

/**
 * The layout of all that follows the greeting.
 *
 * <pre>
 * frame    1 byte of flags; the size in 1 byte or, with LONG, in 8, big-endian; that many bytes
 * command  a frame that holds a name after its 1-byte length, and then data
 * </pre>
 */
final class Frames {
  /** Another part of the same message follows. */
  static final int MORE = 1;

  static final int LONG = 2;
  static final int COMMAND = 4;
  static final int SHORT_HEADER_BYTES = 2;
  static final int LONG_HEADER_BYTES = 1 + Long.BYTES;

  private static final int MAX_SHORT_SIZE = 255;

  private Frames() {}

  static void putHeader(ByteBuffer out, int flags, int size) {
    if (size > MAX_SHORT_SIZE) {
      out.put((byte) (flags | LONG)).putLong(size);
    } else {
      out.put((byte) flags).put((byte) size);
    }
  }

  /**
   * Memory that a socket fills or drains without a copy. It has room to spare for larger frames.
   */
  static ByteBuffer bufferFor(int bytes) {
    return ByteBuffer.allocateDirect(bytes + bytes / 4);
  }
}
