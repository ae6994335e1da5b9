package io.fadectl.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.device.DeviceUri;
import io.fadectl.time.Times;
import io.netty.channel.ChannelOption;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TransportTest {
  @Test
  void tcpHasNoDelayAtBothEndsAndPushesBackOnAPeerThatDoesNotRead() throws Exception {
    var accepted = new CompletableFuture<Connection>();
    try (Endpoint.Listener listener =
            NettyEndpoint.tcp(DeviceUri.parse("tcp://:0").address(OptionalInt.empty()))
                .listen(accepted::complete);
        Connection near =
            NettyEndpoint.tcp(
                    DeviceUri.parse("tcp://" + listener.address()).address(OptionalInt.empty()))
                .connect(Times.SECOND);
        Connection far = accepted.get()) {
      assertThat(listener.address()).startsWith("127.0.0.1:");
      for (Connection end : List.of(near, far)) {
        assertThat(((NettyConnection) end).channel.config().getOption(ChannelOption.TCP_NODELAY))
            .isTrue();
      }

      byte[] block = new byte[1 << 20];
      var written = new AtomicLong();
      assertThatThrownBy(
              () -> {
                for (; written.get() < 200 << 20; written.addAndGet(block.length)) {
                  near.write(block, block.length);
                }
              })
          .hasMessageContaining("stopped reading");
      assertThat(near.congested()).isTrue();

      long read = 0;
      while (read < written.get()) {
        read += far.read(block, Times.SECOND);
      }
      assertThat(read).isEqualTo(written.get());
    }
  }

  /** The library would open /dev/null for this path. */
  @Test
  void aMissingSerialPathIsRefusedBeforeTheLibraryCanPickAnother(@TempDir Path folder) {
    var endpoint = new SerialEndpoint(DeviceUri.parse("serial://" + folder.resolve("null")), 9600);
    assertThatThrownBy(() -> endpoint.connect(Times.SECOND))
        .hasMessageContaining("there is no serial port " + folder);
  }
}
