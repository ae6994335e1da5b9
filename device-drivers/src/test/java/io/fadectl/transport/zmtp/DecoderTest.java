package io.fadectl.transport.zmtp;

import static io.fadectl.transport.zmtp.Wire.command;
import static io.fadectl.transport.zmtp.Wire.greeting;
import static io.fadectl.transport.zmtp.Wire.handshake;
import static io.fadectl.transport.zmtp.Wire.join;
import static io.fadectl.transport.zmtp.Wire.longHeader;
import static io.fadectl.transport.zmtp.Wire.message;
import static io.fadectl.transport.zmtp.Wire.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class DecoderTest {
  private static final int LIMIT = 3000;
  private static final String REFUSED = "refused: ";

  @ParameterizedTest
  @EnumSource(Role.class)
  void goodTrafficGivesItsMessagesHoweverItIsCut(Role role) throws IOException {
    var random = new Random(1);
    for (int trial = 0; trial < 100; trial++) {
      List<String> expected = new ArrayList<>();
      byte[] bytes = traffic(role, random, expected);

      assertThat(decode(role, bytes, random)).as("trial " + trial).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @EnumSource(Role.class)
  void trafficThatBreaksOffGivesOnlyItsWholeMessages(Role role) throws IOException {
    var random = new Random(2);
    for (int trial = 0; trial < 100; trial++) {
      List<String> whole = new ArrayList<>();
      byte[] bytes = traffic(role, random, whole);

      List<String> events =
          decode(role, Arrays.copyOf(bytes, random.nextInt(bytes.length)), random);

      assertThat(events).hasSizeLessThan(whole.size()).isEqualTo(whole.subList(0, events.size()));
    }
  }

  /** Any exception but a refusal fails the test, and so does a body over the limit. */
  @ParameterizedTest
  @EnumSource(Role.class)
  @Tag("slow")
  void damagedTrafficIsReadOrRefusedAlikeHoweverItIsCut(Role role) throws IOException {
    var random = new Random(3);
    Set<String> refusals = new HashSet<>();
    for (int trial = 0; trial < 20_000; trial++) {
      byte[] bytes = traffic(role, random, new ArrayList<>());
      for (int faults = 1 + random.nextInt(3); faults > 0; faults--) {
        bytes = damage(bytes, random);
      }

      List<String> events = decode(role, bytes, random);

      assertThat(decode(role, bytes, random)).as("trial " + trial).isEqualTo(events);
      events.stream()
          .filter(event -> event.startsWith(REFUSED))
          .forEach(event -> refusals.add(event.replaceAll("'.*'|byte ..|\\d+", "")));
    }
    assertThat(refusals).as("the kinds of refusal that were reached").hasSizeGreaterThan(9);
  }

  static Stream<Arguments> faults() {
    byte[] rep = handshake("REP");
    byte[] req = handshake("REQ");
    byte[] greeting = greeting(3, 0, "NULL");
    return Stream.of(
        arguments(Role.REP, text("G"), "does not speak ZeroMQ"),
        arguments(Role.REP, new byte[] {1, 0}, "libzmq 2"),
        arguments(Role.REP, new byte[] {-1, 0, 0, 0, 0, 0, 0, 1, 0, 0}, "libzmq 2"),
        arguments(Role.REP, Arrays.copyOf(greeting(1, 3, ""), 11), "speaks ZMTP 2"),
        arguments(Role.REQ, greeting(3, 1, "CURVE"), "security mechanism 'CURVE'"),
        arguments(Role.REQ, handshake("PUB"), "type 'PUB', and must be REP or ROUTER"),
        arguments(Role.REP, handshake("REP"), "type 'REP', and must be REQ or DEALER"),
        arguments(Role.REP, join(greeting, command("READY")), "type ''"),
        arguments(Role.REP, join(greeting, command("READY", text("\1a\377\0\0\0"))), "cut short"),
        arguments(Role.REP, join(greeting, command("HELLO")), "'HELLO' in place of"),
        arguments(
            Role.REQ,
            join(greeting, command("ERROR", text("\003400"))),
            "refuses the connection: '400'"),
        arguments(Role.REP, join(greeting, message("", "x")), "before ZeroMQ's READY"),
        arguments(Role.REQ, join(rep, text("x")), "the byte 78 where"),
        arguments(Role.REQ, join(rep, new byte[] {5}), "the byte 05 where"),
        arguments(
            Role.REQ, join(rep, longHeader(0, LIMIT + 1)), "3001 bytes, and the limit is 3000"),
        arguments(Role.REQ, join(rep, longHeader(0, -1)), "18446744073709551615 bytes"),
        arguments(Role.REQ, join(rep, longHeader(0, 1L << 32)), "4294967296 bytes"),
        arguments(Role.REQ, join(rep, longHeader(4, 1 << 20)), "a command of 1048576 bytes"),
        arguments(Role.REP, join(req, longHeader(1, 2000)), "envelope of 2000 bytes"),
        arguments(Role.REQ, join(rep, message("", "a", "b")), "more than 2 parts"),
        arguments(
            Role.REP, join(req, message("a,b,c,d,e,f,g,,x".split(",", -1))), "more than 8 parts"),
        arguments(Role.REQ, join(rep, message("x")), "does not have an empty part"),
        arguments(Role.REQ, join(rep, message("")), "does not have an empty part"),
        arguments(Role.REQ, join(rep, message("a", "")), "does not have an empty part"),
        arguments(Role.REP, join(req, message("a", "x")), "does not have an empty part"));
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("faults")
  void aFaultIsNamedAsSoonAsItsBytesHaveCome(Role role, byte[] bytes, String cause)
      throws IOException {
    assertThat(decode(role, bytes, new Random(4)))
        .last()
        .asString()
        .startsWith(REFUSED)
        .contains(cause);
  }

  /** A handshake, and then messages with commands between them and between their parts. */
  private static byte[] traffic(Role role, Random random, List<String> events) {
    var bytes = new ByteArrayOutputStream();
    bytes.writeBytes(handshake(role.peerTypes().get(random.nextInt(2))));
    events.addAll(List.of("mechanism", "ready"));
    for (int messages = 1 + random.nextInt(4); messages > 0; messages--) {
      List<byte[]> envelope = new ArrayList<>();
      for (int routes = role == Role.REP ? random.nextInt(3) : 0; routes > 0; routes--) {
        envelope.add(bytes(1 + random.nextInt(5), random));
      }
      envelope.add(new byte[0]);
      for (byte[] part : envelope) {
        if (random.nextInt(4) == 0) {
          byte[] context = bytes(random.nextInt(17), random);
          bytes.writeBytes(join(command("NEWS"), command("PING", new byte[2], context)));
          events.add("ping " + Arrays.hashCode(context));
        }
        bytes.writeBytes(join(new byte[] {1, (byte) part.length}, part));
      }
      int[] sizes = {0, 1, 4, 255, 256, LIMIT, random.nextInt(LIMIT)};
      byte[] body = bytes(sizes[random.nextInt(sizes.length)], random);
      bytes.writeBytes(
          random.nextBoolean() ? message(body) : join(longHeader(0, body.length), body));
      events.add(describe(envelope, ByteBuffer.wrap(body)));
    }
    return bytes.toByteArray();
  }

  /** Changes, drops or adds bytes; more often near the start, where the headers are dense. */
  private static byte[] damage(byte[] bytes, Random random) {
    int at = random.nextInt(1 + Math.min(bytes.length, random.nextBoolean() ? 140 : bytes.length));
    int end = Math.min(bytes.length, at + random.nextInt(3));
    byte[] added =
        random.nextBoolean()
            ? new byte[] {(byte) random.nextInt(8)}
            : bytes(random.nextInt(3), random);
    return join(Arrays.copyOf(bytes, at), added, Arrays.copyOfRange(bytes, end, bytes.length));
  }

  private static byte[] bytes(int count, Random random) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }

  private static String describe(List<byte[]> envelope, ByteBuffer body) {
    return envelope.stream().map(Arrays::toString).toList()
        + " "
        + body.remaining()
        + " "
        + body.hashCode();
  }

  /** Gives the bytes in random pieces. A refusal is the last event. */
  private static List<String> decode(Role role, byte[] bytes, Random random) throws IOException {
    var events = new Events();
    var decoder = new Decoder(role, LIMIT, events);
    var channel = new Pieces(ByteBuffer.wrap(bytes), 1 << random.nextInt(2, 13), random);
    try {
      while (true) {
        decoder.read(channel);
      }
    } catch (ProtocolException e) {
      // How many of the first bytes it shows depends on how many had come.
      events.seen.add(REFUSED + e.getMessage().replaceFirst("began with.*", ""));
    } catch (EOFException end) {
      assertThat(channel.rest().hasRemaining()).isFalse();
    }
    return events.seen;
  }

  private record Pieces(ByteBuffer rest, int longest, Random random)
      implements ReadableByteChannel {
    @Override
    public int read(ByteBuffer into) {
      if (!into.hasRemaining()) {
        throw new AssertionError("the decoder has no room, and would read for ever");
      }
      if (!rest.hasRemaining()) {
        return -1;
      }
      int count = Math.min(random.nextInt(longest), Math.min(into.remaining(), rest.remaining()));
      into.put(rest.slice(rest.position(), count));
      rest.position(rest.position() + count);
      return count;
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() {}
  }

  private static final class Events implements Decoder.Listener {
    final List<String> seen = new ArrayList<>();

    @Override
    public void mechanismAccepted() {
      seen.add("mechanism");
    }

    @Override
    public void ready() {
      seen.add("ready");
    }

    @Override
    public void pinged(byte[] context) {
      seen.add("ping " + Arrays.hashCode(context));
    }

    @Override
    public void messageBegins() {}

    @Override
    public void message(List<byte[]> envelope, ByteBuffer body) {
      assertThat(body.remaining()).isLessThanOrEqualTo(LIMIT);
      seen.add(describe(envelope, body));
    }
  }
}
