package io.fadectl.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import io.fadectl.proto.Frames;
import io.fadectl.proto.Heartbeat;
import io.fadectl.proto.ToDevice;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Both framings, on random messages, splits and damage. */
class FramingTest {
  private static final int LIMIT = 2000;

  enum Kind {
    LENGTH,
    COBS;

    Framing create() {
      return this == LENGTH ? new LengthFraming(LIMIT) : new CobsFraming(LIMIT);
    }
  }

  /** Payloads with long runs of zeros and of other bytes, which are COBS's special cases. */
  @Provide
  Arbitrary<List<Frames>> messages() {
    return Combinators.combine(
            Arbitraries.integers().between(0, 800),
            Arbitraries.of(0.0, 0.01, 0.5, 1.0),
            Arbitraries.longs())
        .as(FramingTest::message)
        .list()
        .ofMinSize(1)
        .ofMaxSize(6);
  }

  @Property(seed = "1", tries = 400)
  void messagesSurviveAnySplit(
      @ForAll Kind kind,
      @ForAll("messages") List<Frames> sent,
      @ForAll @IntRange(min = 1, max = 5000) int split)
      throws IOException {
    Received received = feed(kind, stream(kind, sent), split);
    assertThat(received.messages).isEqualTo(sent);
    assertThat(received.damaged).isZero();
  }

  @Property(seed = "2", tries = 2000)
  void aDamagedByteNeverMakesAWrongMessage(
      @ForAll Kind kind,
      @ForAll("messages") List<Frames> sent,
      @ForAll @IntRange(max = 10_000) int place,
      @ForAll @IntRange(min = 1, max = 255) int flip)
      throws IOException {
    byte[] bytes = stream(kind, sent);
    bytes[place % bytes.length] ^= (byte) flip;
    Received received = feed(kind, bytes, 64);
    assertThat(sent).containsAll(received.messages);
    assertThat(received.messages).hasSizeLessThan(sent.size());
    if (kind == Kind.COBS) {
      assertThat(received.messages).as("the stream finds its place again").hasSize(sent.size() - 1);
    }
  }

  @Property(seed = "3", tries = 300)
  void aTruncatedMessageIsNotDelivered(
      @ForAll Kind kind,
      @ForAll("messages") List<Frames> sent,
      @ForAll @IntRange(min = 1, max = 6) int cut)
      throws IOException {
    byte[] bytes = stream(kind, sent);
    assertThat(feed(kind, Arrays.copyOf(bytes, bytes.length - cut), 100).messages)
        .isEqualTo(sent.subList(0, sent.size() - 1));
  }

  @ParameterizedTest
  @EnumSource
  void noiseIsRejectedInBoundedMemory(Kind kind) {
    var random = new Random(4);
    for (int round = 0; round < 3000; round++) {
      byte[] noise = new byte[random.nextInt(3 * LIMIT)];
      int zeroOneIn = 1 << random.nextInt(14);
      for (int i = 0; i < noise.length; i++) {
        noise[i] = (byte) (random.nextInt(zeroOneIn) == 0 ? 0 : 1 + random.nextInt(255));
      }
      Received received = feed(kind, noise, 1 + random.nextInt(500));
      assertThat(received.messages).isEmpty();
      assertThat(received.bufferBytes).isLessThan(2 * LIMIT);
    }
  }

  @ParameterizedTest
  @EnumSource
  void anOversizedMessageIsRefused(Kind kind) throws IOException {
    Frames small = message(10, 0, 1);
    Received received = feed(kind, stream(kind, List.of(message(50 * LIMIT, 0, 1), small)), 1000);
    assertThat(received.bufferBytes).isLessThan(2 * LIMIT);
    assertThat(received.lost).isEqualTo(kind == Kind.LENGTH);
    assertThat(received.messages).isEqualTo(kind == Kind.COBS ? List.of(small) : List.of());
  }

  /** The examples of docs/protocol.md, which were worked out with Python's zlib. */
  @Test
  void writesTheDocumentedBytes() throws IOException {
    List<ToDevice> heartbeat =
        List.of(
            ToDevice.newBuilder()
                .setRequestId(1)
                .setHeartbeat(Heartbeat.getDefaultInstance())
                .build());
    HexFormat hex = HexFormat.ofDelimiter(" ");
    assertThat(hex.formatHex(stream(Kind.LENGTH, heartbeat)))
        .isEqualTo("04 00 00 00 08 01 32 00 b5 c9 42 08");
    assertThat(hex.formatHex(stream(Kind.COBS, heartbeat)))
        .isEqualTo("00 04 08 01 32 05 b5 c9 42 08 00");
  }

  private static Frames message(int size, double zeroShare, long seed) {
    var random = new Random(seed);
    byte[] payload = new byte[size];
    for (int i = 0; i < size; i++) {
      payload[i] = (byte) (random.nextDouble() < zeroShare ? 0 : 1 + random.nextInt(255));
    }
    return Frames.newBuilder()
        .setFirstFrame(1 + random.nextInt(1000))
        .setCoefficients(ByteString.copyFrom(payload))
        .build();
  }

  private static byte[] stream(Kind kind, List<? extends MessageLite> messages) throws IOException {
    var line = new ScriptedLine();
    Framing framing = kind.create();
    for (MessageLite message : messages) {
      framing.write(message, line);
    }
    return line.takeWritten();
  }

  private static Received feed(Kind kind, byte[] bytes, int split) {
    Framing framing = kind.create();
    var received = new Received();
    try {
      for (int at = 0; at < bytes.length; at += split) {
        byte[] part = Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + split));
        framing.read(part, part.length, received);
      }
    } catch (IOException e) {
      received.lost = true;
    }
    received.bufferBytes = framing.incoming.length;
    return received;
  }

  private static final class Received implements Framing.Receiver {
    final List<Frames> messages = new ArrayList<>();
    int damaged;
    int bufferBytes;
    boolean lost;

    @Override
    public void message(byte[] bytes, int length) {
      try {
        messages.add(Frames.parser().parseFrom(bytes, 0, length));
      } catch (InvalidProtocolBufferException e) {
        throw new AssertionError("damage passed the CRC", e);
      }
    }

    @Override
    public void damaged() {
      damaged++;
    }
  }
}
