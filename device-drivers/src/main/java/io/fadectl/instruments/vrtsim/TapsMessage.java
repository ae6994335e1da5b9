package io.fadectl.instruments.vrtsim;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;

/**
 * One id's taps as nanomsg sends them on TCP: a big-endian uint64 length, and then a FlatBuffer
 * with the table Phy.Taps. The layout never changes, so a frame only fills in the floats.
 *
 * <pre>
 *  0  offset of the table     20  table: distance back to the vtable
 *  4  vtable: its size, the   24  id, senders, receivers, taps per pair
 *     table's size, and the   40  offset of the vector
 *     five fields' offsets    44  count of floats, and from 48 the floats
 * </pre>
 */
final class TapsMessage {
  /** What each end of a nanomsg connection sends first. */
  static final byte[] PUBLISHER = {0, 'S', 'P', 0, 0, 0x20, 0, 0};

  static final byte[] SUBSCRIBER = {0, 'S', 'P', 0, 0, 0x21, 0, 0};

  private static final int FLOATS_AT = Long.BYTES + 48;

  private final ByteBuffer bytes;
  private final int length;

  TapsMessage(int id, Vrtsim.Antennas antennas, int length) {
    this.length = length;
    int floats = 2 * antennas.pairs() * length;
    bytes = ByteBuffer.allocate(FLOATS_AT + 4 * floats);
    bytes.putLong(bytes.capacity() - Long.BYTES).order(LITTLE_ENDIAN).putInt(20);
    for (int entry : new int[] {14, 24, 4, 8, 12, 16, 20, 0}) {
      bytes.putShort((short) entry);
    }
    bytes
        .putInt(16)
        .putInt(id)
        .putInt(antennas.senders())
        .putInt(antennas.receivers())
        .putInt(length);
    bytes.putInt(4).putInt(floats);
  }

  void set(int pair, int tap, float real, float imaginary) {
    int at = FLOATS_AT + 8 * (pair * length + tap);
    bytes.putFloat(at, real).putFloat(at + 4, imaginary);
  }

  byte[] bytes() {
    return bytes.array();
  }
}
