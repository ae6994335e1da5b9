package io.fadectl.transport;

import io.fadectl.notation.Words;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.WriteBufferWaterMark;
import java.io.IOException;

/** The one handler in every pipeline: it hands a channel's bytes to and from a blocking user. */
final class NettyConnection extends ChannelInboundHandlerAdapter implements Connection {
  /** Netty's water marks only signal, so this is what bounds the memory of unsent writes. */
  private static final long MAX_UNSENT_BYTES = 64 << 20;

  private static final long LINGER_MS = 200;

  /** Made now: a class that is first initialised while the heap is full stays unusable. */
  private static final ByteBuf NOTHING = Unpooled.EMPTY_BUFFER;

  final Channel channel;
  private final ReceiveBuffer inbox = new ReceiveBuffer();

  NettyConnection(Channel channel) {
    this.channel = channel;
    channel.config().setAllocator(PooledByteBufAllocator.DEFAULT);
    channel.config().setWriteBufferWaterMark(new WriteBufferWaterMark(1 << 20, 2 << 20));
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    inbox.put((ByteBuf) message);
    if (inbox.full()) {
      channel.config().setAutoRead(false);
      resumeIfRoom(); // the user may have emptied the inbox just now
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    inbox.fail("the other end closed the connection");
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    inbox.fail(Words.reason(cause));
    var unused = context.close();
  }

  @Override
  public void write(byte[] bytes, int length) throws IOException {
    inbox.throwIfFailed();
    if (channel.isActive() && channel.bytesBeforeWritable() > MAX_UNSENT_BYTES) {
      throw new IOException("the other end has stopped reading");
    }
    ByteBuf copy = channel.alloc().directBuffer(length).writeBytes(bytes, 0, length);
    var unused = channel.writeAndFlush(copy, channel.voidPromise());
  }

  @Override
  public boolean congested() {
    return !channel.isWritable();
  }

  @Override
  public int read(byte[] into, long timeoutNs) throws IOException {
    int length = inbox.take(into, timeoutNs);
    resumeIfRoom();
    return length;
  }

  @Override
  public void close() {
    inbox.close();
    if (channel.eventLoop().inEventLoop()) {
      var unused = channel.close();
      return;
    }
    channel.writeAndFlush(NOTHING).awaitUninterruptibly(LINGER_MS);
    channel.close().awaitUninterruptibly(LINGER_MS);
    if (channel instanceof ClientSocket socket) {
      socket.hangUp();
    }
  }

  private void resumeIfRoom() {
    if (!inbox.full() && !channel.config().isAutoRead()) {
      channel.config().setAutoRead(true);
    }
  }
}
