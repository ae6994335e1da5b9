package io.fadectl.transport.zmtp;

import io.fadectl.notation.Words;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Parses what a peer sends, however it is cut. Each size is checked before memory is set aside for
 * it. After an exception it is of no more use. One thread at a time.
 */
final class Decoder {
  private static final int MAX_COMMAND_BYTES = 1 << 16;

  /** For each part of a message but the last. */
  private static final int MAX_LEADING_BYTES = 1024;

  private static final int MAX_PING_CONTEXT_BYTES = 16;

  /** Small, so that nearly all of a large frame is read straight into its own buffer. */
  private static final int STAGED_BYTES = 512;

  /** Keeps a peer that sends without a pause from holding the thread. */
  private static final int MOST_READS = 64;

  /** Is told of the handshake's steps, in this order, and then of the traffic. */
  interface Listener {
    /** The peer's version and security mechanism are good. */
    void mechanismAccepted();

    /** The peer's socket type is good. */
    void ready();

    void pinged(byte[] context);

    /** Comes before the next message overwrites the last one's body, and may refuse it. */
    void messageBegins() throws ProtocolException;

    /**
     * A whole message has come.
     *
     * @param envelope its parts up to and with the first empty one
     * @param body its last part, valid until the next message begins
     */
    void message(List<byte[]> envelope, ByteBuffer body) throws ProtocolException;
  }

  private enum Stage {
    MECHANISM,
    REST_OF_GREETING,
    READY,
    TRAFFIC
  }

  private final Role role;
  private final int maxBodyBytes;
  private final Listener listener;
  private final ByteBuffer staged = ByteBuffer.allocateDirect(STAGED_BYTES);
  private final List<byte[]> envelope = new ArrayList<>();
  private ByteBuffer body = ByteBuffer.allocate(0);
  private Stage stage = Stage.MECHANISM;

  /** The frame that is being filled. While there is one, no byte is staged. */
  private @Nullable ByteBuffer frame;

  private int flags;
  private int parts;
  private boolean envelopeHasEnded;

  Decoder(Role role, int maxBodyBytes, Listener listener) {
    this.role = role;
    this.maxBodyBytes = maxBodyBytes;
    this.listener = listener;
  }

  /**
   * Reads and parses what a channel has, which must not block.
   *
   * @throws EOFException at the channel's end; a message that is not whole by then is dropped
   */
  void read(ReadableByteChannel channel) throws IOException {
    boolean filled = true;
    for (int reads = 0; filled && reads < MOST_READS; reads++) {
      ByteBuffer target = frame == null ? staged : frame;
      if (channel.read(target) < 0) {
        throw new EOFException();
      }
      filled = !target.hasRemaining();
      staged.flip();
      boolean more = true;
      while (more) {
        more = parseNext();
      }
      staged.compact();
    }
  }

  /** Says false if it needs more bytes. */
  private boolean parseNext() throws ProtocolException {
    if (stage == Stage.MECHANISM || stage == Stage.REST_OF_GREETING) {
      return parseGreeting();
    }
    return frame == null ? parseHeader() : fill(frame);
  }

  private boolean parseGreeting() throws ProtocolException {
    Handshake.checkGreeting(staged);
    if (stage == Stage.MECHANISM && staged.remaining() >= Handshake.MECHANISM_END) {
      stage = Stage.REST_OF_GREETING;
      listener.mechanismAccepted();
    }
    if (staged.remaining() < Handshake.GREETING_BYTES) {
      return false;
    }
    staged.position(Handshake.GREETING_BYTES);
    stage = Stage.READY;
    return true;
  }

