package io.fadectl.transport.zmtp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Bytes as a peer sends them, put together from the specification and not by our own code. */
final class Wire {
  private Wire() {}

  static byte[] greeting(int major, int minor, String mechanism) {
    byte[] start = {-1, 0, 0, 0, 0, 0, 0, 0, 1, 0x7F, (byte) major, (byte) minor};
    return Arrays.copyOf(join(start, text(mechanism)), 64);
  }

  static byte[] handshake(String socketType) {
    return join(
        greeting(3, 1, "NULL"),
        command("READY", property("Identity", ""), property("socket-type", socketType)));
  }

  static byte[] property(String name, String value) {
    return join(
        new byte[] {(byte) name.length()},
        text(name),
        ByteBuffer.allocate(4).putInt(value.length()).array(),
        text(value));
  }

  static byte[] command(String name, byte[]... data) {
    return frame(4, join(new byte[] {(byte) name.length()}, text(name), join(data)));
  }

  static byte[] message(byte[]... parts) {
    return join(
        IntStream.range(0, parts.length)
            .mapToObj(i -> frame(i < parts.length - 1 ? 1 : 0, parts[i]))
            .toArray(byte[][]::new));
  }

  static byte[] message(String... parts) {
    return message(Stream.of(parts).map(Wire::text).toArray(byte[][]::new));
  }

  static byte[] longHeader(int flags, long size) {
    return ByteBuffer.allocate(9).put((byte) (flags | 2)).putLong(size).array();
  }

  static byte[] text(String text) {
    return text.getBytes(ISO_8859_1);
  }

  static byte[] join(byte[]... pieces) {
    var all = new ByteArrayOutputStream();
    Stream.of(pieces).forEach(all::writeBytes);
    return all.toByteArray();
  }

  private static byte[] frame(int flags, byte[] body) {
    return join(
        body.length > 255
            ? longHeader(flags, body.length)
            : new byte[] {(byte) flags, (byte) body.length},
        body);
  }
}
