package io.fadectl.transport.zmtp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.fadectl.notation.Words;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/**
 * The greeting and the READY command, with which each end begins.
 *
 * <pre>
 * greeting  0: 0xFF   1: padding   9: 0x7F   10: major   11: minor   12: mechanism   32: zeros
 * READY     for each property: a name after its 1-byte length, a value after its 4-byte length
 * </pre>
 */
final class Handshake {
  static final int GREETING_BYTES = 64;

  /** The greeting's first half, which has all that can be wrong with it. */
  static final int MECHANISM_END = 32;

  private static final int SIGNATURE_END = 10;
  private static final int MECHANISM_START = 12;
  private static final int MAJOR_VERSION = 3;
  private static final int SHOWN_BYTES = 8;
  private static final String NO_SECURITY = "NULL";
  private static final String SOCKET_TYPE = "Socket-Type";

  private Handshake() {}

  static byte[] greeting() {
    return ByteBuffer.allocate(GREETING_BYTES)
        .put(0, (byte) 0xFF)
        .put(SIGNATURE_END - 1, (byte) 0x7F)
        .put(SIGNATURE_END, new byte[] {MAJOR_VERSION, 1})
        .put(MECHANISM_START, NO_SECURITY.getBytes(US_ASCII))
        .array();
  }

  /** Checks as much of a greeting as has come, from index 0 to the buffer's limit. */
  static void checkGreeting(ByteBuffer bytes) throws ProtocolException {
    int count = bytes.limit();
    if ((count > 0 && bytes.get(0) != (byte) 0xFF)
        || (count >= SIGNATURE_END && bytes.get(SIGNATURE_END - 1) != 0x7F)) {
      byte[] first = new byte[Math.min(count, SHOWN_BYTES)];
      bytes.get(0, first);
      throw new ProtocolException(
          "the peer does not speak ZeroMQ, or only that of libzmq 2: it began with the bytes "
              + HexFormat.ofDelimiter(" ").formatHex(first));
    }
    if (count > SIGNATURE_END && Byte.toUnsignedInt(bytes.get(SIGNATURE_END)) < MAJOR_VERSION) {
      throw new ProtocolException(
          "the peer speaks ZMTP 2, and fadectl only ZMTP 3; use libzmq 4 or later");
    }
    if (count >= MECHANISM_END) {
      String mechanism =
          US_ASCII
              .decode(bytes.slice(MECHANISM_START, MECHANISM_END - MECHANISM_START))
              .toString()
              .replaceFirst("\0+$", "");
      if (!mechanism.equals(NO_SECURITY)) {
        throw new ProtocolException(
            "the peer asks for the security mechanism %s, and fadectl has none; turn it off"
                .formatted(Words.quote(mechanism)));
      }
    }
  }

  /** The data of our READY command. */
  static byte[] properties(Role role) {
    byte[] name = SOCKET_TYPE.getBytes(US_ASCII);
    byte[] value = role.name().getBytes(US_ASCII);
    return ByteBuffer.allocate(1 + name.length + Integer.BYTES + value.length)
        .put((byte) name.length)
        .put(name)
        .putInt(value.length)
        .put(value)
        .array();
  }

  /** Checks the data of the peer's READY command. */
  static void checkProperties(ByteBuffer data, Role role) throws ProtocolException {
    String type = "";
    while (data.hasRemaining()) {
      String name = shortText(data);
      String value = text(data, data.remaining() < Integer.BYTES ? -1 : data.getInt());
      type = name.equalsIgnoreCase(SOCKET_TYPE) ? value : type;
    }
    if (!role.peerTypes().contains(type)) {
      throw new ProtocolException(
          "the peer's socket is of type %s, and must be %s"
              .formatted(Words.quote(type), String.join(" or ", role.peerTypes())));
    }
  }

  /** Takes a text that follows its length in one byte. */
  static String shortText(ByteBuffer data) throws ProtocolException {
    return text(data, data.hasRemaining() ? Byte.toUnsignedInt(data.get()) : -1);
  }

  private static String text(ByteBuffer data, int length) throws ProtocolException {
    if (length < 0 || length > data.remaining()) {
      throw new ProtocolException("the peer sent a ZeroMQ command that is cut short");
    }
    byte[] bytes = new byte[length];
    data.get(bytes);
    return new String(bytes, US_ASCII);
  }
}