  private boolean parseHeader() throws ProtocolException {
    if (!staged.hasRemaining()) {
      return false;
    }
    flags = Byte.toUnsignedInt(staged.get(staged.position()));
    if (flags > (Frames.COMMAND | Frames.LONG) || (has(Frames.COMMAND) && has(Frames.MORE))) {
      throw new ProtocolException(
          "the peer sent the byte %02x where a ZeroMQ frame should begin".formatted(flags));
    }
    if (staged.remaining()
        < (has(Frames.LONG) ? Frames.LONG_HEADER_BYTES : Frames.SHORT_HEADER_BYTES)) {
      return false;
    }
    staged.position(staged.position() + 1);
    long size = has(Frames.LONG) ? staged.getLong() : Byte.toUnsignedInt(staged.get());
    frame =
        has(Frames.COMMAND)
            ? ByteBuffer.allocate(limited(size, MAX_COMMAND_BYTES, "command"))
            : beginPart(size);
    return true;
  }

  private ByteBuffer beginPart(long size) throws ProtocolException {
    if (stage != Stage.TRAFFIC) {
      throw new ProtocolException("the peer sent a message before ZeroMQ's READY command");
    }
    if (++parts == 1) {
      listener.messageBegins();
    }
    if (has(Frames.MORE)) {
      if (parts == role.mostParts) {
        throw new ProtocolException(
            "the peer sent a %s in more than %s parts, counting the empty one before its data"
                .formatted(role.message, role.mostParts));
      }
      return ByteBuffer.allocate(limited(size, MAX_LEADING_BYTES, role.message + "'s envelope"));
    }
    int bytes = limited(size, maxBodyBytes, role.message);
    if (bytes > body.capacity()) {
      body = Frames.bufferFor(bytes);
    }
    return body.clear().limit(bytes);
  }

  private boolean fill(ByteBuffer open) throws ProtocolException {
    int count = Math.min(staged.remaining(), open.remaining());
    open.put(open.position(), staged, staged.position(), count).position(open.position() + count);
    staged.position(staged.position() + count);
    if (open.hasRemaining()) {
      return false;
    }
    frame = null;
    if (has(Frames.COMMAND)) {
      endCommand(open.flip());
    } else {
      endPart(open.flip());
    }
    return true;
  }

  private void endPart(ByteBuffer part) throws ProtocolException {
    if (!envelopeHasEnded && (has(Frames.MORE) || !part.hasRemaining())) {
      byte[] bytes = new byte[part.remaining()];
      part.get(bytes);
      envelope.add(bytes);
      envelopeHasEnded = bytes.length == 0;
    }
    if (has(Frames.MORE)) {
      return;
    }
    if (!envelopeHasEnded || (role == Role.REQ && (envelope.size() != 1 || parts != 2))) {
      throw new ProtocolException(
          "the peer sent a %s that does not have an empty part and then its data, as from a %s socket"
              .formatted(role.message, role.peerTypes().get(0)));
    }
    listener.message(List.copyOf(envelope), part);
    envelope.clear();
    envelopeHasEnded = false;
    parts = 0;
  }

  /** After the handshake, commands that are not known are passed over, as libzmq does. */
  private void endCommand(ByteBuffer command) throws ProtocolException {
    String name = Handshake.shortText(command);
    if (name.equals("ERROR")) {
      throw new ProtocolException(
          "the peer refuses the connection: " + Words.quote(Handshake.shortText(command)));
    }
    if (stage == Stage.READY) {
      if (!name.equals("READY")) {
        throw new ProtocolException(
            "the peer sent the command " + Words.quote(name) + " in place of ZeroMQ's READY");
      }
      Handshake.checkProperties(command, role);
      stage = Stage.TRAFFIC;
      listener.ready();
    } else if (name.equals("PING")) {
      // The context follows a time to live in two bytes.
      int length = Math.max(0, command.remaining() - Short.BYTES);
      byte[] context = new byte[Math.min(length, MAX_PING_CONTEXT_BYTES)];
      command.get(command.limit() - length, context);
      listener.pinged(context);
    }
  }

  private boolean has(int flag) {
    return (flags & flag) != 0;
  }

  private static int limited(long size, int mostBytes, String subject) throws ProtocolException {
    if (size < 0 || size > mostBytes) {
      throw new ProtocolException(
          "the peer sent a %s of %s bytes, and the limit is %s"
              .formatted(subject, Long.toUnsignedString(size), mostBytes));
    }
    return (int) size;
  }
}
