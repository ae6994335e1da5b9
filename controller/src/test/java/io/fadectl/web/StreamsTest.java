package io.fadectl.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Profiles;
import io.fadectl.frames.FrameSequence;
import io.fadectl.run.feed.WatchedFrames;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpContent;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class StreamsTest {
  @Test
  void anEventThatFailsIsReportedAndAllStreamsGoOn() throws Exception {
    var failing = new EmbeddedChannel();
    var other = new EmbeddedChannel();
    List<Throwable> logged = new ArrayList<>();
    try (var served = new Served(failingOnItsWeakLink(), Optional.empty())) {
      var streams = new EventStreams(new CurrentJob(served.job));
      streams.add(failing, Optional.of("t0:r1"));
      streams.add(other, Optional.of("t0:r0"));
      var ticker =
          new Thread(
              () -> {
                streams.tick();
                streams.tick();
              });
      ticker.setUncaughtExceptionHandler((thread, failure) -> logged.add(failure));
      ticker.start();
      ticker.join();
    }
    assertThat(eventNames(failing))
        .containsExactly("links", "error", "status", "links", "error", "status");
    assertThat(eventNames(other))
        .containsExactly("links", "link", "status", "links", "link", "status");
    assertThat(logged).singleElement().isInstanceOf(ArithmeticException.class);
  }

  @Test
  void aClientThatLagsStillGetsTheLastEvents() throws Exception {
    var lagging = new EmbeddedChannel();
    try (var served = new Served(Profiles.grid(1, 1, 1, 0, ""), Optional.empty())) {
      var streams = new EventStreams(new CurrentJob(served.job));
      streams.add(lagging, Optional.empty());
      lagging.unsafe().outboundBuffer().setUserDefinedWritability(1, false);
      streams.tick();
      assertThat(streams.end()).singleElement().matches(write -> write.isSuccess());
    }
    assertThat(eventNames(lagging)).containsExactly("links", "status");
  }

  private static List<String> eventNames(EmbeddedChannel channel) {
    var text = new StringBuilder();
    for (Object message : channel.outboundMessages()) {
      if (message instanceof HttpContent content) {
        text.append(content.content().toString(UTF_8));
      }
    }
    channel.finishAndReleaseAll();
    return text.toString()
        .lines()
        .filter(line -> line.startsWith("event: "))
        .map(line -> line.substring(7))
        .toList();
  }

  /** Only a source of that link alone fails, as the page opens for its curves. */
  private static FrameSequence failingOnItsWeakLink() {
    String text =
        Profiles.gridText(1, 1, 2, 0, "fading: none")
            + "links: [{from: t0, to: r1, path_loss: 80 dB}]";
    return new WatchedFrames(
        FrameSequence.of(Profiles.parse(text)),
        call -> {
          if (call.out().length == 2 && Math.hypot(call.out()[0], call.out()[1]) < 0.01) {
            throw new ArithmeticException();
          }
        });
  }
}
