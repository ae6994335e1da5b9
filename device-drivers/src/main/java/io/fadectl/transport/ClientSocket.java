package io.fadectl.transport;

import io.netty.channel.socket.nio.NioSocketChannel;
import java.io.IOException;

/**
 * A TCP connection that can be ended without its event loop, which dies if the heap fills. Many
 * instruments serve one client at a time, so one that stays open would keep us from muting them.
 */
final class ClientSocket extends NioSocketChannel {
  /** Any thread may call it, at any time. */
  void hangUp() {
    // Closing alone would send nothing until the event loop's selector had let go of the socket.
    try (var socket = javaChannel()) {
      if (socket.isConnected()) {
        socket.shutdownOutput();
      }
    } catch (IOException closedMeanwhile) {
      // That is all that was wanted.
    }
  }
}
