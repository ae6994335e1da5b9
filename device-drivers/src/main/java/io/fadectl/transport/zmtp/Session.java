package io.fadectl.transport.zmtp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.ProtocolException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.function.Consumer;

/**
 * One TCP connection: its handshake, its answers to heartbeats, and the bytes that wait to leave.
 * It never blocks. One thread at a time.
 *
 * <p>libzmq hangs up without a word when it meets another mechanism or an unsuitable socket type.
 * So that we can name the cause, each step of our handshake waits until we have seen the peer's.
 */
final class Session implements Decoder.Listener {
  /** Takes the peer's messages; see {@link Decoder.Listener}. */
  interface Receiver {
    default void messageBegins() throws ProtocolException {}

    void message(List<byte[]> envelope, ByteBuffer body) throws ProtocolException;
  }

  private final SocketChannel channel;
  private final SelectionKey key;
  private final Role role;
  private final Receiver receiver;
  private final Decoder decoder;

  /** It has the unsent bytes from {@link #sent} to its position. */
  private ByteBuffer out = Frames.bufferFor(Handshake.GREETING_BYTES);

  private int sent;
  private boolean greeted;
  private boolean saidReady;
  private boolean ready;

  /** Takes over the key of a channel that has just been connected. */
  Session(SelectionKey key, Role role, int maxBodyBytes, Receiver receiver) throws IOException {
    this.key = key;
    this.role = role;
    this.receiver = receiver;
    channel = (SocketChannel) key.channel();
    channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
    decoder = new Decoder(role, maxBodyBytes, this);
    out.put(Handshake.greeting(), 0, Handshake.MECHANISM_END);
    flush();
  }

  /** Whether the greetings are exchanged, as far as we had to wait for them. */
  boolean isGreeted() {
    return greeted;
  }

  /** Whether the handshake has succeeded. It stays true after the end. */
  boolean isReady() {
    return ready;
  }

  boolean isOpen() {
    return channel.isOpen();
  }

  boolean hasUnsent() {
    return sent < out.position();
  }

  /** Moves what bytes it can. It is closed if the peer has gone, or if this throws. */
  void transfer() throws ProtocolException {
    try {
      flush();
      decoder.read(channel);
    } catch (ProtocolException e) {
      close();
      throw e;
    } catch (IOException gone) {
      close();
    }
  }

  /** Sends our READY, unless that has been done. */
  void sayReady() {
    if (!saidReady) {
      saidReady = true;
      sendCommand("READY", Handshake.properties(role));
    }
  }

  /** The writer is given a buffer of exactly the body's size. */
  void send(List<byte[]> envelope, int bodyBytes, Consumer<ByteBuffer> writer) {
    for (byte[] part : envelope) {
      beginFrame(Frames.MORE, part.length).put(part);
    }
    beginFrame(0, bodyBytes);
    writer.accept(out.slice(out.position(), bodyBytes));
    out.position(out.position() + bodyBytes);
    flush();
  }

  /** Tells the peer that nothing more will come. All must have been sent. */
  void endOutput() {
    try {
      channel.shutdownOutput();
    } catch (IOException gone) {
      close();
    }
  }

  void close() {
    Poller.close(channel);
  }

  @Override
  public void mechanismAccepted() {
    greeted = true;
    int rest = Handshake.GREETING_BYTES - Handshake.MECHANISM_END;
    room(rest).put(Handshake.greeting(), Handshake.MECHANISM_END, rest);
    flush();
  }

  @Override
  public void ready() {
    sayReady();
    ready = true;
  }

  /** Any bytes count as a sign of life, so answers do not pile up for a peer that reads none. */
  @Override
  public void pinged(byte[] context) {
    if (!hasUnsent()) {
      sendCommand("PONG", context);
    }
  }

  @Override
  public void messageBegins() throws ProtocolException {
    receiver.messageBegins();
  }

  @Override
  public void message(List<byte[]> envelope, ByteBuffer body) throws ProtocolException {
    receiver.message(envelope, body);
  }

  private void sendCommand(String name, byte[] data) {
    beginFrame(Frames.COMMAND, 1 + name.length() + data.length)
        .put((byte) name.length())
        .put(name.getBytes(US_ASCII))
        .put(data);
    flush();
  }

  private ByteBuffer beginFrame(int flags, int size) {
    Frames.putHeader(room(Frames.LONG_HEADER_BYTES + size), flags, size);
    return out;
  }

  private ByteBuffer room(int bytes) {
    if (out.remaining() < bytes) {
      out = Frames.bufferFor(out.position() + bytes).put(out.flip());
    }
    return out;
  }

  private void flush() {
    int end = out.position();
    if (sent < end) {
      try {
        sent += channel.write(out.limit(end).position(sent));
      } catch (IOException gone) {
        // What the peer sent before it went may still be unread, so reading finds the end.
        sent = end;
      }
    }
    if (sent == end) {
      sent = 0;
      end = 0;
    }
    out.clear().position(end);
    if (key.isValid()) {
      key.interestOps(SelectionKey.OP_READ | (hasUnsent() ? SelectionKey.OP_WRITE : 0));
    }
  }
}
