package io.fadectl.run.recording;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.fadectl.InputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Optional;
import java.util.zip.CRC32C;

/**
 * A recording's framing. Numbers are little-endian, and each checksum is a CRC-32C.
 *
 * <pre>
 * preamble  "FADECTL\x1a" | u32 format version | u32 checksum of those 12 bytes
 * block     "FBLK" | u32 length | u32 checksum of the payload | u32 checksum of those 12 bytes | payload
 * </pre>
 *
 * <p>A length has a checksum of its own, so that a damaged one is not mistaken for a cut-off file.
 */
final class BlockFraming {
  static final int VERSION = 1;

  /** The size of the preamble, and of the head that precedes each payload. */
  static final int HEAD_BYTES = 16;

  private static final int CHECKED_BYTES = 12;
  private static final byte[] MAGIC = "FADECTL\u001a".getBytes(US_ASCII);
  private static final int MARK =
      ByteBuffer.wrap("FBLK".getBytes(US_ASCII)).order(LITTLE_ENDIAN).getInt();
  private static final int MAX_PAYLOAD_BYTES = 1 << 28;

  /** Where a payload lies in the file, and what its checksum should be. */
  record Place(long offset, int length, int checksum) {
    long end() {
      return offset + length;
    }
  }

  private BlockFraming() {}

  static ByteBuffer preamble() {
    return sealed(head().put(MAGIC).putInt(VERSION));
  }

  static ByteBuffer headOf(ByteBuffer payload) {
    return sealed(head().putInt(MARK).putInt(payload.remaining()).putInt(checksum(payload)));
  }

  static boolean hasMagic(FileChannel file) throws IOException {
    return read(file, 0, ByteBuffer.allocate(MAGIC.length)).equals(ByteBuffer.wrap(MAGIC));
  }

  static void checkPreamble(FileChannel file) throws IOException {
    ByteBuffer start = read(file, 0, head());
    if (start.limit() < HEAD_BYTES || !hasMagic(file)) {
      throw new InputException(
          "this is not a recording, or its first bytes are damaged; 'fadectl run --record' makes"
              + " one");
    }
    if (!isSealed(start, 0)) {
      throw new InputException("its format version is damaged");
    }
    long version = Integer.toUnsignedLong(start.getInt(MAGIC.length));
    if (version > VERSION) {
      throw new InputException(
          "it has format version %s, and this fadectl reads up to %s; use a newer release"
              .formatted(version, VERSION));
    }
  }

  /** The block whose head is at an offset, if a whole and sound head is there. */
  static Optional<Place> placeAt(FileChannel file, long offset) throws IOException {
    ByteBuffer head = read(file, offset, head());
    return head.limit() == HEAD_BYTES && isHead(head, 0)
        ? Optional.of(new Place(offset + HEAD_BYTES, head.getInt(4), head.getInt(8)))
        : Optional.empty();
  }

  /** The offset of the first sound head at or after an offset, or else the file's size. */
  static long findHead(FileChannel file, long offset) throws IOException {
    ByteBuffer window = ByteBuffer.allocate(1 << 16).order(LITTLE_ENDIAN);
    for (long at = offset;
        read(file, at, window.clear()).limit() >= HEAD_BYTES;
        at += window.limit() - HEAD_BYTES + 1) {
      for (int i = 0; i <= window.limit() - HEAD_BYTES; i++) {
        if (isHead(window, i)) {
          return at + i;
        }
      }
    }
    return file.size();
  }

  /** Fills the buffer as far as the file goes, and flips it. */
  static ByteBuffer read(FileChannel file, long offset, ByteBuffer into) throws IOException {
    for (int got = 0; got >= 0 && into.hasRemaining(); ) {
      got = file.read(into, offset + into.position());
    }
    return into.flip();
  }

  static int checksum(ByteBuffer bytes) {
    var crc = new CRC32C();
    crc.update(bytes.duplicate());
    return (int) crc.getValue();
  }

  private static boolean isHead(ByteBuffer bytes, int at) {
    return bytes.getInt(at) == MARK
        && isSealed(bytes, at)
        && Integer.compareUnsigned(bytes.getInt(at + 4), MAX_PAYLOAD_BYTES) <= 0;
  }

  private static boolean isSealed(ByteBuffer bytes, int at) {
    return checksum(bytes.slice(at, CHECKED_BYTES)) == bytes.getInt(at + CHECKED_BYTES);
  }

  private static ByteBuffer sealed(ByteBuffer head) {
    return head.putInt(checksum(head.slice(0, CHECKED_BYTES))).flip();
  }

  private static ByteBuffer head() {
    return ByteBuffer.allocate(HEAD_BYTES).order(LITTLE_ENDIAN);
  }
}
